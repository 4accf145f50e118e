package measure

import (
	"math"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/job"
)

// editColumns are those of a measure that counts edits.
type editColumns struct {
	*edits
	placed bool // the shorter lies on the longer, and the distance is a share of the shorter
	// newTracer is nil if the measure aligns nothing.
	newTracer func() tracer
}

// A tracer aligns two sequences whose edits are known. Its result is valid until its next call.
type tracer func(query, target []byte, edits int) []editdist.Op

// Columns implements Reported, without alignments.
func (e *edits) Columns() columns.Set { return &editColumns{edits: e} }

// Columns implements Reported.
func (e *plainEdits) Columns() columns.Set {
	return &editColumns{edits: &e.edits, newTracer: e.newTracer}
}

func (e *plainEdits) newTracer() tracer { return (&editdist.Aligner{Equality: e.codes.Equality}).Align }

func (c *editColumns) basis(p *columns.Pair) int {
	if c.placed {
		return min(p.A.Length, p.B.Length)
	}
	return max(p.A.Length, p.B.Length)
}

func (c *editColumns) PairNames() []string { return editNames(c.bothStrands, c.placed) }

func editNames(strand, placed bool) []string {
	names := []string{"edits", "distance", "len_a", "len_b"}
	if strand {
		names = append(names, "strand")
	}
	if placed {
		names = append(names, "start", "end")
	}
	return names
}

func (c *editColumns) NewPairWriter() columns.Writer {
	return &editWriter{editColumns: *c, strand: c.bothStrands}
}

func (c *editColumns) MemberNames() []string {
	if c.placed {
		return []string{"edits", "distance", "start", "end"}
	}
	return []string{"edits", "distance"}
}

func (c *editColumns) NewMemberWriter() columns.Writer {
	return columns.WriterFunc(func(dst []byte, p *columns.Pair) []byte { return c.appendPlace(c.appendDistance(dst, p), p) })
}

func (c *editColumns) appendDistance(dst []byte, p *columns.Pair) []byte {
	return columns.AppendShare(append(columns.AppendFields(dst, p.Edits), '\t'), p.Edits, c.basis(p))
}

func (c *editColumns) appendPlace(dst []byte, p *columns.Pair) []byte {
	if !c.placed {
		return dst
	}
	return columns.AppendFields(dst, p.Start, p.End)
}

// Similarity is one minus the distance.
func (c *editColumns) Similarity(p *columns.Pair) (part, whole int) {
	return c.basis(p) - p.Edits, c.basis(p)
}

func (c *editColumns) Plot(members bool) columns.Plot {
	if !members && c.threshold.Measure() == job.MeasureMaxEdits {
		return columns.Plot{Title: "Distances", Axis: "edits", Value: func(p *columns.Pair) int { return p.Edits }}
	}
	plot := columns.Plot{Title: "Distances", Axis: "edits over the longer length", Shares: true}
	if c.placed {
		plot.Axis = "edits over the shorter length"
	}
	plot.Value = func(p *columns.Pair) int { return p.Edits * columns.ShareSteps / c.basis(p) }
	return plot
}

func (c *editColumns) NewAligner() columns.Aligner {
	if c.newTracer == nil {
		return nil
	}
	return &editAligner{placed: c.placed, trace: c.newTracer()}
}

// An editWriter keeps the text that it wrote: the largest results are of short
// sequences, whose edits and lengths take few values.
type editWriter struct {
	editColumns
	strand bool
	recent [1 << recentBits]editText
}

const recentBits = 11 // several times the combinations that receptors have, and still in the L2 cache

// An editText is that from edits to len_b, for lengths of one byte.
type editText struct {
	key  uint32 // edits, len_a and len_b, a byte each; 0 while unused
	size uint32
	text [24]byte
}

func (w *editWriter) Append(dst []byte, p *columns.Pair) []byte {
	if p.Edits|p.A.Length|p.B.Length > math.MaxUint8 {
		dst = w.appendAnew(dst, p)
	} else {
		const goldenRatio = 0x9e3779b1 // spreads near keys over the high bits
		key := uint32(p.Edits<<16 | p.A.Length<<8 | p.B.Length)
		kept := &w.recent[key*goldenRatio>>(32-recentBits)]
		if kept.key != key {
			kept.key, kept.size = key, uint32(len(w.appendAnew(kept.text[:0], p)))
		}
		dst = append(dst, kept.text[:kept.size]...)
	}
	if w.strand {
		dst = append(dst, '\t', columns.StrandSign(p.Reverse))
	}
	return w.appendPlace(dst, p)
}

func (w *editWriter) appendAnew(dst []byte, p *columns.Pair) []byte {
	return columns.AppendFields(w.appendDistance(dst, p), p.A.Length, p.B.Length)
}

type editAligner struct {
	placed     bool
	trace      tracer
	complement []byte
}

func (al *editAligner) Align(p *columns.Pair) columns.Alignment {
	a := columns.Alignment{Query: columns.Span{End: p.A.Length}, Target: columns.Span{End: p.B.Length}}
	switch place := (columns.Span{Start: p.Start - 1, End: p.End}); {
	case al.placed && p.AInB:
		a.Target = place
	case al.placed:
		a.Query = place
	}
	query, target := p.A.Letters[a.Query.Start:a.Query.End], p.B.Letters[a.Target.Start:a.Target.End]
	if p.Reverse {
		al.complement = fasta.ReverseComplement(al.complement[:0], query)
		query = al.complement
	}
	a.Ops = al.trace(query, target, p.Edits)
	return a
}

// AppendSignificance appends VSEARCH's two values: edits have no e-value or score.
func (*editAligner) AppendSignificance(dst []byte, _ *columns.Pair) []byte {
	return append(dst, "\t-1\t0"...)
}
