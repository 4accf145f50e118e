package cluster

import (
	"context"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// Under Contain a comparer tries every place in the longer sequence, which for a
// read in a genome costs the product of their lengths. So wherever one of the two is
// long, a search finds the place first, with each cluster as a group of its own. Only
// members beyond the threshold are left to the comparer.

const (
	// Trying every place in so many letters takes several times what a search does for one member.
	longRecord = 2048
	// A table of pairs may come without a threshold. Then this one finds the usual reads, and is quick.
	locatingLambda = "0.05"
)

// hasLongRecords tells whether the result needs locate.
func (c *clustering) hasLongRecords() bool {
	long := c.fixed.Lengths(longRecord, measure.Longest).Len() + c.inputs.Lengths(longRecord, measure.Longest).Len()
	return c.options.Contain && c.options.Distances && long > 0
}

// locate fills in the relations of members, by record.
func (c *clustering) locate(ctx context.Context, relations []relation) error {
	settings := c.Settings
	if c.options.Threshold.Measure() == "" && len(c.options.Pairs) > 0 {
		settings.Threshold, _ = job.Lambda(locatingLambda) // it is one
	}
	f := lossless(measure.ForEdits(&settings))
	search := func(s sides) error {
		if s.empty() {
			return nil
		}
		task := c.task(f, s)
		task.Emit = func(worker int, member, representative *store.Sequence, score measure.Score) error {
			inside := score.ProbeInside
			if s.swapped() {
				member, representative, inside = representative, member, !inside
			}
			if member.Length == representative.Length { // a comparer has its own rule for ties
				return nil
			}
			return c.Store.EachCopy(worker, member, func(record uint32) error {
				if c.root(c.ranks[record]) == c.rank(representative) { // a table of pairs can part copies
					relations[record] = newRelation(&score, inside)
				}
				return nil
			})
		}
		return c.Join(ctx, task)
	}
	return c.Apart(job.StepWrite, func() error {
		if err := c.takeProfile(ctx); err != nil {
			return err
		}
		long := func(r store.Range) store.Range { return r.Lengths(longRecord, measure.Longest) }
		for _, r := range [...]store.Range{c.fixed, c.inputs} {
			for _, s := range [...]sides{{a: long(r), b: c.inputs}, {a: r.Lengths(0, longRecord-1), b: long(c.inputs)}} {
				if err := c.withClusters(ctx, s, search); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// withClusters calls do with the representatives of side a and the members of side b, grouped by cluster.
func (c *clustering) withClusters(ctx context.Context, s sides, do func(sides) error) error {
	if s.empty() {
		return nil
	}
	only := func(keep func(uint32) bool) grouping {
		return func(rank uint32) (uint64, bool) { return uint64(c.root(rank)) + 1, keep(rank) }
	}
	return c.withGroups(ctx, s.a, only(c.unplaced), func(a store.Range) error {
		return c.withGroups(ctx, s.b, only(c.placed), func(b store.Range) error { return do(sides{a: a, b: b}) })
	})
}
