package plan

import (
	"context"
	"slices"

	"seqjoin/join/internal/offer"
)

// Under some measures a lossless search costs a hundred times the plan, and the spot check sees
// hardly a pair. A plan is then held against the widest setting of its filter, which is cheap
// enough to see hundreds. A small loss gets more effort. A clear one shows an input that the
// filter finds hard, so that its widest setting cannot be trusted either, and only then is a
// lossless look paid for.

const (
	// The wide look may take this part of the plan's cost, or a fifth of a second.
	widePart, leastWideCost = 1.0 / 6, 0.2e9
	// The lossless one may take this part of the whole lossless search, which it may spare, or a second.
	closePart, leastCloseCost = 1.0 / 16, 1e9
)

var wideScope = scope{queries: 512, deepEvery: 1, pairs: 2000}

// hasWideSetting tells whether a class is of such a measure.
func hasWideSetting(c *offer.Class) bool { return len(collect(c, offer.Widest(), offer.Aim{})) > 0 }

// recheck returns the plan, or one of more effort if it loses too many of the input's own pairs.
func (c *chooser) recheck(ctx context.Context, plan *Plan) (*Plan, error) {
	if !slices.ContainsFunc(plan.merged, func(mc mergedClass) bool { return mc.lossy() && hasWideSetting(mc.first().class) }) {
		return plan, nil
	}
	wide, err := c.searchWithin(ctx, wideScope, menu{lossy: offer.Widest()}, max(plan.Cost*widePart, leastWideCost))
	if err != nil {
		return nil, err
	}
	defer wide.close()
	if lost, err := c.seenLoss(ctx, plan, wide); err != nil || lost <= c.allowed {
		return plan, err
	}
	refuted, err := c.refuted(ctx, plan, wide)
	if err != nil {
		return nil, err
	}
	if !refuted {
		return c.firstToKeep(ctx, wide)
	}
	lossless, err := c.Lossless(ctx, c.whole)
	if err != nil {
		return nil, err
	}
	exact, err := c.searchWithin(ctx, wideScope, menu{}, max(lossless.Cost*closePart, leastCloseCost))
	if err != nil {
		return nil, err
	}
	defer exact.close()
	return c.firstToKeep(ctx, wide, exact)
}

// firstToKeep raises the effort until a plan loses few enough of the known partners.
func (c *chooser) firstToKeep(ctx context.Context, known ...*queries) (*Plan, error) {
	for effort := 1.0; ; effort *= moreEffort {
		plan, err := c.withEffort(ctx, effort)
		if err != nil || plan.Complete {
			return plan, err
		}
		if lost, err := c.seenLoss(ctx, plan, known...); err != nil || lost <= c.allowed*aimedPart {
			return plan, err
		}
	}
}

// seenLoss returns the greatest share that the plan loses of any of these queries' partners, pooled or by sequence.
func (c *chooser) seenLoss(ctx context.Context, plan *Plan, known ...*queries) (most float64, err error) {
	for _, q := range known {
		if q.partners.All().Len() == 0 {
			continue
		}
		pooled, bySequence, err := c.lossesOf(ctx, plan, q)
		if err != nil {
			return 0, err
		}
		most = max(most, pooled.lost/pooled.total, bySequence.lost/bySequence.total)
	}
	return most, nil
}
