package cluster

import (
	"context"
	"math"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
	"seqjoin/minhash"
)

// A finder says which pairs are similar, and how to search any sides for them.
type finder struct {
	measure measure.Measure
	plan    func(plan.Problem) *plan.Plan
}

// sides are two ranges to be paired, or one with itself.
type sides struct {
	a, b store.Range
	self bool
}

func within(r store.Range) sides { return sides{r, r, true} }

func (s sides) empty() bool { return s.pairs() == 0 }

func (s sides) sequences() float64 {
	if s.self {
		return float64(s.a.Len())
	}
	return float64(s.a.Len() + s.b.Len())
}

func (s sides) pairs() float64 {
	if s.self {
		return float64(s.a.Len()) * float64(s.a.Len()-1) / 2
	}
	return float64(s.a.Len()) * float64(s.b.Len())
}

// trimmed leaves out the sequences that are too long or too short for the other side.
func (s sides) trimmed(m measure.Measure) sides {
	near := func(r, other store.Range) store.Range {
		if other.Len() == 0 {
			return other
		}
		shortest, _ := m.Partners(other.Shortest())
		_, longest := m.Partners(other.Longest())
		return r.Lengths(shortest, longest)
	}
	return sides{near(s.a, s.b), near(s.b, s.a), s.self}
}

// swapped tells whether a search indexes b. It takes the smaller side.
func (s sides) swapped() bool { return s.b.Letters() < s.a.Letters() }

// A distance is a number of edits over the length of which they are a share.
// No distance is zero, since the length is not.
//
//	| edits: 32 | length: 32 |
type distance uint64

func newDistance(edits, length int) distance {
	return distance(min(uint64(edits), math.MaxUint32))<<32 | distance(length)
}

// A linker hears of similar pairs by their ranks. The first is of side a, or
// within one range the earlier.
type linker struct {
	known func(x, y uint32) bool // if set, spares a candidate its verification; in either order
	link  func(worker int, x, y uint32, d distance) error
	step  job.Step // under which to report progress, if any
}

// link finds the similar pairs of the sides, with c.finder.
func (c *clustering) link(ctx context.Context, s sides, l linker) error {
	return c.linkBy(ctx, c.finder, s, l)
}

func (c *clustering) linkBy(ctx context.Context, f finder, s sides, l linker) error {
	if s = s.trimmed(f.measure); s.empty() {
		return nil
	}
	task := c.task(f, s)
	byEdits, _ := f.measure.(measure.ByEdits)
	swapped := s.swapped()
	task.Step = l.step
	task.Emit = func(worker int, probe, indexed *store.Sequence, score measure.Score) error {
		var d distance
		if byEdits != nil {
			d = newDistance(int(score.Edits), byEdits.Basis(int(probe.Length), int(indexed.Length)))
		}
		x, y := c.rank(indexed), c.rank(probe)
		if swapped || s.self && y < x {
			x, y = y, x
		}
		return l.link(worker, x, y, d)
	}
	if l.known != nil {
		task.Skip = func(probe, indexed *store.Sequence) bool { return l.known(c.rank(probe), c.rank(indexed)) }
	}
	return c.Join(ctx, task)
}

func (c *clustering) problem(s sides) plan.Problem {
	problem := plan.Problem{Settings: &c.Settings, Profile: c.profile, Indexed: s.a, Probes: s.b, Self: s.self}
	if s.swapped() {
		problem.Indexed, problem.Probes = s.b, s.a
	}
	return problem
}

func (c *clustering) task(f finder, s sides) *pipeline.Task {
	problem := c.problem(s)
	return problem.Task(f.plan(problem))
}

// part returns a view of those sequences of r whose rank keep accepts.
func (c *clustering) part(ctx context.Context, r store.Range, keep func(rank uint32) bool) (*store.View, error) {
	return c.Store.Filter(ctx, r, func(seq *store.Sequence) bool { return keep(c.rank(seq)) })
}

// withPart calls do with such a part.
func (c *clustering) withPart(ctx context.Context, r store.Range, keep func(rank uint32) bool, do func(store.Range) error) error {
	view, err := c.part(ctx, r, keep)
	if err != nil {
		return err
	}
	defer view.Close()
	return do(view.All())
}

// withParts calls do with a part of each side.
func (c *clustering) withParts(ctx context.Context, s sides, keepA, keepB func(rank uint32) bool, do func(sides) error) error {
	return c.withPart(ctx, s.a, keepA, func(a store.Range) error {
		return c.withPart(ctx, s.b, keepB, func(b store.Range) error { return do(sides{a: a, b: b}) })
	})
}

// A grouping tells whether to keep a sequence, and in which group.
type grouping func(rank uint32) (group uint64, keep bool)

// withGroups calls do with a part of r, in which a search pairs only the sequences
// of one group. So one search does the work of many small ones. The groups that
// the records came with still hold too.
func (c *clustering) withGroups(ctx context.Context, r store.Range, groupOf grouping, do func(store.Range) error) error {
	view, err := c.Store.RewriteWithKeys(ctx, r, 0, func(chunk *store.Chunk) error {
		kept := chunk.Sequences[:0]
		for i := range chunk.Sequences {
			seq := &chunk.Sequences[i]
			if group, keep := groupOf(c.rank(seq)); keep {
				seq.Group = max(seq.Group^minhash.Mix(group), 1)
				kept = append(kept, *seq)
			}
		}
		chunk.Sequences = kept
		return nil
	})
	if err != nil {
		return err
	}
	defer view.Close()
	return do(view.All())
}
