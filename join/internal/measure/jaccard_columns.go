package measure

import (
	"errors"

	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/job"
)

// Columns implements Reported.
func (*Jaccard) Columns() columns.Set { return jaccardColumns{} }

type jaccardColumns struct{}

func (jaccardColumns) PairNames() []string { return []string{"jaccard", "len_a", "len_b"} }

func (jaccardColumns) NewPairWriter() columns.Writer {
	return columns.WriterFunc(func(dst []byte, p *columns.Pair) []byte {
		return columns.AppendFields(appendJaccard(dst, p), p.A.Length, p.B.Length)
	})
}

func (jaccardColumns) MemberNames() []string { return []string{"jaccard"} }

func (jaccardColumns) NewMemberWriter() columns.Writer { return columns.WriterFunc(appendJaccard) }

func appendJaccard(dst []byte, p *columns.Pair) []byte {
	return columns.AppendShare(append(dst, '\t'), p.Shared, p.Union)
}

func (jaccardColumns) Similarity(p *columns.Pair) (part, whole int) { return p.Shared, p.Union }

func (jaccardColumns) Plot(bool) columns.Plot {
	return columns.Plot{Title: "Similarities", Axis: "Jaccard similarity", Shares: true, Value: func(p *columns.Pair) int {
		return p.Shared * columns.ShareSteps / max(p.Union, 1)
	}}
}

func (jaccardColumns) NewAligner() columns.Aligner { return nil }

// jaccardNamesOf is for NamesOf.
func jaccardNamesOf(_ *fasta.Row, _, count int) []string {
	if names := (jaccardColumns{}).PairNames(); count == len(names) {
		return names
	}
	return nil
}

// RowsNeedLetters implements Reported.
func (*Jaccard) RowsNeedLetters(Wanted) bool { return false }

// NewRowReader implements Reported. Only its threshold asks for this measure, so
// that always applies.
func (j *Jaccard) NewRowReader(table Table, _ Wanted) (RowReader, error) {
	if !table.Has("jaccard") {
		return nil, errLacksJaccard
	}
	return jaccardReader{table.Place("jaccard"), j.Threshold.Value()}, nil
}

var errLacksJaccard = errors.New("-jaccard needs a column of Jaccard similarities, which the table lacks")

type jaccardReader struct {
	column int
	least  float64
}

// Read keeps a row that may have been at the threshold before it was rounded.
func (r jaccardReader) Read(row *fasta.Row, _, _ *job.Record) (Score, error) {
	const whole = 1_000_000 // rows have six decimals
	similarity, ok := row.Number(r.column)
	if !ok || similarity > 1 {
		return Score{}, errLacksJaccard
	}
	score := newJaccardScore(int(similarity*whole+0.5), whole)
	score.Similar = similarity+0.5/whole >= r.least
	return score, nil
}
