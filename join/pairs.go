package join

import (
	"context"
	"io"
	"math"
	"math/bits"

	"seqjoin/internal/columns"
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

// A layout says where an entry has its records and its score. A's record is its first
// word from a bit upwards, and B's lies in one word between two bits. The score's head
// is the low bits of one word, and its details fill the words after that.
type layout struct {
	aFrom, bFrom, bTo   uint
	wordOfB, wordOfHead int
	headBits            uint
}

// In halves, the first word is the two records, and the rest is the score.
var halves = layout{aFrom: 32, bTo: 32, wordOfHead: 1, headBits: 64}

func (l *layout) a(word uint64) uint32 { return uint32(word >> (l.aFrom % 64)) }
func (l *layout) b(word uint64) uint32 { return uint32(word & (1<<(l.bTo%64) - 1) >> (l.bFrom % 64)) }

// inOrder puts the earlier of two records in A's place, and the other in B's.
func (l *layout) inOrder(x, y uint32) uint64 {
	return uint64(min(x, y))<<(l.aFrom%64) | uint64(max(x, y))<<(l.bFrom%64)
}

// oneWord returns a layout with room for a score's head below the records, if they
// all fit one word. That halves the memory and the sorting of most results.
func oneWord(records, valueBits int) (l layout, fits bool) {
	recordBits, headBits := uint(bits.Len(uint(records))), uint(valueBits+measure.FlagBits)
	l = layout{aFrom: headBits + recordBits, bFrom: headBits, bTo: headBits + recordBits, headBits: headBits}
	return l, headBits+2*recordBits <= 64
}

// withScore packs a score into an entry.
func withScore[E shuffle.Entry](entry E, wordOfHead int, score *measure.Score) E {
	entry[wordOfHead] |= score.Head()
	for word := wordOfHead + 1; word < len(entry); word++ {
		entry[word] = score.Details[word-wordOfHead-1]
	}
	return entry
}

// readScore is the reverse of withScore.
func readScore[E shuffle.Entry](score *measure.Score, entry E, l *layout) {
	score.SetHead(entry[l.wordOfHead] & (math.MaxUint64 >> ((64 - l.headBits) % 64)))
	for word := l.wordOfHead + 1; word < len(entry); word++ {
		score.Details[word-l.wordOfHead-1] = entry[word]
	}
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
	measure measure.Reported
}

// newSortedPairs divides the memory for results into shares, and takes one.
func newSortedPairs[E shuffle.Entry](search *search, shares int, l layout) *sortedPairs[E] {
	p, s := search.Pipeline, &sortedPairs[E]{layout: l, measure: search.measure}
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
	pair, score := &Pair{A: job.Record{Number: -1}}, new(measure.Score)
	return func(entry E) (*Pair, error) {
		a, b := s.a(entry[0]), s.b(entry[s.wordOfB])
		if pair.A.Number != int64(a) {
			if err := as.Read(&pair.A, a); err != nil {
				return nil, err
			}
		}
		err := bs.Read(&pair.B, b)
		readScore(score, entry, &s.layout)
		s.measure.Describe((*columns.Pair)(pair), score)
		return pair, err
	}
}
