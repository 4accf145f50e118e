package plan

import (
	"cmp"
	"context"
	"slices"
	"sort"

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
	// The search for the queries' partners may miss this part, which is taken off the allowance.
	thoroughPart = 0.1
	// A lossless look at a few sequences may take this part of the plan's cost, or a moment.
	spotCheckPart, momentCost = 1.0 / 48, 10e6
	// A proof must be expected to save this many times its own cost.
	proofReturn = 2

	// The efforts that a proof may settle on. Any more would be too like the thorough search to be judged by it.
	leastEffort, mostEffort, effortSteps = 0.4, 0.95, 15
	// A plan that the spot check refutes gets this much more effort, until it passes or is lossless.
	moreEffort = 1.15
)

// A chooser finds the plan for one request.
type chooser struct {
	*Planner
	Request
	allowed  float64 // the share of pairs that may be missed
	partners float64 // of a sequence on average, once a search has shown that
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
		return c.lossy(ctx, unlimited)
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
	spot, err := c.searchQueries(ctx, c.whole, spotQueries, menu{}, max(min(usual.Cost, safe.Cost)*spotCheckPart, momentCost))
	if err != nil {
		return nil, err
	}
	defer spot.close()

	proved, err := c.prove(ctx, spot, (min(safe.Cost, worth)-usual.Cost)/proofReturn)
	if err != nil || proved != nil && proved.Cost < safe.Cost {
		return proved, err
	}
	for effort := moreEffort; ; effort *= moreEffort {
		if refuted, err := c.refuted(ctx, safe, spot); err != nil || !refuted {
			return safe, err
		}
		if safe, err = c.withEffort(ctx, effort); err != nil {
			return nil, err
		}
	}
}

// prove returns the plan of least effort that is shown to keep the recall, for the sequences
// of each side. It returns nil if there is none, or if finding their partners would exceed the budget.
func (c *chooser) prove(ctx context.Context, spot *queries, budget float64) (proved *Plan, err error) {
	var known []*queries
	for _, side := range c.whole.Sides() {
		q, err := c.drawQueries(ctx, side, queriesToProve(c.allowed), c.menu(1, thoroughPart))
		if err != nil {
			return nil, err
		}
		defer q.close()
		if known, budget = append(known, q), budget-q.cost; budget < 0 {
			return nil, nil
		}
	}
	for _, q := range known {
		if err := q.search(ctx, 1); err != nil {
			return nil, err
		}
	}
	c.partners = known[0].meanPartners(c.Clustering)
	sort.Search(effortSteps, func(step int) (keeps bool) {
		var plan *Plan
		if err == nil {
			plan, err = c.withEffort(ctx, leastEffort+(mostEffort-leastEffort)*float64(step)/(effortSteps-1))
		}
		if err == nil {
			keeps, err = c.keepsRecall(ctx, plan, known, spot)
		}
		if keeps && (proved == nil || plan.Cost < proved.Cost) {
			proved = plan
		}
		return keeps
	})
	return proved, err
}

func (c *chooser) withEffort(ctx context.Context, effort float64) (*Plan, error) {
	return c.cheapest(ctx, c.whole, c.menu(effort, aimedPart))
}

// menu returns the lossy schemes that the request allows, aiming at a part of the allowed misses.
func (c *chooser) menu(effort, part float64) menu {
	const hopeless = 2 // at such an effort, no lossy setting is worth trying
	m := menu{lossy: offer.Lossy(), aim: offer.Aim{Miss: c.allowed * part, Effort: effort, Partners: c.partners}}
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
