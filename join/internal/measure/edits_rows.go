package measure

import (
	"bytes"
	"fmt"
	"math"

	"seqjoin/fasta"
	"seqjoin/join/job"
)

// Edits that were counted under one measure say nothing sure about another, and a
// table lacks the pairs that only the other finds. So without a threshold every row
// counts, and with one the table must have been made under the same measure. A table
// does not name its measure, but its columns and rows mostly show it.

// editNamesOf is for NamesOf.
func editNamesOf(row *fasta.Row, first, count int) []string {
	plain := len(editNames(false, false))
	if count < plain {
		return nil
	}
	_, wholeEdits := Whole(row, first)
	if distance, ok := row.Number(first + 1); count > plain+1 && (!ok || distance > 1 || !wholeEdits) {
		return []string{"edits"} // the rest is another format's, such as BLAST's
	}
	strand := count > plain && IsStrand(row.Fields[first+plain])
	return editNames(strand, isPlace(row, first, first+plain+oneIf(strand)))
}

// isPlace tells a start and an end from two columns that a user has added.
func isPlace(row *fasta.Row, editsColumn, startColumn int) bool {
	var values [5]int
	for i, column := range []int{startColumn, startColumn + 1, editsColumn, editsColumn + 2, editsColumn + 3} {
		var ok bool
		if values[i], ok = Whole(row, column); !ok {
			return false
		}
	}
	start, end, edits, shorter, longer := values[0], values[1], values[2], min(values[3], values[4]), max(values[3], values[4])
	return start >= 1 && end <= longer && end-start+1 >= shorter-edits && end-start+1 <= shorter+edits
}

// An editReader reads the edits of a row, and applies the threshold.
type editReader struct {
	*edits
	basis       func(lengthA, lengthB int) int
	thresholded bool
	neededBy    string // the flag for which the edits are read, or ""

	editsColumn, distanceColumn int
	// check, if set, refuses a row that the measure cannot have given.
	check func(row *fasta.Row, edits int, a, b *job.Record) error
}

func (e *edits) newEditReader(table Table, wanted Wanted) (*editReader, error) {
	r := &editReader{
		edits: e, basis: e.Basis, thresholded: wanted.Threshold, neededBy: wanted.Distance,
		editsColumn: table.Place("edits"), distanceColumn: table.Place("distance"),
	}
	if wanted.Threshold {
		r.neededBy = string(e.threshold.Measure())
	}
	if r.neededBy != "" && r.editsColumn < 0 {
		if table.Has("score") {
			return nil, fmt.Errorf("%w: add -local, with which it was made", r.lacksEdits())
		}
		return nil, r.lacksEdits()
	}
	return r, nil
}

// NewRowReader implements Reported.
func (e *edits) NewRowReader(table Table, wanted Wanted) (RowReader, error) {
	return e.newWholeReader(table, wanted)
}

// newWholeReader is for a measure that compares whole sequences.
func (e *edits) newWholeReader(table Table, wanted Wanted) (*editReader, error) {
	r, err := e.newEditReader(table, wanted)
	if err != nil {
		return nil, err
	}
	if wanted.Threshold && table.Has("start", "end") {
		return nil, r.otherMeasure("the table was made under another measure, with -contain", "add -contain")
	}
	r.check = r.checkShareOfLonger
	return r, nil
}

// RowsNeedLetters implements Reported.
func (*edits) RowsNeedLetters(Wanted) bool { return false }

func (r *editReader) Read(row *fasta.Row, a, b *job.Record) (Score, error) {
	edits, ok := Whole(row, r.editsColumn)
	if !ok && r.neededBy != "" {
		return Score{}, r.lacksEdits()
	}
	if !r.thresholded {
		return Score{Similar: true, Value: uint64(edits)}, nil
	}
	if r.check != nil {
		if err := r.check(row, edits, a, b); err != nil {
			return Score{}, err
		}
	}
	return Score{Similar: edits <= r.threshold.Edits(r.basis(a.Length, b.Length)), Value: uint64(edits)}, nil
}

func (r *editReader) lacksEdits() error {
	return fmt.Errorf("-%s needs a column of edits, which the table lacks", r.neededBy)
}

func (r *editReader) otherMeasure(finding, advice string) error {
	return fmt.Errorf("%s, so -%s cannot be applied to it: %s, or leave out the threshold to use every row", finding, r.threshold.Measure(), advice)
}

func (r *editReader) checkShareOfLonger(row *fasta.Row, edits int, a, b *job.Record) error {
	shorter, longer := min(a.Length, b.Length), max(a.Length, b.Length)
	if shorter != longer && r.isShare(row, edits, shorter) && (edits == 0 || !r.isShare(row, edits, longer)) {
		return r.otherMeasure("the distance shows that the table was made under another measure, with -contain", "keep its start and end and add -contain")
	}
	return nil
}

// isShare reports whether the row's distance is edits over length, to its last digit.
func (r *editReader) isShare(row *fasta.Row, edits, length int) bool {
	distance, ok := row.Number(r.distanceColumn)
	if !ok {
		return false
	}
	text := row.Fields[r.distanceColumn]
	decimals := len(text) - 1 - bytes.IndexAny(text, ".,")
	return math.Abs(distance-float64(edits)/float64(length)) <= math.Pow10(-min(decimals, 6))
}
