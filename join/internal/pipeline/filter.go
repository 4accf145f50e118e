package pipeline

import (
	"slices"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
)

// A probe is a sequence whose candidates in a block are wanted.
type probe struct {
	place             int // in its portion
	letters, reversed []byte
	stored            []index.Key // if the class has stored keys
	group             uint64
	rows              index.Rows
	reach             int
	sketch            []uint64 // of its letters, if the block has that already
}

// A taker takes a probe's candidates. Diagonals is nil if they may lie anywhere.
type taker func(rows []uint32, strand measure.Strand, diagonals []index.Diagonals) error

// A filterer asks indexes for candidates, and prunes them by their sketches. It
// serves one worker.
type filterer struct {
	worker     int
	candidates int64

	block  *block
	take   taker
	found  index.Found // its own method, bound once
	asked  index.Probe
	strand measure.Strand

	sketch    []uint64 // of the strand asked about; nil until a candidate needs it
	ownSketch []uint64
	ownKeys   []index.Key
	onEither  []uint32 // the candidates of both strands
}

// filter passes on the rows that are worth verifying against a probe.
func (f *filterer) filter(b *block, p *probe, take taker) error {
	f.block, f.take = b, take
	if f.found == nil {
		f.found = f.prune
	}
	f.asked.Group, f.asked.Rows, f.asked.Reach, f.onEither = p.group, p.rows, p.reach, f.onEither[:0]
	forward, reverse := splitStrands(p.stored)
	if err := f.ask(measure.Forward, p.letters, forward, p.sketch); err != nil || !f.asksTwice() {
		return err
	}
	once := len(f.onEither)
	if err := f.ask(measure.Reverse, p.reversed, reverse, nil); err != nil || len(f.onEither) == 0 {
		return err
	}
	if all := len(f.onEither); once > 0 && all > once {
		slices.Sort(f.onEither)
		f.onEither = slices.Compact(f.onEither)
		f.candidates -= int64(all - len(f.onEither))
	}
	return take(f.onEither, measure.Anywhere, nil)
}

func (f *filterer) asksTwice() bool {
	return f.block.class.measure.Reverses() && f.block.class.Filter.Probing() != index.ByLength
}

func (f *filterer) ask(strand measure.Strand, letters []byte, keys []index.Key, sketch []uint64) error {
	if c := f.block.class; c.keys == nil && c.Filter.Probing() == index.ByKeys {
		f.ownKeys = c.toolsOf(f.worker).probeKeys.of(f.ownKeys[:0], letters, f.asked.Group)
		keys = f.ownKeys
	}
	f.strand, f.sketch, f.asked.Letters, f.asked.Keys = strand, sketch, letters, keys
	return f.block.index.Match(f.worker, &f.asked, f.found)
}

// prune takes what the index has found.
func (f *filterer) prune(rows []uint32, diagonals []index.Diagonals) error {
	f.candidates += int64(len(rows))
	if diagonals != nil {
		return f.take(rows, f.strand, diagonals)
	}
	if f.block.class.Sketch.Words > 0 {
		rows = f.compareSketches(rows)
	}
	if f.asksTwice() {
		f.onEither = append(f.onEither, rows...)
		return nil
	}
	return f.take(rows, measure.Anywhere, nil)
}

func (f *filterer) compareSketches(rows []uint32) []uint32 {
	b := f.block
	sketcher, words := b.class.toolsOf(f.worker).sketcher, b.class.Sketch.Words
	if f.sketch == nil {
		f.ownSketch = slices.Grow(f.ownSketch[:0], words)[:words]
		f.sketch = f.ownSketch
		sketcher.Sketch(f.sketch, f.asked.Letters)
	}
	return sketcher.Prune(rows, b.sketches, f.sketch)
}
