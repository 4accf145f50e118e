package plan

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/minhash"
)

// To judge a plan, one needs similar pairs that were found without it. A sample joined with
// itself would show mostly large families, since it holds a family of two with the square of
// the sampling rate. So a few sequences, the queries, are searched against the whole input,
// which sees every kind of sequence alike.
//
// A query in a large family would then meet all of it. So the input is searched in rounds,
// each a larger random share, and a query that has found enough partners drops out.

const (
	spotQueries = 256 // show a fault that loses a few percent
	// Of each query's partners, so many are kept to judge plans by. More would tell
	// little, since the partners of one sequence are found or missed together.
	keptPartners = 8
	// A query drops out at twice that, so that those of one family keep different ones.
	enoughPartners = 2 * keptPartners
	// The first round has this many sequences, and each one after it this many times more.
	firstRound, roundGrowth = 256, 6
)

// queriesToProve returns how many queries can show that no more than a share is missed.
func queriesToProve(allowed float64) int {
	const expectedMisses = 24 // of which about half may be seen, and still prove it
	const fewest, most = 400, 12000
	return int(min(max(expectedMisses/allowed, fewest), most))
}

// A query is a sampled sequence, and what is known of its partners.
type query struct {
	mu       sync.Mutex
	found    int
	searched float64  // the share of the input in which they were
	partners []uint32 // the positions of a few of them
}

// allPartners returns about how many the query has in the whole input.
func (q *query) allPartners() float64 { return float64(q.found) / q.searched }

// queries are spread evenly over the indexed side of a problem, and their partners lie
// on the other. In their views, a sequence has its position in the place of its record.
type queries struct {
	*Planner
	side Problem
	menu menu
	cost float64 // of searching the whole input

	byPosition map[uint32]*query
	list       []query
	view       *store.View // of the queries
	partners   *store.View // that they have kept
	spent      float64     // the cost of the rounds
}

// drawQueries returns n queries, or fewer if the side has no more. The caller must close them.
func (p *Planner) drawQueries(ctx context.Context, side Problem, n int, m menu) (_ *queries, err error) {
	from := side.Indexed
	q := &queries{Planner: p, side: side, menu: m, list: make([]query, min(n, from.Len())), byPosition: map[uint32]*query{}}
	for i := range q.list {
		q.byPosition[uint32(from.Start+(2*i+1)*from.Len()/(2*len(q.list)))] = &q.list[i]
	}
	positions := slices.Sorted(maps.Keys(q.byPosition))
	if q.view, err = p.pipe.Store.Pick(ctx, from, positions); err != nil {
		return nil, err
	}
	plan, err := p.cheapest(ctx, q.against(q.view.All(), side.Probes), m)
	if err != nil {
		q.close()
		return nil, err
	}
	q.cost = plan.Cost
	return q, nil
}

// searchQueries draws queries, and searches as much of the input as the budget pays for.
func (p *Planner) searchQueries(ctx context.Context, side Problem, n int, m menu, budget float64) (*queries, error) {
	q, err := p.drawQueries(ctx, side, n, m)
	if err != nil {
		return nil, err
	}
	if err := q.search(ctx, min(budget/q.cost, 1)); err != nil {
		q.close()
		return nil, err
	}
	return q, nil
}

func (q *queries) against(some, others store.Range) Problem {
	return Problem{Indexed: some, Probes: others, Way: q.side.Way}
}

func (q *queries) close() {
	q.view.Close()
	if q.partners != nil {
		q.partners.Close()
	}
}

// search finds the queries' partners in a random share of the input.
func (q *queries) search(ctx context.Context, share float64) error {
	s := q.pipe.Store
	others, err := s.Relist(ctx, q.side.Probes, func(c *store.Portion) error {
		kept := c.Sequences[:0]
		for i, seq := range c.Sequences {
			if seq.Record = uint32(c.Start + i); q.lot(uint64(seq.Record)) < share {
				kept = append(kept, seq)
			}
		}
		c.Sequences = kept
		return nil
	})
	if err != nil {
		return err
	}
	defer others.Close()
	for from, to := 0.0, firstRound/float64(q.side.Probes.Len()); from < share; from, to = to, to*roundGrowth {
		if 2*to > share { // the rest would make a poor round
			to = share
		}
		if err := q.round(ctx, others.All(), from, to); err != nil {
			return err
		}
	}
	kept := map[uint32]bool{}
	for i := range q.list {
		for _, partner := range q.list[i].partners {
			kept[partner] = true
		}
	}
	q.partners, err = s.Filter(ctx, others.All(), func(seq *store.Sequence) bool { return kept[seq.Record] })
	return err
}

// round searches the sequences whose lot is in a range, for the queries that want more partners.
func (q *queries) round(ctx context.Context, others store.Range, from, to float64) error {
	wanting, err := q.pipe.Store.Filter(ctx, q.view.All(), func(seq *store.Sequence) bool {
		one := q.byPosition[seq.Record]
		if one.found < enoughPartners {
			one.searched = to
		}
		return one.found < enoughPartners
	})
	if err != nil {
		return err
	}
	defer wanting.Close()
	share, err := q.pipe.Store.Filter(ctx, others, func(seq *store.Sequence) bool {
		lot := q.lot(uint64(seq.Record))
		return lot >= from && lot < to
	})
	if err != nil {
		return err
	}
	defer share.Close()
	plan, err := q.cheapest(ctx, q.against(wanting.All(), share.All()), q.menu)
	if err != nil {
		return err
	}
	task := plan.Task()
	task.Emit = func(_ int, partner, seq *store.Sequence, _ measure.Score) error {
		if !q.side.Self || partner.Record != seq.Record {
			q.add(seq.Record, partner.Record)
		}
		return nil
	}
	q.spent += plan.Cost
	return q.pipe.Join(ctx, task)
}

// add counts a partner. Those with the lowest lots are kept, in whatever order they come.
func (q *queries) add(position, partner uint32) {
	one := q.byPosition[position]
	one.mu.Lock()
	defer one.mu.Unlock()
	lot := func(partner uint32) float64 { return q.lot(^pairOf(position, partner)) }
	place, _ := slices.BinarySearchFunc(one.partners, lot(partner), func(kept uint32, own float64) int { return cmp.Compare(lot(kept), own) })
	if one.found++; place < keptPartners {
		one.partners = slices.Insert(one.partners[:min(len(one.partners), keptPartners-1)], place, partner)
	}
}

func pairOf(position, partner uint32) uint64 { return uint64(position)<<32 | uint64(partner) }

// lot returns a number's own random number from 0 up to 1.
func (p *Planner) lot(number uint64) float64 {
	return float64(minhash.Mix(minhash.Mix(^p.Settings.Seed)+number)>>11) / (1 << 53)
}

// meanPartners returns how many a sequence has, or for a clustering how many it is compared with.
func (q *queries) meanPartners(clustering bool) (mean float64) {
	const comparedPart = 0.25 // mostly, only representatives are
	for i := range q.list {
		mean += q.list[i].allPartners() / float64(len(q.list))
	}
	if clustering {
		return mean * comparedPart
	}
	return mean
}
