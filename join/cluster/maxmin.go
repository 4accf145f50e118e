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
	resident := c.reserveSketches(*m, all.Len())
	if o.K == 0 || o.Hashes == 0 {
		err := c.Apart(job.StepPlan, func() (err error) {
			m, err = c.calibrate(ctx, m, all, resident)
			return err
		})
		if err != nil {
			return err
		}
	}
	return c.withSketches(ctx, m, all, resident, func(sketches store.Range) error {
		if bare := all.Len() - sketches.Len(); bare > 0 {
			c.Warn(fmt.Sprintf("sequences without an unambiguous %d-mer cluster with their exact copies alone: %d of %d", m.K, bare, all.Len()))
		}
		c.Stats.Parameters = c.finder.plan(plan.Problem{Settings: s, Indexed: sketches, Probes: sketches, Self: true}).Parameters()
		c.Stats.Parameters[0].MinLength, c.Stats.Parameters[0].MaxLength = all.Shortest(), all.Longest()
		return c.settleAll(ctx, sketches)
	})
}

// reserveSketches returns the bytes of sketches that may stay in memory.
func (c *clustering) reserveSketches(m measure.MaxMin, sequences int) int {
	const memoryShare = 8
	if m.Hashes == 0 {
		m.Hashes = plan.MostDerivedHashes
	}
	bytes := min(sequences*m.SketchBytes(), int(c.Settings.Memory/memoryShare))
	for bytes > 0 && c.Reserve(bytes, "sketching") != nil {
		bytes /= 2
	}
	return bytes
}

// withSketches calls do with the sketches of r, and with c.finder set to search them.
func (c *clustering) withSketches(ctx context.Context, m *measure.MaxMin, r store.Range, resident int, do func(store.Range) error) error {
	tape := c.Store.Space.NewTape(min(resident, r.Len()*m.SketchBytes()))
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
