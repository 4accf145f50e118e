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
	Recall float64 // 0 means DefaultRecall, but then a lossless plan is given up only for a large gain
	// InParts says that the plan will be carried out in parts, with either sequence of a pair indexed.
	InParts bool
	// Clustering says that only some of the similar pairs will be compared.
	Clustering bool
	// AnyPartner says that a sequence needs only one of its partners. That is not so where a cluster may hang on one pair.
	AnyPartner bool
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
	// The spot check, a lossless look at a few sequences, may take this part of the plan's cost, or a moment.
	spotCheckPart, momentCost = 1.0 / 100, 10e6
	// A plan that the spot check refutes gets this much more effort, until it passes or is lossless.
	moreEffort = 1.15
	// Beyond this effort no lossy setting is worth trying, so the plan is lossless.
	mostEffort = 2
)

// A chooser finds the plan for one request.
type chooser struct {
	*Planner
	Request
	allowed float64 // the share of pairs that may be missed
	similar float64 // the share of all pairs that are similar, by the latest search of queries; it refines the prices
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
	plan.request = r
	if r.Method != nil {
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
	cheapEnough, toBeat := negligibleCost, lossless.Cost
	if c.Recall == 0 {
		cheapEnough, toBeat = quickCost, lossless.Cost/leastGain
	}
	if c.Recall == 1 || lossless.Cost < cheapEnough {
		return lossless, nil
	}
	lossy, err := c.lossy(ctx, toBeat)
	if err != nil || lossy != nil && lossy.Cost < toBeat {
		return lossy, err
	}
	return lossless, nil
}

// lossy returns a plan that keeps the recall, or nil if none is likely to cost less than toBeat.
//
// The safe plan expects edits in random places, which is about the worst case, and so
// needs no more than a spot check. Real relatives are easier to find, and a laxer plan is
// often much cheaper. But that one must be proved on the input's own pairs.
func (c *chooser) lossy(ctx context.Context, toBeat float64) (*Plan, error) {
	safe, err := c.withEffort(ctx, 1)
	if err != nil || c.Given || safe.certain() {
		return safe, err
	}
	usual, err := c.withEffort(ctx, offer.UsualEffort) // only to tell what a proof may save
	if err != nil {
		return nil, err
	}
	likelyCost := min(usual.Cost, safe.Cost)
	if likelyCost >= toBeat {
		return nil, nil
	}
	budget := max(likelyCost*spotCheckPart, momentCost)
	if safe.hasWideSetting() {
		budget += min(max(likelyCost*widePart, leastWideCost), mostWideCost)
	}
	spot, err := c.spotCheck(ctx, menu{lossy: offer.Widest()}, budget)
	if err != nil {
		return nil, err
	}
	defer spot.close()
	c.similar = spot.similarShare()

	plan, err := c.prove(ctx, spot, min(safe.Cost, toBeat)-usual.Cost)
	switch {
	case err != nil || plan != nil:
		return plan, err
	case safe.hasWideSetting():
		return c.recheck(ctx, spot)
	}
	return c.unrefuted(ctx, spot)
}

// unrefuted returns the safe plan, or a safer one if the spot check refutes that. It never refutes a lossless one.
func (c *chooser) unrefuted(ctx context.Context, spot *queries) (*Plan, error) {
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
	const comparedPart = 0.25 // a clustering compares mostly with representatives, and this part of Swiss-Prot are some at 50%
	m := c.menu(effort, aimedPart)
	if c.Method != nil && effort <= mostEffort {
		m.lossy, m.named, m.given = []offer.Scheme{c.Method}, true, c.Given
	}
	if c.Clustering {
		m.aim.Similar *= comparedPart
	}
	return c.cheapest(ctx, c.whole, m)
}

// menu returns the lossy schemes that may be taken unasked, aiming at a part of the allowed misses.
func (c *chooser) menu(effort, part float64) menu {
	m := menu{lossy: offer.Lossy(), aim: offer.Aim{Miss: c.allowed * part, Effort: effort, Similar: c.similar}}
	switch {
	case effort > mostEffort:
		m.lossy = nil
	case c.InParts:
		m.lossy = offer.Symmetric()
	}
	return m
}

// certain tells that the plan's chance of missing a pair is known without a look at the input.
func (plan *Plan) certain() bool {
	return !slices.ContainsFunc(plan.merged, func(mc mergedClass) bool { return mc.lossy() && !mc.first().Certain })
}
