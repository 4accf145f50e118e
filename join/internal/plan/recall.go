package plan

import (
	"context"
	"math"
	"slices"
	"sync"

	"seqjoin/join/internal/store"
)

// A recall is promised for the pairs pooled, and for each kind of sequence. Either alone
// would be weak: one large family can supply nearly all pairs and hide the loss of every
// other, or be a handful of the sequences and lose half of the pairs.

// A loss is the share of something that a plan loses, as far as the queries show it.
type loss struct {
	total, lost float64
	// The squares of what each query loses, and of what it would with one partner missed.
	lostSquares, unitSquares float64
}

// add adds a query with its weight, the share that it loses, and the number of partners that show it.
func (l *loss) add(weight, share float64, partners int) {
	l.total += weight
	l.lost += weight * share
	l.lostSquares += weight * share * weight * share
	l.unitSquares += weight * weight / float64(partners)
}

// bounds returns the least and the most that the share may be in the whole input. It is
// Wilson's interval for a count that comes in clumps, since a query loses its partners together.
func (l *loss) bounds() (least, most float64) {
	const deviations = 2.33 // each bound fails once in a hundred times
	if l.total == 0 {
		return 0, 1
	}
	clump := l.unitSquares / l.total
	if l.lost > 0 {
		clump = max(clump, l.lostSquares/l.lost)
	}
	centre := l.lost + deviations*deviations*clump/2
	radius := math.Sqrt(centre*centre - l.lost*l.lost)
	return (centre - radius) / l.total, (centre + radius) / l.total
}

// lossOf returns the bounds of the greater loss: of the pairs pooled, or by sequence.
func (c *chooser) lossOf(ctx context.Context, plan *Plan, q *queries) (least, most float64, err error) {
	pooled, bySequence, err := c.lossesOf(ctx, plan, q)
	leastPooled, mostPooled := pooled.bounds()
	least, most = bySequence.bounds()
	return max(least, leastPooled), max(most, mostPooled), err
}

// lossesOf returns those two.
//
// By sequence, a join loses the share of partners that it misses. A sequence's nearest
// partner is no harder to find than its average one, so that covers the best too. Where
// any partner will do, less is lost: a sequence that still finds n partners starts a cluster
// once in n + 1 times at most. The pooled recall is promised all the same.
func (c *chooser) lossesOf(ctx context.Context, plan *Plan, q *queries) (pooled, bySequence loss, err error) {
	found, err := q.foundBy(ctx, plan)
	for i := range q.list {
		one := &q.list[i]
		if one.found == 0 {
			continue
		}
		missed := 1 - float64(found[one])/float64(len(one.partners))
		pooled.add(one.allPartners(), missed, len(one.partners))
		if c.AnyPartner {
			missed = min(missed, 1/((1-missed)*one.allPartners()+1))
		}
		if one.deep {
			bySequence.add(1, missed, len(one.partners))
		}
	}
	return pooled, bySequence, err
}

// foundBy runs a plan on the queries and their kept partners, and counts those that
// become candidates. They are known to be similar, so nothing is verified.
func (q *queries) foundBy(ctx context.Context, plan *Plan) (map[*query]int, error) {
	part, err := plan.For(ctx, q.against(q.view.All(), q.partners.All()))
	if err != nil {
		return nil, err
	}
	var mu sync.Mutex
	met, found := map[uint64]bool{}, map[*query]int{}
	task := part.Task()
	task.Skip = func(partner, seq *store.Sequence) bool {
		one, pair := q.byPosition[seq.Record], pairOf(seq.Record, partner.Record)
		if slices.Contains(one.partners, partner.Record) {
			mu.Lock()
			defer mu.Unlock()
			if !met[pair] {
				met[pair] = true
				found[one]++
			}
		}
		return true
	}
	return found, q.pipe.Join(ctx, task)
}

// keepsRecall tells that the known partners prove the plan, and the spot check does not refute it.
func (c *chooser) keepsRecall(ctx context.Context, plan *Plan, known []*queries, spot *queries) (bool, error) {
	for _, q := range known {
		if _, most, err := c.lossOf(ctx, plan, q); err != nil || most > c.allowed*(1-thoroughPart) {
			return false, err
		}
	}
	refuted, err := c.refuted(ctx, plan, spot)
	return !refuted && err == nil, err
}

// refuted tells that a lossless search shows too many pairs which the plan misses. That
// catches the pairs that no lossy scheme finds, such as those with evenly spaced edits.
func (c *chooser) refuted(ctx context.Context, plan *Plan, spot *queries) (bool, error) {
	if plan.Complete || spot.partners.All().Len() == 0 {
		return false, nil
	}
	least, _, err := c.lossOf(ctx, plan, spot)
	return least > c.allowed, err
}
