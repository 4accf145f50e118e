package cluster

import (
	"context"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// Where a measure's comparer is too slow for a long sequence, a search finds the
// members' scores first, with each cluster as a group of its own. Only members beyond
// the threshold are left to the comparer.

// Trying every place in this many letters takes several times what a search does for one member.
const longRecord = 2048

// A packedScore is a score's head and details, or 0 if it is not known.
type packedScore [3]uint64

func packScore(score *measure.Score) packedScore {
	return packedScore{score.Head() | measure.FreeBit, score.Details[0], score.Details[1]}
}

func (p packedScore) unpack() (score measure.Score) {
	score.SetHead(p[0])
	score.Details = [2]uint64(p[1:])
	return score
}

// hasLongRecords tells whether the result needs locate.
func (c *clustering) hasLongRecords() bool {
	_, locates := c.measure.(measure.Locator)
	long := c.fixed.Lengths(longRecord, measure.Longest).Len() + c.inputs.Lengths(longRecord, measure.Longest).Len()
	return locates && c.options.Distances && long > 0
}

// locate fills in result.located, if that is needed. The member is the probe.
func (c *clustering) locate(ctx context.Context, result *Result) (err error) {
	if !c.hasLongRecords() {
		return nil
	}
	result.located, err = newTable[packedScore](c)
	if err != nil {
		return err
	}
	f, err := c.lossless(c.measure.(measure.Locator).Locating(c.options.Threshold.Measure() != "" || len(c.options.Pairs) == 0), within(c.inputs))
	if err != nil {
		return err
	}
	search := func(s sides) error {
		if s.empty() {
			return nil
		}
		task, err := c.task(ctx, f, s)
		if err != nil {
			return err
		}
		task.Emit = func(worker int, member, representative *store.Sequence, score measure.Score) error {
			if s.swapped() {
				member, representative, score.Swapped = representative, member, !score.Swapped
			}
			if member.Length == representative.Length { // a comparer has its own rule for ties
				return nil
			}
			return c.Store.EachCopy(worker, member, func(record uint32) error {
				if c.root(c.ranks[record]) == c.rank(representative) { // a table of pairs can part copies
					result.located.values[record] = packScore(&score)
				}
				return nil
			})
		}
		return c.Join(ctx, task)
	}
	return c.Apart(job.StepWrite, func() error {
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
