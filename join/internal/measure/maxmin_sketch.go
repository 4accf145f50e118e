package measure

import (
	"context"
	"encoding/binary"

	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/sketch"
)

// SketchAll returns a view of those sequences of r that have a k-mer, whose
// letters are their sketches, on the tape.
func (m *MaxMin) SketchAll(ctx context.Context, s *store.Store, r store.Range, tape *shuffle.Tape) (*store.View, error) {
	writers := make([]sketchWriter, s.Pool.Workers())
	for i := range writers {
		writers[i] = sketchWriter{MaxMin: m, maker: sketch.NewMinMax(m.MinMaxOptions),
			extremes: make([]sketch.Extremes, m.Hashes/(1+oneIf(m.Kind == SketchHalf)))}
	}
	return s.Rewrite(ctx, r, m.SketchBytes(), tape, func(c *store.Portion) error { return writers[c.Worker].write(c, tape) })
}

type sketchWriter struct {
	*MaxMin
	maker    *sketch.MinMax
	extremes []sketch.Extremes
	sketches []byte
}

func (w *sketchWriter) write(c *store.Portion, tape *shuffle.Tape) error {
	if err := c.LoadLetters(); err != nil {
		return err
	}
	kept, sketches := c.Sequences[:0], w.sketches[:0]
	for i, letters := range c.Letters {
		if !w.maker.Sketch(w.extremes, letters) {
			continue
		}
		kept = append(kept, c.Sequences[i])
		for _, e := range w.extremes {
			sketches = binary.LittleEndian.AppendUint32(sketches, e.Min)
			if w.Kind != SketchMin {
				sketches = binary.LittleEndian.AppendUint32(sketches, e.Max)
			}
		}
	}
	c.Sequences, w.sketches = kept, sketches
	start, err := tape.Append(sketches)
	for i := range kept {
		kept[i].Offset, kept[i].Length = start+int64(i*w.SketchBytes()), uint32(w.SketchBytes())
	}
	return err
}
