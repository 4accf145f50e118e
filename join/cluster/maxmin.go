package cluster

import (
	"context"
	"fmt"
	"maps"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offer"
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
		whole, err := c.finder.plan(ctx, c.problem(within(sketches)))
		if err != nil {
			return err
		}
		used := job.Parameters{MinLength: all.Shortest(), MaxLength: all.Longest(), Keys: offer.Exhaustive, Values: map[string]int{"k": m.K, "hashes": m.Hashes}}
		for _, class := range whole.Parameters() { // at most one, since sketches have one length
			used.Keys = class.Keys
			maps.Copy(used.Values, class.Values)
		}
		c.Stats.Parameters = []job.Parameters{used}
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
	if c.finder, err = c.lossless(m, within(view.All())); err != nil {
		return err
	}
	return do(view.All())
}
