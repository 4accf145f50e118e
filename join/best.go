package join

import (
	"context"
	"errors"
	"math"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
)

// Options.Best keeps the N nearest partners of each record. A heap for each record
// would not fit the memory, so partners are sorted like any result, by record and
// then by distance, and each record's first N are taken.
//
// All copies of a sequence have the same partners, and only its first N copies can
// be among anyone's nearest. So partners are listed once for a sequence, under its
// first record. After them comes a claim from each record that wants those rows.

// A rank starts the entry of a partner or a claim, and a partner's score follows it.
// A claim has the greatest distance, and its record in the partner's place.
//
//	word 0            word 1
//	| record | distance, 64 bits | partner |
type rank [2]uint64

// A rankedEntry has room for a rank and a score.
type rankedEntry interface {
	[3]uint64 | [4]uint64 | [5]uint64
}

var rankedLayout = layout{aFrom: 32, bTo: 32, wordOfB: 1, wordOfHead: 2, headBits: 64}

const (
	claimDistance = math.MaxUint64
	ownCopy       = measure.FreeBit // marks the score of a sequence with itself
)

func newRanked[E rankedEntry](record uint32, distance uint64, partner uint32) (e E) {
	e[0], e[1] = uint64(record)<<32|distance>>32, distance<<32|uint64(partner)
	return e
}

func rankOf[E rankedEntry](e E) rank { return rank{e[0], e[1]} }

func (r rank) record() uint32   { return uint32(r[0] >> 32) }
func (r rank) distance() uint64 { return r[0]<<32 | r[1]>>32 }
func (r rank) partner() uint32  { return uint32(r[1]) }

// A nearestCollector collects the nearest partners of the first collection's records.
type nearestCollector interface {
	collector
	// offer lists the first copies of a partner, by a score for which seq is the probe.
	offer(worker int, seq, partner *store.Sequence, score measure.Score) error
	// eachFarthest takes the place of finish. For each record of these sequences
	// that has partners, it tells how many of them are kept, and the last of those.
	eachFarthest(ctx context.Context, sequences store.Range, do func(kept int, farthest rank)) error
}

type nearest[E rankedEntry] struct {
	*search
	most    int
	records uint32 // of the first collection
	entries *shuffle.Sorter[E]
	bounds  bounds
}

// A job has two sorters at a time: that of nearest, and the result's.
const bestSorters = 2

func (s *search) newNearest(b bounds) nearestCollector {
	switch _, details := s.measure.ScoreSize(s.longest()); details {
	case 0:
		return nearestIn[[3]uint64](s, b)
	case 1:
		return nearestIn[[4]uint64](s, b)
	}
	return nearestIn[[5]uint64](s, b)
}

func nearestIn[E rankedEntry](s *search, b bounds) *nearest[E] {
	return &nearest[E]{
		search: s, most: s.mostPartners(), records: uint32(s.firstRecords()),
		entries: pipeline.NewSorter[E](s.Pipeline, bestSorters), bounds: b,
	}
}

func (s *search) mostPartners() int { return min(s.options.Best, s.Store.Records()) }

func (n *nearest[E]) addPair(worker int, probe, indexed *store.Sequence, score measure.Score) error {
	if err := n.offer(worker, probe, indexed, score); err != nil {
		return err
	}
	score.Swapped = !score.Swapped
	return n.offer(worker, indexed, probe, score)
}

func (n *nearest[E]) addCopies(_ context.Context, worker int, seq *store.Sequence, score measure.Score) error {
	return n.offer(worker, seq, seq, score)
}

var errEnough = errors.New("no later copy is among the nearest")

func (n *nearest[E]) offer(worker int, seq, partner *store.Sequence, score measure.Score) error {
	if seq.Record >= n.records {
		return nil
	}
	distance := n.measure.Distance(score, int(seq.Length), int(partner.Length))
	itself, left := seq.Record == partner.Record, n.most
	if itself { // one of them may be the record that claims
		left++
	}
	err := n.Store.EachCopy(worker, partner, func(record uint32) error {
		left--
		if left < 0 || !itself && !n.bounds.admit(seq.Record, distance, record) {
			return errEnough
		}
		e := withScore(newRanked[E](seq.Record, distance, record), rankedLayout.wordOfHead, &score)
		if itself {
			e[rankedLayout.wordOfHead] |= ownCopy
		}
		return n.entries.Add(worker, e)
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// each calls do with the nearest partners of each record of these sequences that
// has any, one record at a time. It frees the collector.
func (n *nearest[E]) each(ctx context.Context, sequences store.Range, do func(rows []E) error) error {
	defer n.entries.Close()
	if err := n.addClaims(ctx, sequences); err != nil {
		return err
	}
	var partners, rows []E
	return n.entries.InOrder(ctx, func(entries []E) error {
		for _, e := range entries {
			r := rankOf(e)
			if len(partners) > 0 && rankOf(partners[0]).record() != r.record() {
				partners = partners[:0]
			}
			if r.distance() != claimDistance {
				if len(partners) <= n.most {
					partners = append(partners, e)
				}
				continue
			}
			rows = n.rowsFor(rows[:0], r.partner(), partners)
			if len(rows) == 0 {
				continue
			}
			if err := errors.Join(do(rows), ctx.Err()); err != nil {
				return err
			}
		}
		return nil
	})
}

func (n *nearest[E]) addClaims(ctx context.Context, sequences store.Range) error {
	return n.Store.Each(ctx, sequences.Portions(0), func(_ context.Context, _ int, c *store.Portion) (err error) {
		for i := 0; i < len(c.Sequences) && err == nil; i++ {
			seq := &c.Sequences[i]
			err = n.Store.EachCopy(c.Worker, seq, func(record uint32) error {
				return n.entries.Add(c.Worker, newRanked[E](seq.Record, claimDistance, record))
			})
		}
		return err
	})
}

// rowsFor appends a record's own entries for the partners of its sequence.
func (n *nearest[E]) rowsFor(rows []E, record uint32, partners []E) []E {
	for _, e := range partners {
		partner := rankOf(e).partner()
		if partner == record || len(rows) == n.most {
			continue
		}
		if head := &e[rankedLayout.wordOfHead]; *head&ownCopy != 0 {
			var score measure.Score
			score.SetHead(*head)
			score.Swapped = record > partner // the earlier copy is the probe, as in any result
			*head = score.Head()
		}
		e[0] = uint64(record)<<32 | e[0]&math.MaxUint32
		rows = append(rows, e)
	}
	return rows
}

func (n *nearest[E]) finish(ctx context.Context, own store.Range) (pairList, error) {
	list := newSortedPairs[E](n.search, bestSorters, rankedLayout)
	return list, n.each(ctx, own, func(rows []E) (err error) {
		for i := 0; i < len(rows) && err == nil; i++ {
			err = list.Entries.Add(0, rows[i])
		}
		return err
	})
}

func (n *nearest[E]) eachFarthest(ctx context.Context, sequences store.Range, do func(kept int, farthest rank)) error {
	return n.each(ctx, sequences, func(rows []E) error {
		do(len(rows), rankOf(rows[len(rows)-1]))
		return nil
	})
}

func (n *nearest[E]) close() { n.entries.Close() }
