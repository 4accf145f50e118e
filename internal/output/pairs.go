// Package output writes results: the rows of each format, a run's figures, and
// its HTML report.
//
// Rows come by the million, so encoders append to a buffer without fmt or
// floating-point formatting. Each has scratch memory and serves one goroutine.
package output

import (
	"math"
	"sync/atomic"

	"seqjoin/join"
)

// A PairFormat is a way to write a join's rows.
type PairFormat string

// The formats of pairs.
const (
	PairTSV PairFormat = "tsv"
	ABC     PairFormat = "abc"    // MCL's edges
	PAF     PairFormat = "paf"    // minimap2's, with A as the query
	BLAST6  PairFormat = "blast6" // BLAST's table, with A as the query
)

// PairFormats lists the formats of pairs.
func PairFormats() []PairFormat { return []PairFormat{PairTSV, ABC, PAF, BLAST6} }

// Aligns reports whether the format needs the records' letters.
func (f PairFormat) Aligns() bool { return f == PAF || f == BLAST6 }

// A PairEncoder appends a pair's row to dst.
type PairEncoder = func(dst []byte, p *join.Pair) []byte

// A PairLayout is a format and the facts of the run that shape its columns.
type PairLayout struct {
	Format PairFormat
	Comparison
	Jaccard bool // the measure is not an edit distance
	Strand  bool // both strands were compared

	comments atomic.Int64 // rows of ABC that start with '#'
}

// Header returns the row of column names, or "" if the format's readers take none.
func (l *PairLayout) Header() string {
	switch {
	case l.Format == BLAST6:
		return "qseqid\tsseqid\tpident\tlength\tmismatch\tgapopen\tqstart\tqend\tsstart\tsend\tevalue\tbitscore\n"
	case l.Format != PairTSV:
		return ""
	case l.Jaccard:
		return "id_a\tid_b\tjaccard\tlen_a\tlen_b\n"
	}
	names := "id_a\tid_b\tedits\tdistance\tlen_a\tlen_b"
	if l.Strand {
		names += "\tstrand"
	}
	if l.Contain {
		names += "\tstart\tend"
	}
	return names + "\n"
}

// NewEncoder returns an encoder of the layout's rows.
func (l *PairLayout) NewEncoder() PairEncoder {
	switch {
	case l.Format == ABC:
		return l.appendABC
	case l.Format == PAF:
		return newAligner(l.Comparison).appendPAF
	case l.Format == BLAST6:
		return newAligner(l.Comparison).appendBLAST6
	case l.Jaccard:
		return appendJaccardRow
	}
	return (&editRows{Comparison: l.Comparison, strand: l.Strand}).appendRow
}

// Warnings returns, after the last row, what would mislead a reader of the rows.
func (l *PairLayout) Warnings() []string {
	if n := l.comments.Load(); n > 0 {
		return []string{"the first ID of " + counted(n, "row") + " starts with #, so MCL will skip it as a comment: rename those records, or add -file-ids"}
	}
	return nil
}

func appendIDs(dst, first, second []byte) []byte {
	return append(append(append(dst, first...), '\t'), second...)
}

// editRows encodes the TSV of an edit distance. The largest results are of short
// sequences, whose edits and lengths take so few values that their text is kept.
type editRows struct {
	Comparison
	strand bool
	recent [1 << recentBits]editColumns
}

const recentBits = 11 // several times the combinations that receptors have, and still in the L2 cache

// editColumns are the text from edits to len_b, for lengths of one byte.
type editColumns struct {
	key  uint32 // edits, len_a and len_b, a byte each; 0 while unused
	size uint32
	text [24]byte
}

func (e *editRows) appendRow(dst []byte, p *join.Pair) []byte {
	dst = appendIDs(dst, p.A.ID, p.B.ID)
	if p.Edits|p.A.Length|p.B.Length > math.MaxUint8 {
		dst = e.appendColumns(dst, p)
	} else {
		const goldenRatio = 0x9e3779b1 // spreads near keys over the high bits
		key := uint32(p.Edits<<16 | p.A.Length<<8 | p.B.Length)
		kept := &e.recent[key*goldenRatio>>(32-recentBits)]
		if kept.key != key {
			kept.key, kept.size = key, uint32(len(e.appendColumns(kept.text[:0], p)))
		}
		dst = append(dst, kept.text[:kept.size]...)
	}
	if e.strand {
		dst = append(dst, '\t', strandSign(p.Reverse))
	}
	if e.Contain {
		dst = appendFields(dst, p.Start, p.End)
	}
	return append(dst, '\n')
}

func (e *editRows) appendColumns(dst []byte, p *join.Pair) []byte {
	return appendFields(e.appendDistance(dst, p.Edits, p.A.Length, p.B.Length), p.A.Length, p.B.Length)
}

func appendJaccardRow(dst []byte, p *join.Pair) []byte {
	dst = appendShare(append(appendIDs(dst, p.A.ID, p.B.ID), '\t'), p.Shared, p.Union)
	return append(appendFields(dst, p.A.Length, p.B.Length), '\n')
}

// appendABC writes the Jaccard similarity, or one minus the distance.
func (l *PairLayout) appendABC(dst []byte, p *join.Pair) []byte {
	if startsComment(p.A.ID) {
		l.comments.Add(1)
	}
	alike, whole := p.Shared, p.Union
	if whole == 0 {
		whole = l.baseLength(p.A.Length, p.B.Length)
		alike = whole - p.Edits
	}
	return append(appendShare(append(appendIDs(dst, p.A.ID, p.B.ID), '\t'), alike, whole), '\n')
}

func startsComment(field []byte) bool { return len(field) > 0 && field[0] == '#' }

func strandSign(reverse bool) byte {
	if reverse {
		return '-'
	}
	return '+'
}
