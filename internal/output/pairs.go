// Package output writes results: the rows of each format, a run's figures, and
// its HTML report.
//
// Rows come by the million, so encoders append to a buffer without fmt or
// floating-point formatting. Each has scratch memory and serves one goroutine.
package output

import (
	"sync/atomic"

	"seqjoin/internal/columns"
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

// A PairLayout is a format and the columns of the run's measure.
type PairLayout struct {
	Format  PairFormat
	Columns columns.Set

	comments atomic.Int64 // rows of ABC that start with '#'
}

// Header returns the row of column names, or "" if the format's readers take none.
func (l *PairLayout) Header() string {
	switch l.Format {
	case BLAST6:
		return "qseqid\tsseqid\tpident\tlength\tmismatch\tgapopen\tqstart\tqend\tsstart\tsend\tevalue\tbitscore\n"
	case PairTSV:
		return headerOf("id_a", "id_b", l.Columns.PairNames())
	}
	return ""
}

// NewEncoder returns an encoder of the layout's rows.
func (l *PairLayout) NewEncoder() PairEncoder {
	switch l.Format {
	case ABC:
		return l.appendABC
	case PAF:
		return (&aligner{Aligner: l.Columns.NewAligner()}).appendPAF
	case BLAST6:
		return (&aligner{Aligner: l.Columns.NewAligner()}).appendBLAST6
	}
	fields := l.Columns.NewPairWriter()
	return func(dst []byte, p *join.Pair) []byte {
		return append(fields.Append(appendIDs(dst, p.A.ID, p.B.ID), (*columns.Pair)(p)), '\n')
	}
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

func (l *PairLayout) appendABC(dst []byte, p *join.Pair) []byte {
	if startsComment(p.A.ID) {
		l.comments.Add(1)
	}
	alike, whole := l.Columns.Similarity((*columns.Pair)(p))
	return append(columns.AppendShare(append(appendIDs(dst, p.A.ID, p.B.ID), '\t'), alike, whole), '\n')
}

func startsComment(field []byte) bool { return len(field) > 0 && field[0] == '#' }
