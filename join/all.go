package join

import (
	"context"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
)

// allPairs collects every pair, each packed into as few words as its measure needs.
type allPairs[E shuffle.Entry] struct{ *sortedPairs[E] }

func (s *search) newAllPairs() collector {
	valueBits, details := s.measure.ScoreSize(s.longest())
	switch l, fits := oneWord(s.Store.Records(), valueBits); {
	case details == 2:
		return &allPairs[[4]uint64]{newSortedPairs[[4]uint64](s, 1, halves)}
	case details == 1:
		return &allPairs[[3]uint64]{newSortedPairs[[3]uint64](s, 1, halves)}
	case fits:
		return &oneWordPairs{allPairs[[1]uint64]{newSortedPairs[[1]uint64](s, 1, l)}}
	}
	return &allPairs[[2]uint64]{newSortedPairs[[2]uint64](s, 1, halves)}
}

// add adds the pair of a probe's record and an indexed one's. The earlier becomes A.
func (l *allPairs[E]) add(worker int, probe, indexed uint32, score measure.Score) error {
	score.Swapped = score.Swapped != (probe > indexed)
	var entry E
	entry[0] = l.inOrder(probe, indexed)
	return l.Entries.Add(worker, withScore(entry, l.wordOfHead, &score))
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
	if x.Copies != 1 || y.Copies != 1 {
		return l.allPairs.addPair(worker, x, y, score)
	}
	score.Swapped = score.Swapped != (x.Record > y.Record)
	return l.Entries.Add(worker, [1]uint64{l.inOrder(x.Record, y.Record) | score.Head()})
}
