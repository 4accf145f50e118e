package cluster

import (
	"context"
	"slices"

	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// Greedy clustering takes the records in order, but one at a time it is serial.
// From a list of all pairs it is parallel, but most pairs of a family are between
// two members and decide nothing, and on dense data they are quadratic.
//
// So only a sparse set is clustered from its pairs. Of a dense one, a head of early
// ranks is clustered first. The head's representatives then absorb what they can of
// the rest, and what is left is clustered in turn. However the work is divided, the
// clusters are those of the plain loop.

const (
	// Each halving is one more look at every sequence, and it takes several to part a
	// family. On proteins that pays from greedyCandidates for each sequence. It saves
	// only those of the members, so each must also have greedySimilar similar pairs.
	greedyCandidates, greedySimilar = 16, 1.0
	// Under containment a look costs as much as directedLooks others: it goes both ways
	// round, and no length filter keeps its index small.
	directedLooks = 4

	// A head is half of the set, which keeps the looks at each sequence to a logarithm.
	// But where a share under smallHead would give each sequence headCandidates, that
	// head may well take most of them, and is tried first.
	smallHead, headCandidates = 1.0 / 8, 32
	headGrowth                = 3 // from one such head to the next
)

// greedy clusters the inputs, which withFixed plans to compare with the fixed sequences.
func (c *clustering) greedy(ctx context.Context, withFixed finder) error {
	if c.options.Assign == AssignNearest {
		return c.greedyToNearest(ctx, withFixed)
	}
	if err := c.absorbInRounds(ctx, withFixed, sides{a: c.fixed, b: c.inputs}, 0); err != nil {
		return err
	}
	return c.settleRest(ctx)
}

// settleRest clusters the inputs that no fixed sequence has taken.
func (c *clustering) settleRest(ctx context.Context) error {
	if c.fixed.Len() == 0 {
		return c.settleAll(ctx, c.inputs)
	}
	return c.withPart(ctx, c.inputs, c.unplaced, func(rest store.Range) error { return c.settleAll(ctx, rest) })
}

// settleAll clusters r, each member with its earliest representative, and reports the progress.
func (c *clustering) settleAll(ctx context.Context, r store.Range) error {
	return settling{c, r.Len()}.settle(ctx, r)
}

// A settling is the greedy clustering of a total number of sequences.
type settling struct {
	*clustering
	total int
}

// settle clusters r, in which no representative of an earlier rank can take a sequence.
func (c settling) settle(ctx context.Context, r store.Range) error {
	var left *store.View // holds r after the first round
	defer func() {
		if left != nil {
			left.Close()
		}
	}()
	for head := 0; ; {
		var err error
		head, err = c.nextHead(ctx, c.finder, within(r), head)
		if err != nil {
			return err
		}
		if head == 0 {
			return c.settleSparse(ctx, r)
		}
		rest, err := c.settleHead(ctx, r, head)
		if err != nil {
			return err
		}
		if left != nil {
			left.Close()
		}
		left, r = rest, rest.All()
	}
}

func (c settling) settleSparse(ctx context.Context, r store.Range) error {
	var step job.Step
	if r.Len() == c.total {
		step = job.StepFilter
	} else {
		defer c.Advance(job.StepFilter, int64(r.Len()), int64(c.total))
	}
	if c.finder.isLazy() {
		return c.takeLazily(ctx, c.finder, within(r), step)
	}
	return sweepPairs[[1]uint64](ctx, c.clustering, func(l linker) error {
		l.step = step
		return c.link(ctx, within(r), l)
	}, nil)
}

// settleHead clusters a head of about this size from r, and returns what they leave of the others.
func (c settling) settleHead(ctx context.Context, r store.Range, head int) (rest *store.View, err error) {
	early, late, err := c.cut(r, head)
	if err != nil {
		return nil, err
	}
	err = c.withPart(ctx, r, early, func(settled store.Range) error {
		if err := c.settle(ctx, settled); err != nil {
			return err
		}
		return c.withParts(ctx, sides{a: settled, b: r}, c.unplaced, late, func(s sides) (err error) {
			if err := c.absorb(ctx, c.finder, s); err != nil {
				return err
			}
			rest, err = c.part(ctx, s.b, c.unplaced)
			if err == nil {
				c.Advance(job.StepFilter, int64(s.b.Len()-rest.All().Len()), int64(c.total))
			}
			return err
		})
	})
	return rest, err
}

// nextHead returns how many of side a to take first, or 0 if the sides are sparse.
func (c *clustering) nextHead(ctx context.Context, f finder, s sides, last int) (int, error) {
	each := float64(greedyCandidates)
	if f.measure.Directed() {
		each *= directedLooks
	}
	allowance := c.allowance(f, s, each)
	d, err := c.estimate(ctx, f, s, allowance)
	if err != nil || d.candidates <= allowance || d.similar <= greedySimilar*float64(s.b.Len()) {
		return 0, err
	}
	head := max(int(headCandidates*s.pairs()/d.candidates), headGrowth*last, 1)
	if float64(head) >= smallHead*float64(s.a.Len()) {
		return s.a.Len() / 2, nil
	}
	return head, nil
}

// cut parts the ranks, so that about head sequences of r are early. Some are, and some are late.
func (c *clustering) cut(r store.Range, head int) (early, late func(rank uint32) bool, err error) {
	// A half should be nearly one, but a small head may be off by a factor.
	const leastSample, inHead = 64, 2
	sampled := min(max(inHead*r.Len()/head, leastSample), r.Len())
	lowest := make([]uint32, 0, max(head*sampled/r.Len(), 1)+1) // the sample's early ranks, and the first late one
	err = c.eachSampled(r, sampled, func(rank uint32) {
		place, _ := slices.BinarySearch(lowest, rank)
		if place < cap(lowest) {
			lowest = slices.Insert(lowest[:min(len(lowest), cap(lowest)-1)], place, rank)
		}
	})
	if err != nil {
		return nil, nil, err
	}
	bound := lowest[len(lowest)-1]
	return func(rank uint32) bool { return rank < bound }, func(rank uint32) bool { return rank >= bound }, nil
}

// absorbInRounds gives each sequence of side b to the earliest similar one of side a.
// Where that is dense the early ones go first, and what they take meets no others.
func (c *clustering) absorbInRounds(ctx context.Context, f finder, s sides, lastHead int) error {
	head, err := c.nextHead(ctx, f, s, lastHead)
	if err != nil {
		return err
	}
	if head == 0 {
		return c.absorb(ctx, f, s)
	}
	early, late, err := c.cut(s.a, head)
	if err != nil {
		return err
	}
	err = c.withPart(ctx, s.a, early, func(a store.Range) error { return c.absorb(ctx, f, sides{a: a, b: s.b}) })
	if err != nil {
		return err
	}
	return c.withParts(ctx, s, late, c.unplaced, func(rest sides) error { return c.absorbInRounds(ctx, f, rest, head) })
}

// absorb gives each sequence of side b to the earliest similar one of side a, in one search.
func (c *clustering) absorb(ctx context.Context, f finder, s sides) error {
	if f.isLazy() {
		return c.takeLazily(ctx, f, s, "")
	}
	return c.linkBy(ctx, f, s, c.toEarliest())
}

// toEarliest links representatives, on side a, with the later sequences that they may take.
func (c *clustering) toEarliest() linker {
	return linker{link: func(_ int, representative, member uint32, _ distance) error {
		for owner := &c.owners[member]; ; {
			if old := owner.Load(); old <= representative || owner.CompareAndSwap(old, representative) {
				return nil
			}
		}
	}}
}
