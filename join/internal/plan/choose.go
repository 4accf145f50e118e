package plan

import (
	"cmp"
	"context"
	"slices"

	"seqjoin/join/internal/offer"
	"seqjoin/join/job"
)

// DefaultRecall is what a join promises unless it is asked for another.
const DefaultRecall = 0.998

// A Request is what the user wants of a plan.
type Request struct {
	Recall float64 // 0 means DefaultRecall, but only for a large gain
	// InParts says that the plan will be carried out in parts, with either sequence of a pair indexed.
	InParts bool
	// Clustering says that a sequence needs only one of its partners.
	Clustering bool
	// Method, if set, is used wherever it can work. Given says that the user has set its
	// parameters, which are then obeyed whatever they miss.
	Method offer.Scheme
	Given  bool
}

const (
	// Unasked, a lossless search is given up only if it takes seconds, and another is several times as fast.
	quickCost, leastGain = 3e9, 3
	// Below this cost, even a user who accepts misses has nothing to gain.
	negligibleCost = 0.3e9

	// A pair at the threshold may be missed with this part of the allowed chance. The rest is for the model's error.
	aimedPart = 0.5
	// A lossless look at a few sequences may take this part of the plan's cost, or a moment.
	spotCheckPart, momentCost = 1.0 / 100, 10e6
	// A plan that the spot check refutes gets this much more effort, until it passes or is lossless.
	moreEffort = 1.15
)

// A chooser finds the plan for one request.
type chooser struct {
	*Planner
	Request
	allowed float64 // the share of pairs that may be missed
	similar float64 // the share of all pairs that are, once a search has shown that
}

// Choose returns the cheapest plan for the whole problem that keeps the recall.
func (p *Planner) Choose(ctx context.Context, r Request) (plan *Plan, err error) {
	err = p.pipe.Apart(job.StepPlan, func() error {
		plan, err = p.newChooser(r).choose(ctx)
		return err
	})
	if err != nil {
		return nil, err
	}
	if plan.request = r; r.Method != nil {
		plan.Method = r.Method.Method()
	}
	return plan, nil
}

func (p *Planner) newChooser(r Request) *chooser {
	return &chooser{Planner: p, Request: r, allowed: 1 - cmp.Or(r.Recall, DefaultRecall)}
}

func (c *chooser) choose(ctx context.Context) (*Plan, error) {
	if c.Method != nil {
		named, err := c.lossy(ctx, unlimited)
		if err != nil {
			return nil, err
		}
		return c.recheck(ctx, named)
	}
	lossless, err := c.Lossless(ctx, c.whole)
	if err != nil {
		return nil, err
	}
	small, worth := negligibleCost, lossless.Cost
	if c.Recall == 0 {
		small, worth = quickCost, lossless.Cost/leastGain
	}
	if c.Recall == 1 || lossless.Cost < small {
		return lossless, nil
	}
	lossy, err := c.lossy(ctx, worth)
	if err == nil && lossy.Cost < worth {
		lossy, err = c.recheck(ctx, lossy)
	}
	if err != nil || lossy.Cost < worth {
		return lossy, err
	}
	return lossless, nil
}

// lossy returns a plan that keeps the recall. It does not check one that costs more than it is worth.
//
// The safe plan expects edits in random places, which is about the worst case, and so
// needs no more than a spot check. Real relatives are easier to find, and a laxer plan is
// often much cheaper. But that one must be proved on the input's own pairs.
func (c *chooser) lossy(ctx context.Context, worth float64) (*Plan, error) {
	safe, err := c.withEffort(ctx, 1)
	if err != nil || c.Given || safe.certain() {
		return safe, err
	}
	usual, err := c.withEffort(ctx, offer.UsualEffort)
	if err != nil || min(usual.Cost, safe.Cost) >= worth {
		return safe, err
	}
	spot, err := c.spotCheck(ctx, menu{}, max(min(usual.Cost, safe.Cost)*spotCheckPart, momentCost))
	if err != nil {
		return nil, err
	}
	defer spot.close()
	c.similar = spot.similarShare()

	proved, err := c.prove(ctx, spot, min(safe.Cost, worth)-usual.Cost)
	if err != nil || proved != nil {
		return proved, err
	}
	for effort := 1.0; ; effort *= moreEffort {
		plan, err := c.withEffort(ctx, effort)
		if err != nil {
			return nil, err
		}
		if refuted, err := c.refuted(ctx, plan, spot); err != nil || !refuted {
			return plan, err
		}
	}
}

func (c *chooser) withEffort(ctx context.Context, effort float64) (*Plan, error) {
	const comparedPart = 0.25 // a clustering compares mostly with representatives
	m := c.menu(effort, aimedPart)
	if c.Clustering {
		m.aim.Similar *= comparedPart
	}
	return c.cheapest(ctx, c.whole, m)
}

// menu returns the lossy schemes that the request allows, aiming at a part of the allowed misses.
func (c *chooser) menu(effort, part float64) menu {
	const hopeless = 2 // at such an effort, no lossy setting is worth trying
	m := menu{lossy: offer.Lossy(), aim: offer.Aim{Miss: c.allowed * part, Effort: effort, Similar: c.similar}}
	switch {
	case effort > hopeless:
		m.lossy = nil
	case c.Method != nil && part == aimedPart:
		m.lossy, m.named, m.given = []offer.Scheme{c.Method}, true, c.Given
	case c.InParts:
		m.lossy = offer.Symmetric()
	}
	return m
}

// certain tells that the plan's chance of missing a pair is known without a look at the input.
func (plan *Plan) certain() bool {
	return !slices.ContainsFunc(plan.runs, func(r run) bool { return r.lossy() && !r.first().Certain })
}
