package pipeline

import (
	"context"
	"errors"
	"math"

	"seqjoin/fasta"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
)

// A Sieve is the filter alone, for a few indexed sequences and probes that are
// not in the store. It does not tell groups apart.
type Sieve struct {
	measure measure.Measure
	arena   *offheap.Arena
	blocks  []*block
	probers []prober // one a worker
}

// NewSieve indexes all of a small range at once.
func (p *Pipeline) NewSieve(ctx context.Context, m measure.Measure, classes []scheme.Class, indexed store.Range) (_ *Sieve, err error) {
	ungrouped, err := p.Store.Rewrite(ctx, indexed, 0, nil, func(c *store.Portion) error {
		for i := range c.Sequences {
			c.Sequences[i].Group = 0
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	defer ungrouped.Close()
	sieve := &Sieve{measure: m, arena: offheap.NewArena(0), probers: make([]prober, p.Workers())}
	task, scratch := Task{Measure: m, Classes: classes, Indexed: ungrouped.All()}, make([]index.Scratch, p.Workers())
	for _, c := range task.classes() {
		var parts []part
		if err = c.makeKeyers(p.Workers()); err == nil {
			parts, err = p.cutParts(ctx, c, math.MaxInt)
		}
		for err == nil && len(parts) > 0 {
			n, _ := p.cutBlock(c, parts, math.MaxInt)
			b := &block{class: c, arena: sieve.arena}
			err = work.Stages(ctx, func(ctx context.Context) error { return p.loadBlock(ctx, b, parts[:n], scratch) })
			sieve.blocks, parts = append(sieve.blocks, b), parts[n:]
		}
		if err != nil {
			sieve.Close()
			return nil, err
		}
	}
	return sieve, nil
}

var errPassed = errors.New("the probe has a candidate")

func stopAtFirst(rows []uint32, _ measure.Strand, _ []index.Diagonals) error {
	if len(rows) > 0 {
		return errPassed
	}
	return nil
}

// Passes tells whether a sequence may be similar to any indexed one.
func (s *Sieve) Passes(worker int, letters []byte) bool {
	w, p := &s.probers[worker], probe{letters: letters}
	w.worker = worker
	shortest, longest := s.measure.Partners(len(letters))
	for _, b := range s.blocks {
		first, last := int(b.sequences[0].Length), int(b.sequences[b.Len()-1].Length)
		if first > longest || last < shortest {
			continue
		}
		if s.measure.Directed() && last >= len(letters) { // it may lie in a row, which no index shows
			return true
		}
		if p.rows = b.rowsFor(len(letters)); p.rows.Len() == 0 || b.index == nil || !b.class.Probes.Has(letters) {
			continue
		}
		p.reach = s.measure.Reach(len(letters))
		if s.measure.Reverses() && p.reversed == nil {
			w.reversed = fasta.ReverseComplement(w.reversed[:0], letters)
			p.reversed = w.reversed
		}
		if w.filter(b, &p, stopAtFirst) != nil {
			return true
		}
	}
	return false
}

// Close frees the sieve.
func (s *Sieve) Close() { s.arena.Free() }
