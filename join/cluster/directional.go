package cluster

import (
	"context"

	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/job"
)

// The directional rule (Smith, Heger and Sudbery, 2017) lets a sequence take a similar
// one that is rare enough to be its error, then the errors of that one, and so on. So
// each sequence ends with the earliest of all those that reach it.
//
// That needs no walk through a graph. Two sequences that can take each other, as two
// single reads can, are reached by the same ones, so they are united as they are found.
// The other steps lead from a higher count to a lower. Taken in the order of their
// starts, each passes on an owner that is already final.

// directional clusters by the pairs that find reports. The copies must be placed.
func (c *clustering) directional(ctx context.Context, find func(linker) error) error {
	steps := pipeline.NewSorter[[1]uint64](c.Pipeline, 1) // the taker's rank (32) | the other's (32)
	defer steps.Close()
	l := linker{step: job.StepFilter, link: func(worker int, earlier, later uint32, _ distance) error {
		switch {
		case c.takes(later, earlier):
			c.owners.unite(earlier, later)
		case c.takes(earlier, later):
			return steps.Add(worker, [1]uint64{packRanks(earlier, later)})
		}
		return nil
	}}
	if c.skippingPays() {
		l.known = func(x, y uint32) bool { return !c.takes(min(x, y), max(x, y)) || c.root(x) == c.root(y) }
	}
	if err := find(l); err != nil || steps.Len() == 0 {
		return err
	}
	c.dropCounts()
	return c.followSteps(ctx, steps)
}

// takes tells whether count(a) >= Ratio × count(b) − 1. A quotient is rounded just as
// the ratio was, so 10 takes 10 at a ratio of 1.1, which the product would deny.
func (c *clustering) takes(a, b uint32) bool {
	return (float64(c.count(a))+1)/float64(c.count(b)) >= c.options.Ratio
}

// followSteps gives each united set to the earliest sequence that reaches it.
func (c *clustering) followSteps(ctx context.Context, steps *shuffle.Sorter[[1]uint64]) error {
	defer c.Time(job.StepVerify)()
	table, err := newTable[uint32](c)
	if err != nil {
		return err
	}
	defer table.Free()
	ahead := table.values // by a set's root: by how many ranks its owner comes before it
	for again := true; again && err == nil; {
		again = false
		err = steps.InOrder(ctx, func(entries [][1]uint64) error {
			for _, e := range entries {
				taker, taken := unpackRanks(e[0])
				from, to := c.root(taker), c.root(taken)
				if owner := from - ahead[from]; owner < to-ahead[to] {
					ahead[to] = to - owner
					// Only at this ratio does a set span several counts, and may have taken its steps already.
					again = c.options.Ratio == 1
				}
			}
			return nil
		})
	}
	if err != nil {
		return err
	}
	return c.inTasks(ctx, func(_ int, first, end uint32) error {
		for rank := first; rank < end; rank++ {
			if ahead[rank] > 0 {
				c.owners[rank].Store(rank - ahead[rank])
			}
		}
		return nil
	})
}
