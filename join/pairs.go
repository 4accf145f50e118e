package join

import (
	"context"
	"io"
	"math/bits"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/job"
)

// A pairList is sorted pairs, however they are packed.
type pairList interface {
	len() int64
	// eachPacked calls do with every pair's records and the two words that hold them, on all workers at once.
	eachPacked(ctx context.Context, do func(a, b uint32, words [2]uint64)) error
	each(ctx context.Context, do func(*Pair) error) error
	write(ctx context.Context, w io.Writer, newEncoder func() func([]byte, *Pair) []byte) error
	close()
}

// A layout says where an entry has its records: A's is its first word from a bit
// upwards, and B's lies in one word between two bits.
type layout struct {
	aFrom, bFrom, bTo uint
	wordOfB           int
}

// In halves, the first word is the two records, and the rest is the score.
var halves = layout{aFrom: 32, bTo: 32}

func (l *layout) a(word uint64) uint32 { return uint32(word >> (l.aFrom % 64)) }
func (l *layout) b(word uint64) uint32 { return uint32(word & (1<<(l.bTo%64) - 1) >> (l.bFrom % 64)) }

// inOrder puts the earlier of two records in A's place, and the other in B's.
func (l *layout) inOrder(x, y uint32) uint64 {
	return uint64(min(x, y))<<(l.aFrom%64) | uint64(max(x, y))<<(l.bFrom%64)
}

// oneWord returns a layout with room for edits and a strand below the records, if
// they all fit one word. That halves the memory and the sorting of most results.
func oneWord(records, mostEdits int) (l layout, fits bool) {
	recordBits, scoreBits := uint(bits.Len(uint(records))), uint(bits.Len(uint(mostEdits))+1)
	return layout{aFrom: scoreBits + recordBits, bFrom: scoreBits, bTo: scoreBits + recordBits}, scoreBits+2*recordBits <= 64
}

func packOneWord(records uint64, s measure.Score) [1]uint64 {
	return [1]uint64{records | editBits(s.Edits, s.Reverse)}
}

func (l *layout) unpackOneWord(p *Pair, e [1]uint64) {
	unpackEdits(p, [2]uint64{1: e[0] & (1<<(l.bFrom%64) - 1)})
}

func editBits(edits int32, reverse bool) uint64 { return uint64(edits)<<1 | bit(reverse) }

func packEdits(records uint64, s measure.Score) [2]uint64 {
	return [2]uint64{records, editBits(s.Edits, s.Reverse)}
}

func unpackEdits(p *Pair, e [2]uint64) { p.Edits, p.Reverse = int(e[1]>>1), e[1]&1 != 0 }

func packJaccard(records uint64, s measure.Score) [2]uint64 {
	return [2]uint64{records, uint64(s.Shared)<<32 | uint64(s.Union)}
}

func unpackJaccard(p *Pair, e [2]uint64) { p.Shared, p.Union = int(e[1]>>32), int(uint32(e[1])) }

func packPlaced(records uint64, s measure.Score) [3]uint64 {
	return [3]uint64{records, uint64(s.Edits)<<2 | bit(s.Reverse)<<1 | bit(s.ProbeInside), uint64(s.Start)<<32 | uint64(s.End)}
}

func unpackPlaced(p *Pair, e [3]uint64) {
	p.Edits, p.Reverse, p.AInB = int(e[1]>>2), e[1]&2 != 0, e[1]&1 != 0
	p.Start, p.End = int(e[2]>>32)+1, int(uint32(e[2]))
}

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

type sortedPairs[E shuffle.Entry] struct {
	pipeline.Rows[E, Pair]
	layout
	unpack func(*Pair, E)
}

// newSortedPairs takes one of so many shares of the memory for results.
func newSortedPairs[E shuffle.Entry](p *pipeline.Pipeline, shares int, l layout, unpack func(*Pair, E)) *sortedPairs[E] {
	s := &sortedPairs[E]{layout: l, unpack: unpack}
	s.Rows = pipeline.Rows[E, Pair]{
		Pipeline: p, Entries: pipeline.NewSorter[E](p, shares), NewDecoder: s.decoder,
		Scattered: func(e E) uint32 { return l.b(e[l.wordOfB]) },
	}
	return s
}

func (s *sortedPairs[E]) len() int64 { return s.Entries.Len() }

func (s *sortedPairs[E]) close() { s.Entries.Close() }

func (s *sortedPairs[E]) each(ctx context.Context, do func(*Pair) error) error {
	return s.Each(ctx, do)
}

func (s *sortedPairs[E]) write(ctx context.Context, w io.Writer, newEncoder func() func([]byte, *Pair) []byte) error {
	return s.Write(ctx, w, newEncoder)
}

func (s *sortedPairs[E]) eachPacked(ctx context.Context, do func(a, b uint32, words [2]uint64)) error {
	return s.Entries.Parts(ctx, func(_ context.Context, _ int, part shuffle.Part[E]) error {
		for _, entry := range part.Entries {
			do(s.a(entry[0]), s.b(entry[s.wordOfB]), [2]uint64{entry[0], entry[s.wordOfB]})
		}
		return nil
	})
}

func (s *sortedPairs[E]) decoder(worker int) func(E) (*Pair, error) {
	as, bs := s.Store.RecordReader(worker), s.Store.RecordReader(worker)
	pair := &Pair{A: job.Record{Number: -1}}
	return func(entry E) (*Pair, error) {
		a, b := s.a(entry[0]), s.b(entry[s.wordOfB])
		if pair.A.Number != int64(a) {
			if err := as.Read(&pair.A, a); err != nil {
				return nil, err
			}
		}
		s.unpack(pair, entry)
		return pair, bs.Read(&pair.B, b)
	}
}
