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
// each a larger random share. All queries take part until they have shown enough pairs for
// the pooled recall. Then only the deep ones go on, each until it has a few partners.

const (
	// More would tell little, since the partners of one sequence are found or missed together.
	enoughPartners, mostKeptPartners = 3, 32
	// The first round has at least this many sequences, and each one after it this many times more.
	firstRound, roundGrowth = 64, 3
	// Where pairs are few, the queries that are not deep stop at this share of the input. They
	// are there to meet large families, which it shows.
	shallowShare = 1.0 / 8
)

// A scope is the size of a search for partners.
type scope struct {
	queries, deepEvery int // one in deepEvery is deep
	pairs              int // that are enough
}

// scopeToProve returns one that can show that no more than a share is missed. For a
// recall of 0.99 it has 4,800 queries, 1,200 of them deep, and wants 4,000 pairs.
func scopeToProve(allowed float64) scope {
	// The allowed share comes to this many deep queries, and pairs. A plan that misses a third to a half as many is proved.
	const queriesMissed, pairsMissed = 12, 40
	// Fewer would not show a small kind of sequence, and more would cost as much as most searches.
	const fewestDeep, mostQueries, mostDeepEvery, mostPairs = 300, 12_000, 4, 40_000
	deep := int(min(max(queriesMissed/allowed, fewestDeep), mostQueries))
	deepEvery := min(mostQueries/deep, mostDeepEvery)
	return scope{deep * deepEvery, deepEvery, int(min(pairsMissed/allowed, mostPairs))}
}

// A query is a sampled sequence, and what is known of its partners.
type query struct {
	deep      bool // it is followed through the whole input
	wantsMore bool // it takes part in this round

	mu       sync.Mutex
	found    int
	searched float64  // the share of the input in which they were
	partners []uint32 // the positions of a few of them
}

// allPartners returns about how many the query has in the whole input.
func (q *query) allPartners() float64 {
	if q.found == 0 {
		return 0
	}
	return float64(q.found) / q.searched
}

// queries are spread evenly over the indexed side of a problem, and their partners lie
// on the other. In their views, a sequence has its position in the place of its record.
type queries struct {
	*Planner
	side  Problem
	scope scope
	menu  menu
	cost  float64 // of searching the whole input

	byPosition map[uint32]*query
	list       []query
	view       *store.View // of the queries
	partners   *store.View // that they have kept

	spent, seconds float64 // the rounds' cost, and their time on a processor; for a forecast
}

// drawQueries returns queries that have yet to be searched. The caller must close them.
func (p *Planner) drawQueries(ctx context.Context, side Problem, s scope, m menu) (_ *queries, err error) {
	from := side.Indexed
	q := &queries{Planner: p, side: side, scope: s, menu: m, list: make([]query, min(s.queries, from.Len())), byPosition: map[uint32]*query{}}
	for i := range q.list {
		q.byPosition[uint32(from.Start+(2*i+1)*from.Len()/(2*len(q.list)))] = &q.list[i]
		q.list[i].deep = i%s.deepEvery == 0 || from.Len() < s.queries
	}
	positions := slices.Sorted(maps.Keys(q.byPosition))
	if q.view, err = p.pipe.Store.Pick(ctx, from, positions); err != nil {
		return nil, err
	}
	err = q.withPlan(ctx, func(one *query) bool { return one.deep }, side.Probes, func(plan *Plan) error {
		q.cost = plan.Cost
		return nil
	})
	if err != nil {
		q.close()
		return nil, err
	}
	return q, nil
}

// withPlan calls do with the plan for some of the queries against other sequences.
func (q *queries) withPlan(ctx context.Context, take func(*query) bool, others store.Range, do func(*Plan) error) error {
	some, err := q.pipe.Store.Filter(ctx, q.view.All(), func(seq *store.Sequence) bool { return take(q.byPosition[seq.Record]) })
	if err != nil {
		return err
	}
	defer some.Close()
	plan, err := q.cheapest(ctx, q.against(some.All(), others), q.menu)
	if err != nil {
		return err
	}
	return do(plan)
}

// spotCheck searches as much of the input as the budget pays for. In a small input that
// shows a loss of a few percent. In a large one it shows mostly large families, so it can
// refute a plan, but never prove one.
func (p *Planner) spotCheck(ctx context.Context, m menu, budget float64) (*queries, error) {
	q, err := p.drawQueries(ctx, p.whole, scope{queries: 256, deepEvery: 1, pairs: 1000}, m)
	if err != nil {
		return nil, err
	}
	const mostLetters = 16 << 20 // more would take another pass over an input that is on disk
	if err := q.search(ctx, min(budget/q.cost, mostLetters/float64(p.whole.Probes.Letters()), 1)); err != nil {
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
	ends := []float64{share, 0}
	for end := share / roundGrowth; end*float64(q.side.Probes.Len()) >= firstRound; end /= roundGrowth {
		ends = append(ends, end)
	}
	slices.Sort(ends)
	for i, end := range ends[1:] {
		if err := q.round(ctx, others.All(), ends[i], end); err != nil {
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
	pairs := 0
	for i := range q.list {
		pairs += q.list[i].found
	}
	for i := range q.list {
		one := &q.list[i]
		pooling := pairs < q.scope.pairs && (one.deep || to <= shallowShare)
		one.wantsMore = pooling || one.deep && one.found < enoughPartners
		if one.wantsMore {
			one.searched = to
		}
	}
	drawn, err := q.pipe.Store.Filter(ctx, others, func(seq *store.Sequence) bool {
		lot := q.lot(uint64(seq.Record))
		return lot >= from && lot < to
	})
	if err != nil {
		return err
	}
	defer drawn.Close()
	return q.withPlan(ctx, func(one *query) bool { return one.wantsMore }, drawn.All(), func(plan *Plan) error {
		task := plan.Task()
		task.Emit = func(_ int, partner, seq *store.Sequence, _ measure.Score) error {
			if !q.side.Self || partner.Record != seq.Record {
				q.add(seq.Record, partner.Record)
			}
			return nil
		}
		start := processorSeconds()
		err := q.pipe.Join(ctx, task)
		q.spent, q.seconds = q.spent+plan.Cost, q.seconds+processorSeconds()-start
		return err
	})
}

// add counts a partner. Those with the lowest lots are kept, in whatever order they come.
func (q *queries) add(position, partner uint32) {
	one := q.byPosition[position]
	one.mu.Lock()
	defer one.mu.Unlock()
	lot := func(partner uint32) float64 { return q.lot(^pairOf(position, partner)) }
	place, _ := slices.BinarySearchFunc(one.partners, lot(partner), func(kept uint32, own float64) int { return cmp.Compare(lot(kept), own) })
	if one.found++; place < mostKeptPartners {
		one.partners = slices.Insert(one.partners[:min(len(one.partners), mostKeptPartners-1)], place, partner)
	}
}

func pairOf(position, partner uint32) uint64 { return uint64(position)<<32 | uint64(partner) }

// lot returns a number's own random number from 0 up to 1.
func (p *Planner) lot(number uint64) float64 {
	return float64(minhash.Mix(minhash.Mix(^p.Settings.Seed)+number)>>11) / (1 << 53)
}

// similarShare returns the share of all the problem's pairs that are similar.
func (q *queries) similarShare() (share float64) {
	for i := range q.list {
		share += q.list[i].allPartners() / float64(len(q.list)) / float64(q.side.Probes.Len())
	}
	return share
}
