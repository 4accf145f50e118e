package cluster

import (
	"context"

	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// chooseLeadingCopies makes each of c.inputs stand for its copy of the earliest
// rank. That is the first one read, unless each ranks by a size of its own.
func (c *clustering) chooseLeadingCopies(ctx context.Context, inputs *store.View) error {
	if c.options.Order != BySize || c.options.Sizes {
		return nil
	}
	defer c.Time(job.StepRead)()
	defer inputs.Close()
	leaders, err := c.Store.Relist(ctx, c.inputs, func(portion *store.Portion) error {
		return c.eachCopyIn(portion, func(seq *store.Sequence, record uint32) {
			if c.ranks[record] < c.rank(seq) {
				seq.Record = record
			}
		})
	})
	if err == nil {
		c.inputs = leaders.All()
	}
	return err
}

// placeCopies gives identical records to the earliest of them, which they follow from then on.
func (c *clustering) placeCopies(ctx context.Context) error {
	defer c.Time(job.StepRead)()
	return c.eachCopy(ctx, func(seq *store.Sequence, record uint32) {
		if record != seq.Record {
			c.owners[c.ranks[record]].Store(c.rank(seq))
		}
	})
}

// eachCopy calls do with each record of c.inputs and its sequence, on all workers.
func (c *clustering) eachCopy(ctx context.Context, do func(seq *store.Sequence, record uint32)) error {
	return c.Store.Each(ctx, c.inputs.LargePortions(), func(_ context.Context, _ int, portion *store.Portion) error {
		return c.eachCopyIn(portion, do)
	})
}

func (c *clustering) eachCopyIn(portion *store.Portion, do func(seq *store.Sequence, record uint32)) error {
	for i := range portion.Sequences {
		seq := &portion.Sequences[i]
		err := c.Store.EachCopy(portion.Worker, seq, func(record uint32) error {
			do(seq, record)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
