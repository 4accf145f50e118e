// Package columns is where a measure meets the writers. A measure says here what
// its columns are and how a pair is aligned, and the formats are written from that
// alone.
//
// Rows come by the million, so fields are appended to a buffer, without fmt or
// floating-point formatting.
package columns

import (
	"seqjoin/editdist"
	"seqjoin/join/job"
)

// Of returns the columns of the measure that a finished job used.
//
// The measures lie in join/internal, which the writers may not import, and an
// exported way to them would be promised for good. So their package sets this.
var Of func(settings *job.Settings, stats *job.Stats) Set

// A Pair is a join.Pair, which documents it, and converts to one. A member of a
// cluster is the A of a pair, and its representative the B.
type Pair struct {
	A, B job.Record

	Edits   int
	Reverse bool

	Start, End int
	AInB       bool

	Shared, Union int

	Local job.LocalAlignment
}

// A Set is all that a measure writes of a pair.
type Set interface {
	// PairNames are those of the columns that follow the two IDs in a table of pairs.
	PairNames() []string
	// NewPairWriter returns a writer of those columns.
	NewPairWriter() Writer

	// MemberNames are those of the columns that follow the two IDs in a table of
	// members with their distances.
	MemberNames() []string
	// NewMemberWriter returns a writer of those columns.
	NewMemberWriter() Writer

	// Similarity returns how alike the two are, as a share.
	Similarity(p *Pair) (part, whole int)
	// Plot says how the report plots pairs, or members by their representatives.
	Plot(members bool) Plot
	// NewAligner returns nil if the measure aligns nothing.
	NewAligner() Aligner
}

// A Writer appends fields, each after a tab. It serves one goroutine.
type Writer interface {
	Append(dst []byte, p *Pair) []byte
}

// WriterFunc makes a Writer of a function.
type WriterFunc func(dst []byte, p *Pair) []byte

// Append implements Writer.
func (f WriterFunc) Append(dst []byte, p *Pair) []byte { return f(dst, p) }

// ShareSteps is the number that stands for 1 in a plot of shares.
const ShareSteps = 10_000

// A Plot is a histogram of one number of each pair.
type Plot struct {
	Title, Axis string
	Shares      bool // the number is in steps of 1/ShareSteps
	Value       func(p *Pair) int
}

// An Aligner finds the alignment behind a pair's score, from the records' letters.
// It serves one goroutine.
type Aligner interface {
	// Align takes A as the query. The result is valid until the next call.
	Align(p *Pair) Alignment
	// AppendSignificance appends BLAST's e-value and bit score, each after a tab.
	AppendSignificance(dst []byte, p *Pair) []byte
}

// An Alignment follows PAF, SAM and VSEARCH: on the minus strand it is the query
// that is turned, so that the operations run along the target as it was read.
type Alignment struct {
	Query, Target Span
	Ops           []editdist.Op
}

// A Span is a part of a sequence as it was read: from 0, and without its end.
type Span struct{ Start, End int }
