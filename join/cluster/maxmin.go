package cluster

import (
	"context"
	"fmt"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
	"seqjoin/sketch"
)

// maxMin is greedy clustering of the sequences' sketches.
func (c *clustering) maxMin(ctx context.Context, all store.Range) error {
	if all.Len() == 0 {
		return nil
	}
	o, s := &c.options, &c.Settings
	if longest := sketch.LongestKmer(s.Alphabet); o.K > longest {
		return &job.OptionError{Option: "k", Problem: fmt.Sprintf("%d is too long for the %s alphabet: give at most %d", o.K, s.Alphabet, longest)}
	}
	m := &measure.MaxMin{
		MinMaxOptions: sketch.MinMaxOptions{
			Alphabet: s.Alphabet, K: o.K, Canonical: s.BothStrands, MultiplyShift: o.Hash == multiplyShift, Seed: s.Seed, Kernel: s.Kernel,
		},
		Kind: measure.SketchKind(o.Sketch), Hashes: o.Hashes, Epsilon: o.Epsilon,
	}
	if o.K == 0 || o.Hashes == 0 {
		err := c.Apart(job.StepPlan, func() (err error) {
			m, err = c.calibrate(ctx, m, all)
			return err
		})
		if err != nil {
			return err
		}
	}
	return c.withSketches(ctx, m, all, func(sketches store.Range) error {
		if bare := all.Len() - sketches.Len(); bare > 0 {
			c.Warn(fmt.Sprintf("sequences without an unambiguous %d-mer cluster with their exact copies alone: %d of %d", m.K, bare, all.Len()))
		}
		c.Stats.Parameters = c.finder.plan(plan.Problem{Settings: s, Indexed: sketches, Probes: sketches, Self: true}).Parameters()
		c.Stats.Parameters[0].MinLength, c.Stats.Parameters[0].MaxLength = all.Shortest(), all.Longest()
		return c.settleAll(ctx, sketches)
	})
}

// withSketches calls do with the sketches of r, and with c.finder set to search them.
func (c *clustering) withSketches(ctx context.Context, m *measure.MaxMin, r store.Range, do func(store.Range) error) error {
	tape := c.Store.Space.NewTape(r.Len() * m.SketchBytes())
	defer tape.Close()
	stop := c.Time(job.StepHistogram)
	view, err := m.SketchAll(ctx, c.Store, r, tape)
	stop()
	if err != nil {
		return err
	}
	defer view.Close()
	planner, err := plan.NewBandPlanner(m, view.All())
	if err != nil {
		return err
	}
	c.finder = finder{m, planner.Plan}
	return do(view.All())
}
