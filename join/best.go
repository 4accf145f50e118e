package join

import (
	"context"
	"errors"
	"math"
	"math/bits"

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

// A ranked entry is a partner or a claim. A claim has the greatest distance, and
// its record in the partner's place.
//
//	word 0            word 1                  word 2   word 3
//	| record | distance, 64 bits | partner |  score  |  place  |
type ranked [4]uint64

const (
	claimDistance = math.MaxUint64
	ownCopy       = 1 << 63 // marks the score of a sequence with itself
)

func newRanked(record uint32, distance uint64, partner uint32) ranked {
	return ranked{uint64(record)<<32 | distance>>32, distance<<32 | uint64(partner)}
}

func (e *ranked) record() uint32   { return uint32(e[0] >> 32) }
func (e *ranked) distance() uint64 { return e[0]<<32 | e[1]>>32 }
func (e *ranked) partner() uint32  { return uint32(e[1]) }

// fraction returns part/whole in 63 binary places. Two unequal fractions of 31-bit
// numbers differ by 2^-62 at least, so this orders them exactly.
func fraction(part, whole int32) uint64 {
	quotient, _ := bits.Div64(uint64(part)>>1, uint64(part)<<63, uint64(whole))
	return quotient
}

// nearest collects the nearest partners of the first collection's records.
type nearest struct {
	*search
	byEdits measure.ByEdits // the measure, unless that is Jaccard
	most    int
	records uint32 // of the first collection
	entries *shuffle.Sorter[ranked]
	bounds  bounds
}

// A job has two sorters at a time: that of nearest, and the result's.
const bestSorters = 2

func (s *search) newNearest(bounds bounds) *nearest {
	byEdits, _ := s.measure.(measure.ByEdits)
	return &nearest{
		search: s, byEdits: byEdits, most: s.mostPartners(), records: uint32(s.firstRecords()),
		entries: pipeline.NewSorter[ranked](s.Pipeline, bestSorters), bounds: bounds,
	}
}

func (s *search) mostPartners() int { return min(s.options.Best, s.Store.Records()) }

func (n *nearest) addPair(worker int, probe, indexed *store.Sequence, score measure.Score) error {
	if err := n.offer(worker, probe, indexed, score); err != nil {
		return err
	}
	score.ProbeInside = !score.ProbeInside
	return n.offer(worker, indexed, probe, score)
}

func (n *nearest) addCopies(_ context.Context, worker int, seq *store.Sequence, score measure.Score) error {
	return n.offer(worker, seq, seq, score)
}

var errEnough = errors.New("no later copy is among the nearest")

// offer lists the first copies of a partner, by a score for which seq is the probe.
func (n *nearest) offer(worker int, seq, partner *store.Sequence, score measure.Score) error {
	if seq.Record >= n.records {
		return nil
	}
	distance, words := n.distance(seq, partner, score), n.pack(score)
	itself, left := seq.Record == partner.Record, n.most
	if itself { // one of them may be the record that claims
		words[0], left = words[0]|ownCopy, left+1
	}
	err := n.Store.EachCopy(worker, partner, func(record uint32) error {
		if left--; left < 0 || !itself && !n.bounds.admit(seq.Record, distance, record) {
			return errEnough
		}
		e := newRanked(seq.Record, distance, record)
		e[2], e[3] = words[0], words[1]
		return n.entries.Add(worker, e)
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func (n *nearest) distance(seq, partner *store.Sequence, score measure.Score) uint64 {
	if n.byEdits == nil {
		return fraction(score.Union-score.Shared, score.Union)
	}
	return fraction(score.Edits, int32(n.byEdits.Basis(int(seq.Length), int(partner.Length))))
}

// pack returns the last two words of an entry.
func (n *nearest) pack(score measure.Score) [2]uint64 {
	switch {
	case n.byEdits == nil:
		return [2]uint64{packJaccard(0, score)[1]}
	case n.Settings.Contain:
		placed := packPlaced(0, score)
		return [2]uint64(placed[1:])
	}
	return [2]uint64{editBits(score.Edits, score.Reverse)}
}

func (n *nearest) unpack(p *Pair, e ranked) {
	switch {
	case n.byEdits == nil:
		unpackJaccard(p, [2]uint64(e[1:]))
	case n.Settings.Contain:
		unpackPlaced(p, [3]uint64(e[1:]))
	default:
		unpackEdits(p, [2]uint64(e[1:]))
	}
}

// each calls do with the nearest partners of each record of these sequences that
// has any, one record at a time. It frees the collector.
func (n *nearest) each(ctx context.Context, sequences store.Range, do func(rows []ranked) error) error {
	defer n.entries.Close()
	err := n.Store.Each(ctx, sequences.Portions(0), func(_ context.Context, _ int, c *store.Portion) (err error) {
		for i := 0; i < len(c.Sequences) && err == nil; i++ {
			seq := &c.Sequences[i]
			err = n.Store.EachCopy(c.Worker, seq, func(record uint32) error {
				return n.entries.Add(c.Worker, newRanked(seq.Record, claimDistance, record))
			})
		}
		return err
	})
	if err != nil {
		return err
	}
	var partners, rows []ranked
	return n.entries.InOrder(ctx, func(entries []ranked) error {
		for i := range entries {
			e := &entries[i]
			if len(partners) > 0 && partners[0].record() != e.record() {
				partners = partners[:0]
			}
			if e.distance() != claimDistance {
				if len(partners) <= n.most {
					partners = append(partners, *e)
				}
			} else if rows = n.rowsFor(rows[:0], e.partner(), partners); len(rows) > 0 {
				if err := errors.Join(do(rows), ctx.Err()); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// rowsFor appends a record's own entries for the partners of its sequence.
func (n *nearest) rowsFor(rows []ranked, record uint32, partners []ranked) []ranked {
	for _, e := range partners {
		if e.partner() == record || len(rows) == n.most {
			continue
		}
		if e[2]&ownCopy != 0 && n.Settings.Contain { // the later copy lies in the earlier, as in any result
			e[2] = n.pack(measure.Score{ProbeInside: record > e.partner()})[0]
		}
		e[0], e[2] = uint64(record)<<32|e[0]&math.MaxUint32, e[2]&^ownCopy
		rows = append(rows, e)
	}
	return rows
}

func (n *nearest) finish(ctx context.Context, own store.Range) (pairList, error) {
	list := newSortedPairs(n.Pipeline, bestSorters, layout{aFrom: 32, bTo: 32, wordOfB: 1}, n.unpack)
	return list, n.each(ctx, own, func(rows []ranked) (err error) {
		for i := 0; i < len(rows) && err == nil; i++ {
			err = list.Entries.Add(0, rows[i])
		}
		return err
	})
}

func (n *nearest) close() { n.entries.Close() }
