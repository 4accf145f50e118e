package join

import (
	"context"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
)

// allPairs collects every pair, each packed into as few words as its measure needs.
type allPairs[E shuffle.Entry] struct {
	*sortedPairs[E]
	// pack takes the records in their places, and a score for which A is the probe.
	pack func(records uint64, score measure.Score) E
}

func (s *search) newAllPairs() collector {
	switch {
	case s.jaccard != nil:
		return &allPairs[[2]uint64]{newSortedPairs(s.Pipeline, 1, halves, unpackJaccard), packJaccard}
	case s.Settings.Contain:
		return &allPairs[[3]uint64]{newSortedPairs(s.Pipeline, 1, halves, unpackPlaced), packPlaced}
	}
	if l, fits := oneWord(s.Store.Records(), s.Settings.Threshold.Edits(s.longest())); fits {
		return &oneWordPairs{allPairs[[1]uint64]{newSortedPairs(s.Pipeline, 1, l, l.unpackOneWord), packOneWord}}
	}
	return &allPairs[[2]uint64]{newSortedPairs(s.Pipeline, 1, halves, unpackEdits), packEdits}
}

// add adds the pair of a probe's record and an indexed one's.
func (l *allPairs[E]) add(worker int, probe, indexed uint32, score measure.Score) error {
	score.ProbeInside = score.ProbeInside != (probe > indexed)
	return l.Entries.Add(worker, l.pack(l.inOrder(probe, indexed), score))
}

func (l *allPairs[E]) addPair(worker int, x, y *store.Sequence, score measure.Score) error {
	return l.Store.EachCopy(worker, x, func(a uint32) error {
		return l.Store.EachCopy(worker, y, func(b uint32) error { return l.add(worker, a, b, score) })
	})
}

func (l *allPairs[E]) addCopies(ctx context.Context, worker int, seq *store.Sequence, score measure.Score) error {
	return l.Store.EachCopy(worker, seq, func(a uint32) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return l.Store.EachCopy(worker, seq, func(b uint32) error {
			if b <= a {
				return nil
			}
			return l.add(worker, a, b, score)
		})
	})
}

func (l *allPairs[E]) finish(context.Context, store.Range) (pairList, error) {
	return l.sortedPairs, nil
}

// oneWordPairs are those of the largest results. Handing a score from call to call
// would cost as much as sorting its pair.
type oneWordPairs struct{ allPairs[[1]uint64] }

func (l *oneWordPairs) addPair(worker int, x, y *store.Sequence, score measure.Score) error {
	if x.Copies == 1 && y.Copies == 1 {
		return l.Entries.Add(worker, [1]uint64{l.inOrder(x.Record, y.Record) | editBits(score.Edits, score.Reverse)})
	}
	return l.allPairs.addPair(worker, x, y, score)
}
