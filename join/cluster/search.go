package cluster

import (
	"context"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/plan"
	"seqjoin/join/job"
)

// search forms the clusters by comparing sequences.
func (c *clustering) search(ctx context.Context) error {
	if err := c.placeCopies(ctx); err != nil {
		return err
	}
	switch {
	case c.options.Method == MaxMin:
		return c.maxMin(ctx, c.inputs)
	case c.options.Method == Unoise:
		return c.searchUnoise(ctx)
	case c.options.hasReferences():
		return c.searchReferences(ctx)
	}
	withFixed, err := c.planEdits(ctx)
	switch {
	case err != nil:
		return err
	case c.options.Method == Components:
		return c.components(ctx)
	case c.options.Method == Directional:
		return c.directional(ctx, func(l linker) error { return c.link(ctx, within(c.inputs), l) })
	}
	return c.greedy(ctx, withFixed)
}

// planEdits sets c.finder, returns its like for the fixed sequences with the
// inputs, and warns of the costlier search.
func (c *clustering) planEdits(ctx context.Context) (withFixed finder, err error) {
	defer c.Time(job.StepPlan)()
	if err := c.takeProfile(ctx); err != nil {
		return withFixed, err
	}
	var whole *plan.Plan
	if c.finder, whole, err = c.calibrateFor(ctx, within(c.inputs)); err != nil {
		return withFixed, err
	}
	complete, purpose := whole.Complete, plan.Clustering
	withFixed = c.finder // which has nothing to do
	if s := (sides{a: c.fixed, b: c.inputs}); !s.empty() {
		var across *plan.Plan
		if withFixed, across, err = c.calibrateFor(ctx, s); err != nil {
			return withFixed, err
		}
		if complete = complete && across.Complete; across.Cost > whole.Cost {
			whole, purpose = across, plan.Listing
		}
	}
	c.Stats.Complete, c.Stats.Parameters = complete, whole.Parameters()
	return withFixed, whole.Warn(ctx, c.Pipeline, purpose, 1)
}

func (c *clustering) takeProfile(ctx context.Context) (err error) {
	if c.profile != nil {
		return nil
	}
	larger := c.inputs
	if c.fixed.Letters() > larger.Letters() {
		larger = c.fixed
	}
	c.profile, err = plan.NewProfile(ctx, c.Pipeline, larger)
	return err
}

// calibrateFor returns a finder for any part of the sides, and its plan for the whole.
// Whether it finds a pair depends on that pair alone, also below a recall of 1. So
// the division of the work is free to follow the machine.
func (c *clustering) calibrateFor(ctx context.Context, s sides) (finder, *plan.Plan, error) {
	if c.Settings.Threshold.Local() {
		f := lossless(measure.For(&c.Settings, measure.Options{Brief: true, Searched: c.Stats.Searched}))
		return f, f.plan(c.problem(s)), nil
	}
	m, problem := placeless(&c.Settings), c.problem(s)
	recipe, err := plan.NewPlanner(m, problem).Calibrate(ctx, c.Pipeline)
	if err != nil {
		return finder{}, nil, err
	}
	return finder{m, recipe.Plan}, recipe.Plan(problem), nil
}

// placeless returns the measure of the settings, for a search that needs only distances.
func placeless(settings *job.Settings) measure.ByEdits {
	return measure.For(settings, measure.Options{Brief: true}).(measure.ByEdits)
}

// lossless returns a finder that misses no pair.
func lossless(m measure.Measure) finder {
	return finder{m, func(problem plan.Problem) *plan.Plan { return plan.Lossless(m, problem) }}
}
