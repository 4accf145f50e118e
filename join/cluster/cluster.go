// Package cluster groups similar sequences, within a memory budget. The result
// is the same for any number of threads, budget and kernel.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A clustering is one under way. It knows a record by its rank: its place in
// the order in which records may become representatives.
type clustering struct {
	*pipeline.Pipeline
	options Options

	ranks []uint32 // by record
	// owners holds, by rank, an earlier rank in the same cluster, or the rank
	// itself for a representative and for a record that is not placed yet.
	owners []atomic.Uint32

	// plan says how to find all similar pairs between two ranges.
	plan func(plan.Problem) *plan.Plan
}

// Run reads the input and clusters it. The caller must close the result.
func Run(ctx context.Context, options Options) (*Result, error) {
	if err := options.complete(); err != nil {
		return nil, err
	}
	p, err := pipeline.New(options.Settings, pipeline.Keep{Letters: options.Distances, Original: options.KeepOriginal, Tables: true})
	if err != nil {
		return nil, err
	}
	c := &clustering{Pipeline: p, options: options}
	result, err := c.run(ctx)
	if err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return result, nil
}

func (c *clustering) run(ctx context.Context) (*Result, error) {
	sequences, err := c.Load(ctx, c.options.Inputs, nil)
	if err != nil {
		return nil, err
	}
	records, size := c.Store.Records(), offheap.SizeOf[uint32]()
	reserved := 2 * records * size
	if len(c.options.Pairs) > 0 {
		reserved += idTableBytes(records)
	}
	if err := c.Reserve(reserved, fmt.Sprintf("clustering %d records", records)); err != nil {
		return nil, err
	}
	tables := offheap.Map(2 * records * size)
	defer tables.Free()
	c.ranks, c.owners = offheap.As[uint32](tables.Bytes[:records*size]), offheap.As[atomic.Uint32](tables.Bytes[records*size:])
	if err := c.rankRecords(ctx); err != nil {
		return nil, err
	}
	c.Stats.Method = string(c.options.Method)
	if len(c.options.Pairs) > 0 {
		err = c.usePairs(ctx)
	} else {
		err = c.search(ctx, sequences)
	}
	if err != nil {
		return nil, err
	}
	c.EndSearch()
	return c.result(ctx)
}

func (c *clustering) search(ctx context.Context, sequences *store.View) error {
	leaders, err := c.placeCopies(ctx, sequences)
	if err != nil {
		return err
	}
	if c.options.Method == MaxMin {
		return c.maxMin(ctx, leaders.All())
	}
	if err := c.planEdits(ctx, leaders.All()); err != nil {
		return err
	}
	if c.options.Method == Components {
		return c.components(ctx, leaders.All())
	}
	return c.greedy(ctx, leaders.All())
}

// placeCopies puts identical records with the earliest of them, and returns a
// view in which that one stands for the sequence.
func (c *clustering) placeCopies(ctx context.Context, sequences *store.View) (*store.View, error) {
	defer c.Time(job.StepRead)()
	defer sequences.Close()
	return c.Store.Rewrite(ctx, sequences.All(), 0, nil, func(chunk *store.Chunk) error {
		for i := range chunk.Sequences {
			seq := &chunk.Sequences[i]
			err := c.Store.EachCopy(chunk.Worker, seq, func(record uint32) error {
				if c.ranks[record] < c.rank(seq) {
					seq.Record = record
				}
				return nil
			})
			if err == nil {
				err = c.Store.EachCopy(chunk.Worker, seq, func(record uint32) error {
					c.owners[c.ranks[record]].Store(c.rank(seq))
					return nil
				})
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (c *clustering) planEdits(ctx context.Context, all store.Range) error {
	defer c.Time(job.StepPlan)()
	profile, err := plan.NewProfile(ctx, c.Pipeline, all)
	if err != nil {
		return err
	}
	c.useEdits(&c.Settings, profile)
	whole := c.plan(plan.Problem{Indexed: all, Probes: all, Self: true})
	c.Stats.Complete, c.Stats.Parameters = whole.Complete, whole.Parameters()
	for _, warning := range whole.Warnings() {
		c.Warn(warning)
	}
	return nil
}

// useEdits makes pairs similar by the edit threshold of the settings.
func (c *clustering) useEdits(settings *job.Settings, profile *plan.Profile) {
	m := measure.ForEdits(settings)
	c.plan = func(problem plan.Problem) *plan.Plan {
		problem.Profile, problem.Settings = profile, settings
		return plan.Lossless(m, problem)
	}
}

func (c *clustering) rank(seq *store.Sequence) uint32 { return c.ranks[seq.Record] }
