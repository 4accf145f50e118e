package cluster

import (
	"context"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/minhash"
)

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
	view, err := c.Store.Regroup(ctx, r, func(portion *store.Portion) error {
		kept := portion.Sequences[:0]
		for i := range portion.Sequences {
			seq := &portion.Sequences[i]
			if group, keep := groupOf(c.rank(seq)); keep {
				seq.Group = max(seq.Group^minhash.Mix(group), 1)
				kept = append(kept, *seq)
			}
		}
		portion.Sequences = kept
		return nil
	})
	if err != nil {
		return err
	}
	defer view.Close()
	return do(view.All())
}
