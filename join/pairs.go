package join

import (
	"context"
	"io"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/job"
)

// A pairList sorts pairs, each packed into as few words as its measure needs.
type pairList interface {
	// add takes A's record above B's, and a score for which A is the probe.
	add(worker int, records uint64, score measure.Score) error
	len() int64
	// eachRecord calls do with both records of every pair, on all workers at once.
	eachRecord(ctx context.Context, do func(record uint32)) error
	each(ctx context.Context, do func(*Pair) error) error
	write(ctx context.Context, w io.Writer, newEncoder func() func([]byte, *Pair) []byte) error
	close()
}

// The first word of an entry is the two records' numbers, and the rest is the score.

func packEdits(records uint64, s measure.Score) [2]uint64 {
	return [2]uint64{records, uint64(s.Edits)<<1 | bit(s.Reverse)}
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
	pack   func(records uint64, score measure.Score) E
	unpack func(*Pair, E)
}

func newSortedPairs[E shuffle.Entry](p *pipeline.Pipeline, pack func(uint64, measure.Score) E, unpack func(*Pair, E)) pairList {
	s := &sortedPairs[E]{pack: pack, unpack: unpack}
	s.Rows = pipeline.Rows[E, Pair]{
		Pipeline: p, Entries: pipeline.NewSorter[E](p, 1), NewDecoder: s.decoder,
		Scattered: func(e E) uint32 { return uint32(e[0]) },
	}
	return s
}

func (s *sortedPairs[E]) add(worker int, records uint64, score measure.Score) error {
	return s.Entries.Add(worker, s.pack(records, score))
}

func (s *sortedPairs[E]) len() int64 { return s.Entries.Len() }

func (s *sortedPairs[E]) close() { s.Entries.Close() }

func (s *sortedPairs[E]) each(ctx context.Context, do func(*Pair) error) error {
	return s.Each(ctx, do)
}

func (s *sortedPairs[E]) write(ctx context.Context, w io.Writer, newEncoder func() func([]byte, *Pair) []byte) error {
	return s.Write(ctx, w, newEncoder)
}

func (s *sortedPairs[E]) eachRecord(ctx context.Context, do func(record uint32)) error {
	return s.Entries.Parts(ctx, s.Workers(), func(_ context.Context, _ int, part shuffle.Part[E]) error {
		for _, entry := range part.Entries {
			do(uint32(entry[0] >> 32))
			do(uint32(entry[0]))
		}
		return nil
	})
}

func (s *sortedPairs[E]) decoder(worker int) func(E) (*Pair, error) {
	as, bs := s.Store.RecordReader(worker), s.Store.RecordReader(worker)
	pair := &Pair{A: job.Record{Number: -1}}
	return func(entry E) (*Pair, error) {
		a, b := uint32(entry[0]>>32), uint32(entry[0])
		if pair.A.Number != int64(a) {
			if err := as.Read(&pair.A, a); err != nil {
				return nil, err
			}
		}
		s.unpack(pair, entry)
		return pair, bs.Read(&pair.B, b)
	}
}
