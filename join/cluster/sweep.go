package cluster

import (
	"context"

	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/job"
)

// A pairEntry is a similar pair. Sorted, they come as the plain loop meets them.
//
//	word 0   the later rank (32) | the earlier rank (32)
//	word 1   their distance; only for AssignNearest
//
// Under OneWay the first lies in the second, whichever is later. Only AssignNearest has
// a use for those in which it is not.
type pairEntry interface{ [1]uint64 | [2]uint64 }

// packRanks returns a word that sorts by its first rank, and unpackRanks the two.
func packRanks(first, second uint32) uint64          { return uint64(first)<<32 | uint64(second) }
func unpackRanks(word uint64) (first, second uint32) { return uint32(word >> 32), uint32(word) }

// clusterByPairs is all of greedy clustering, given that find reports every similar pair.
func (c *clustering) clusterByPairs(ctx context.Context, find func(linker) error) error {
	if c.options.Assign != AssignNearest {
		return sweepPairs[[1]uint64](ctx, c, find, nil)
	}
	return sweepPairs(ctx, c, find, func(pairs *shuffle.Sorter[[2]uint64]) error {
		n, err := c.newNearest()
		if err != nil {
			return err
		}
		defer n.free()
		return pairs.Parts(ctx, func(_ context.Context, _ int, part shuffle.Part[[2]uint64]) error {
			for _, e := range part.Entries {
				later, earlier := unpackRanks(e[0])
				switch {
				case c.unplaced(earlier) && c.placed(later):
					n.offer(earlier, later, distance(e[1]))
				case c.unplaced(later) && c.placed(earlier) && !c.Settings.OneWay:
					n.offer(later, earlier, distance(e[1]))
				}
			}
			return nil
		})
	})
}

// sweepPairs runs the plain loop over the pairs that find reports, and then hands
// them to after, unless that is nil.
func sweepPairs[E pairEntry](ctx context.Context, c *clustering, find func(linker) error, after func(*shuffle.Sorter[E]) error) error {
	pairs := pipeline.NewSorter[E](c.Pipeline, 1)
	defer pairs.Close()
	l := linker{link: func(worker int, earlier, later uint32, d distance) error {
		if c.isFixed(later) {
			return nil
		}
		var e E
		e[len(e)-1] = uint64(d)
		e[0] = packRanks(later, earlier)
		return pairs.Add(worker, e)
	}}
	if after != nil {
		l.distance = c.measure.Distance
	}
	if err := find(l); err != nil {
		return err
	}
	defer c.Time(job.StepVerify)()
	err := pairs.InOrder(ctx, func(entries []E) error {
		for _, e := range entries {
			later, earlier := unpackRanks(e[0])
			if earlier < later && c.unplaced(later) && c.unplaced(earlier) {
				c.owners[later].Store(earlier)
			}
		}
		return nil
	})
	if err != nil || after == nil {
		return err
	}
	return after(pairs)
}
