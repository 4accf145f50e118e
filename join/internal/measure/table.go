package measure

import (
	"math"
	"slices"

	"seqjoin/fasta"
	"seqjoin/join/job"
)

// A Table is the names of the fields in the rows of a table of pairs. A field of
// unknown meaning has an empty name.
type Table []string

// Place returns that of a column, or -1.
func (t Table) Place(name string) int { return slices.Index(t, name) }

// Has tells whether the table has all these columns.
func (t Table) Has(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return t.Place(name) < 0 })
}

// Wanted is what a job wants of the rows of a table, beside their IDs.
type Wanted struct {
	Threshold bool   // only the rows within it count; otherwise all do
	Distance  string // the flag for which it needs their distances, if any
}

// A RowReader reads the rows of one table, for one worker.
type RowReader interface {
	// Read returns as much of the score of a row's two records as is wanted.
	Read(row *fasta.Row, a, b *job.Record) (Score, error)
}

// Whole reads a field that is a whole number, however it is written.
func Whole(row *fasta.Row, column int) (int, bool) {
	value, ok := row.Number(column)
	return int(value), ok && value <= math.MaxInt32 && value == math.Trunc(value)
}

// IsStrand tells whether a field is the sign of a strand.
func IsStrand(field []byte) bool { return string(field) == "+" || string(field) == "-" }
