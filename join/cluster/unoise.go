package cluster

import (
	"context"
	"fmt"
	"math"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// UNOISE's rule (Edgar, 2016) takes a sequence for an error of a representative that is
// d edits away, if that is at least 2^(Alpha × d + 1) times as common. Even at no edits
// that is twice, so sequences whose counts are within a factor of two cannot take each
// other. They are placed together, in one search against the representatives so far, and
// those that stay alone are representatives too. Members never meet each other.

// searchUnoise places the common sequences, and then the rare.
func (c *clustering) searchUnoise(ctx context.Context) error {
	n, err := c.newNearest()
	if err != nil {
		return err
	}
	defer n.free()
	return c.withPart(ctx, c.inputs, c.mayRepresent, func(common store.Range) error {
		if err := n.placeCommon(ctx, common); err != nil {
			return err
		}
		rare := func(rank uint32) bool { return !c.mayRepresent(rank) }
		return c.withParts(ctx, sides{a: common, b: c.inputs}, c.unplaced, rare, func(s sides) error {
			f, err := c.planFor(ctx, s, allPairs)
			if err != nil {
				return err
			}
			return n.offerNearest(ctx, f, s, linker{step: job.StepFilter, distance: c.measure.Distance, link: n.offerByCounts})
		})
	})
}

func (n *nearest) placeCommon(ctx context.Context, common store.Range) error {
	f, err := n.planFor(ctx, within(common), allPairs)
	for first := uint32(0); n.mayRepresent(first) && err == nil; {
		end := min(n.firstRarerThan(n.count(first)/2+1), n.representing)
		settled := func(rank uint32) bool { return rank < first && n.unplaced(rank) }
		next := func(rank uint32) bool { return first <= rank && rank < end }
		err = n.withParts(ctx, within(common), settled, next, func(s sides) error {
			return n.linkBy(ctx, f, s, linker{distance: editsOf, link: n.offerByCounts})
		})
		first = end
	}
	return err
}

// editsOf needs a measure.ByEdits.
func editsOf(score measure.Score, _, _ int) uint64 { return score.Value }

// offerByCounts takes the edits of a common member, and the distance of a rare one.
func (n *nearest) offerByCounts(_ int, representative, member uint32, d distance) error {
	if n.mayRepresent(member) {
		exponent := float64(n.options.Alpha*float64(d)) + 1 // the conversion keeps a processor from fusing the two steps
		if float64(n.count(representative))/float64(n.count(member)) < math.Exp2(exponent) {
			return nil
		}
	}
	n.offer(representative, member, d)
	return nil
}

// unoiseByTables takes the pairs in the order of their later ranks. By then it is known
// whether the earlier one is a representative.
func (c *clustering) unoiseByTables(ctx context.Context) error {
	pairs := pipeline.NewSorter[[2]uint64](c.Pipeline, 1) // of pairEntry
	defer pairs.Close()
	err := c.readTables(ctx, func(worker int, earlier, later uint32, score measure.Score, lengthA, lengthB int) error {
		d := editsOf(score, lengthA, lengthB)
		if !c.mayRepresent(later) {
			d = c.measure.Distance(score, lengthA, lengthB)
		}
		if !c.mayRepresent(earlier) {
			return nil
		}
		return pairs.Add(worker, [2]uint64{packRanks(later, earlier), d})
	})
	if err != nil {
		return err
	}
	n, err := c.newNearest()
	if err != nil {
		return err
	}
	defer n.free()
	return pairs.InOrder(ctx, func(entries [][2]uint64) (err error) {
		for i := 0; i < len(entries) && err == nil; i++ {
			later, earlier := unpackRanks(entries[i][0])
			if c.unplaced(earlier) {
				err = n.offerByCounts(0, earlier, later, distance(entries[i][1]))
			}
		}
		return err
	})
}

// limitRepresentatives sets c.representing, once the records are ranked.
func (c *clustering) limitRepresentatives() {
	switch {
	case c.options.hasReferences():
		c.representing = c.given
	case c.options.Method == Unoise:
		c.representing = c.firstRarerThan(c.options.MinCount)
		if c.representing == 0 && c.Store.Records() > 0 {
			c.Warn(fmt.Sprintf("no sequence has a count of %d, so all are unmatched: lower -min-count, or check that the reads are trimmed alike", c.options.MinCount))
		}
	default:
		c.representing = uint32(c.Store.Records())
	}
}
