package plan

import (
	"context"

	"seqjoin/join/internal/offer"
)

// Under some measures a lossless search costs a hundred times the plan, and a spot check by it
// would see hardly a pair. That is then made with the widest setting of the filter, which is cheap
// enough to see hundreds. Such a filter's model is fitted, and no worst case, so a plan without a
// proof must also lose few of those pairs. A small loss gets more effort. A clear one shows an
// input that the filter finds hard, so that its widest setting cannot be trusted either, and
// only then is a lossless look paid for.

const (
	// A wide spot check may take this part of the plan's cost besides, from a fifth of a second up to one.
	widePart, leastWideCost, mostWideCost = 1.0 / 8, 0.2e9, 1e9
	// The lossless look may take this part of the whole lossless search, which it may spare, or a second.
	closePart, leastCloseCost = 1.0 / 16, 1e9
)

// hasWideSetting tells whether a class is of such a measure.
func hasWideSetting(c *offer.Class) bool { return len(collect(c, offer.Widest(), offer.Aim{})) > 0 }

func (plan *Plan) hasWideSetting() bool { return hasWideSetting(plan.merged[0].first().class) }

// recheck returns the safe plan, or one of more effort if that loses too many of the input's own pairs.
func (c *chooser) recheck(ctx context.Context, wide *queries) (*Plan, error) {
	safe, err := c.withEffort(ctx, 1)
	if err != nil {
		return nil, err
	}
	refuted, err := c.refuted(ctx, safe, wide)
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
	exact, err := c.spotCheck(ctx, menu{}, max(lossless.Cost*closePart, leastCloseCost))
	if err != nil {
		return nil, err
	}
	defer exact.close()
	return c.firstToKeep(ctx, wide, exact)
}

// firstToKeep raises the effort until a plan loses few enough of the known partners. If that took
// several tries, the last may have passed by the sample's luck, and so gets one step more.
func (c *chooser) firstToKeep(ctx context.Context, known ...*queries) (*Plan, error) {
	for effort := 1.0; ; effort *= moreEffort {
		plan, err := c.withEffort(ctx, effort)
		if err != nil || plan.Complete {
			return plan, err
		}
		switch lost, err := c.seenLoss(ctx, plan, known...); {
		case err != nil:
			return nil, err
		case lost > c.allowed*aimedPart:
		case effort == 1:
			return plan, nil
		default:
			return c.withEffort(ctx, effort*moreEffort)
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
