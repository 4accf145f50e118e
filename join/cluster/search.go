package cluster

import (
	"cmp"
	"context"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/plan"
	"seqjoin/join/job"
)

// search forms the clusters by comparing sequences.
func (c *clustering) search(ctx context.Context) (err error) {
	if err := c.placeCopies(ctx); err != nil {
		return err
	}
	if c.options.Method == MaxMin {
		return c.maxMin(ctx, c.inputs)
	}
	c.Stats.Complete, c.Stats.Parameters = true, []job.Parameters{}
	switch {
	case c.options.Method == Unoise:
		return c.searchUnoise(ctx)
	case c.options.hasReferences():
		return c.searchReferences(ctx)
	}
	c.finder, err = c.planFor(ctx, within(c.inputs), somePairs)
	switch {
	case err != nil:
		return err
	case c.options.Method == Components:
		return c.components(ctx)
	case c.options.Method == Directional:
		return c.directional(ctx, func(l linker) error { return c.link(ctx, within(c.inputs), l) })
	}
	withFixed := c.finder // which has nothing to do without fixed sequences
	if c.fixed.Len() > 0 {
		withFixed, err = c.planFor(ctx, sides{a: c.fixed, b: c.inputs}, allPairs)
		if err != nil {
			return err
		}
	}
	return c.greedy(ctx, withFixed)
}

// Which of the similar pairs a search compares. A clustering skips those whose sequences have found their place.
const (
	somePairs = true
	allPairs  = false
)

// planFor returns a finder for any part of the sides, and warns if their search is slow.
// Whether it finds a pair depends on that pair alone, also below a recall of 1. So
// the division of the work is free to follow the machine.
func (c *clustering) planFor(ctx context.Context, s sides, skipsPairs bool) (finder, error) {
	defer c.Time(job.StepPlan)()
	m := c.brief(&c.Settings)
	planner, err := plan.New(c.Pipeline, m, c.problem(s))
	if err != nil || s.empty() {
		return finder{m, planner.Lossless}, err
	}
	whole, err := planner.Choose(ctx, plan.Request{
		Recall: cmp.Or(c.Settings.Recall, 1), InParts: true, Clustering: skipsPairs, AnyPartner: skipsPairs && c.options.Method == Greedy,
	})
	if err != nil {
		return finder{}, err
	}
	c.Stats.Complete = c.Stats.Complete && whole.Complete
	if whole.Cost >= c.costliest {
		c.Stats.Parameters, c.costliest = whole.Parameters(), whole.Cost
	}
	_, err = whole.Warn(ctx, 1)
	return finder{m, whole.For}, err
}

// lossless returns a finder that misses no pair among sequences like those of the sides.
func (c *clustering) lossless(m measure.Measure, s sides) (finder, error) {
	planner, err := plan.New(c.Pipeline, m, c.problem(s))
	return finder{m, planner.Lossless}, err
}

// brief returns the measure of the settings, for a search that needs only distances.
func (c *clustering) brief(settings *job.Settings) measure.Measure {
	o := c.options.ofMeasure
	o.Brief = true
	return measure.For(settings, o)
}
