package cluster

import (
	"context"
	"math"
	"sync/atomic"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
	"seqjoin/minhash"
)

// Beyond this many similar pairs for each sequence, dividing a search is cheaper than making it.
const pairsPerSequence = 16

// sides are two ranges to be paired, or one with itself.
type sides struct {
	a, b store.Range
	self bool
}

func within(r store.Range) sides { return sides{r, r, true} }

func (s sides) empty() bool { return s.a.Len() == 0 || s.b.Len() == 0 || s.self && s.a.Len() == 1 }

// allowance returns how many similar pairs a search of the sides may meet.
func (s sides) allowance() float64 {
	const least = 4096
	if s.self {
		return float64(pairsPerSequence*s.a.Len() + least)
	}
	return float64(pairsPerSequence*(s.a.Len()+s.b.Len()) + least)
}

// A linker hears of pairs by their ranks, the earlier first.
type linker struct {
	known func(earlier, later uint32) bool // if set, spares a candidate its verification
	link  func(worker int, earlier, later uint32) error
}

// link finds the similar pairs of the sides.
func (c *clustering) link(ctx context.Context, s sides, l linker) error {
	if s.empty() {
		return nil
	}
	problem := plan.Problem{Settings: &c.Settings, Indexed: s.a, Probes: s.b, Self: s.self}
	if s.b.Letters() < s.a.Letters() {
		problem.Indexed, problem.Probes = s.b, s.a
	}
	task := problem.Task(c.plan(problem))
	task.Emit = func(worker int, x, y *store.Sequence, _ measure.Score) error {
		return l.link(worker, min(c.rank(x), c.rank(y)), max(c.rank(x), c.rank(y)))
	}
	if l.known != nil {
		task.Skip = func(x, y *store.Sequence) bool { return l.known(min(c.rank(x), c.rank(y)), max(c.rank(x), c.rank(y))) }
	}
	return c.Join(ctx, task)
}

// linkSample links a random sample of the sides, just large enough to show some
// hundred pairs of an allowance. It returns how many pairs each one stands for.
func (c *clustering) linkSample(ctx context.Context, s sides, l linker) (scale float64, err error) {
	const pairsShown = 256
	stride := uint64(math.Sqrt(s.allowance() / pairsShown))
	drawn := func(rank uint32) bool { return minhash.Mix(uint64(rank))>>32%stride == 0 }
	return float64(stride * stride), c.withPart(ctx, s.a, drawn, func(a store.Range) error {
		if s.self {
			return c.link(ctx, within(a), l)
		}
		return c.withPart(ctx, s.b, drawn, func(b store.Range) error { return c.link(ctx, sides{a: a, b: b}, l) })
	})
}

// dense tells whether r seems to have more similar pairs than its allowance.
// The answer decides how the work is divided, never the clusters.
func (c *clustering) dense(ctx context.Context, r store.Range) (bool, error) {
	s := within(r)
	if float64(r.Len())*float64(r.Len())/2 <= s.allowance() {
		return false, nil
	}
	var pairs atomic.Int64
	scale, err := c.linkSample(ctx, s, linker{link: func(int, uint32, uint32) error {
		pairs.Add(1)
		return nil
	}})
	return scale*float64(pairs.Load()) > s.allowance(), err
}

// withPart calls do with those sequences of r whose rank keep accepts.
func (c *clustering) withPart(ctx context.Context, r store.Range, keep func(rank uint32) bool, do func(store.Range) error) error {
	view, err := c.Store.Filter(ctx, r, func(seq *store.Sequence) bool { return keep(c.rank(seq)) })
	if err != nil {
		return err
	}
	defer view.Close()
	return do(view.All())
}
