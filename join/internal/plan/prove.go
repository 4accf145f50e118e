package plan

import (
	"context"
	"math"
)

// A lax plan is proved on the pairs that a thorough search has found, since a lossless search
// would cost too much. The thorough search is lossy too, but has more effort and a tenth of the
// allowed misses. The proof assumes that pairs come in all degrees of difficulty: if the lax
// plan misses few of the pairs that were found, then still fewer were too hard to be found.
// An input with many hard pairs just beyond the thorough search has many that the search barely
// finds and the lax plan misses, so the proof fails, as it should.

const (
	// The thorough search may miss this part of what is allowed, which is taken off the allowance.
	thoroughPart = 0.1
	// The efforts that are tried, in steps, from the least up to a step below that of the thorough search.
	leastEffort, effortStep = 0.4, 0.03
	// A proof must be expected to save this many times its price, which leaves out the similar pairs.
	proofReturn = 4
)

// The first is just above the effort that real proteins and rRNA need. The second, just
// below the safe plan's, is many times dearer at a loose threshold.
var thoroughEfforts = [...]float64{0.88, 0.99}

// prove returns a plan that is shown to keep the recall for the sequences of each side.
// It returns nil if there is none, or if that would cost too much of what it may save.
func (c *chooser) prove(ctx context.Context, spot *queries, saving float64) (*Plan, error) {
	budget := saving / proofReturn
	for _, effort := range thoroughEfforts {
		proved, cost, err := c.proveBelow(ctx, effort, spot, budget)
		budget -= cost
		if err != nil || proved != nil || budget < 0 {
			return proved, err
		}
	}
	return nil, nil
}

// proveBelow finds the partners of some queries with a thorough effort, if the budget allows.
func (c *chooser) proveBelow(ctx context.Context, thorough float64, spot *queries, budget float64) (_ *Plan, cost float64, err error) {
	var known []*queries
	for _, side := range c.whole.Sides() {
		q, err := c.drawQueries(ctx, side, scopeToProve(c.allowed), c.menu(thorough, thoroughPart))
		if err != nil {
			return nil, 0, err
		}
		defer q.close()
		known, cost = append(known, q), cost+q.cost
	}
	if cost > budget {
		return nil, cost, nil
	}
	for _, q := range known {
		if err := q.search(ctx, 1); err != nil {
			return nil, 0, err
		}
	}
	c.similar = known[0].similarShare()
	proved, err := c.leastEffort(ctx, thorough, known, spot)
	return proved, cost, err
}

// leastEffort returns the laxest plan that it saw keep the recall, or nil. It bisects the
// efforts, since more effort nearly always finds more.
func (c *chooser) leastEffort(ctx context.Context, below float64, known []*queries, spot *queries) (proved *Plan, _ error) {
	for low, high := 0, int(math.Round((below-leastEffort)/effortStep)); low < high; {
		step := (low + high) / 2
		plan, err := c.withEffort(ctx, leastEffort+float64(step)*effortStep)
		if err != nil {
			return nil, err
		}
		keeps, err := c.keepsRecall(ctx, plan, known, spot)
		switch {
		case err != nil:
			return nil, err
		case keeps:
			proved, high = plan, step
		default:
			low = step + 1
		}
	}
	return proved, nil
}
