package cluster

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"seqjoin/fasta"
	"seqjoin/join/job"
)

// Edits that were counted under one measure say nothing sure about another, and a
// table lacks the pairs that only the other finds. So without a threshold every row
// counts, and with one the table must have been made under the same measure. A table
// does not name its measure, but its columns and rows mostly show it.

const lacksEdits = " needs a column of edits, which the table lacks"

// needsEdits returns the flag for which the rows' edits are read, or "".
func (o *Options) needsEdits() string {
	if measure := o.Threshold.Measure(); measure != "" {
		return "-" + string(measure)
	}
	if o.Assign == AssignNearest {
		return "-assign nearest"
	}
	return ""
}

// remeasuresPairs reports whether only the letters can show that a table's edits
// were counted as these options count them.
func (o *Options) remeasuresPairs() bool {
	literal := o.Ambiguous == "" || o.Ambiguous == job.AmbiguousLiteral
	return len(o.Pairs) > 0 && o.Threshold.Measure() != "" && (o.Hamming || !literal)
}

func (o *Options) otherMeasure(finding, advice string) error {
	return fmt.Errorf("%s, so -%s cannot be applied to it: %s, or leave out the threshold to use every row", finding, o.Threshold.Measure(), advice)
}

// checkMeasure refuses a table whose columns do not suit the options.
func (c *clustering) checkMeasure(columns *pairColumns) error {
	o := &c.options
	switch flag := o.needsEdits(); {
	case flag != "" && columns.edits == noColumn:
		return errors.New(flag + lacksEdits)
	case o.Threshold.Measure() == "", columns.contain == o.Contain:
		return nil
	case o.Contain:
		return o.otherMeasure("the table has no start and end: it was made under another measure than -contain", "drop -contain")
	}
	return o.otherMeasure("the table was made under another measure, with -contain", "add -contain")
}

// linkIfSimilar links the two records that were found for a row.
func (r *pairReader) linkIfSimilar(row *fasta.Row) error {
	o, a, b := &r.options, &r.sides[0].record, &r.sides[1].record
	shorter, longer := min(a.Length, b.Length), max(a.Length, b.Length)
	edits, ok := whole(row, r.columns.edits)
	if !ok && (o.Threshold.Measure() != "" || o.Assign == AssignNearest) {
		return errors.New(o.needsEdits() + lacksEdits)
	}
	if o.Threshold.Measure() != "" {
		if err := r.checkRowMeasure(row, edits, shorter, longer); err != nil {
			return err
		}
		base := longer
		if o.Contain {
			base = shorter
		}
		if edits > o.Threshold.Edits(base) {
			return nil
		}
	}
	if shorter < o.MinCover.Of(longer) || a.Number == b.Number {
		return nil
	}
	first, second := r.ranks[a.Number], r.ranks[b.Number]
	return r.linker.link(r.worker, min(first, second), max(first, second))
}

// checkRowMeasure refuses a row that the options' measure cannot have given.
func (r *pairReader) checkRowMeasure(row *fasta.Row, edits, shorter, longer int) error {
	o := &r.options
	switch {
	case shorter == longer:
	case o.Hamming:
		return o.otherMeasure("the lengths differ, so the table was made under another measure than -hamming", "drop -hamming")
	case !o.Contain && r.isShare(row, edits, shorter) && (edits == 0 || !r.isShare(row, edits, longer)):
		return o.otherMeasure("the distance shows that the table was made under another measure, with -contain", "keep its start and end and add -contain")
	}
	return nil
}

// isShare reports whether the row's distance is edits over length, to its last digit.
func (r *pairReader) isShare(row *fasta.Row, edits, length int) bool {
	distance, ok := row.Number(r.columns.distance)
	if !ok {
		return false
	}
	text := row.Fields[r.columns.distance]
	decimals := len(text) - 1 - bytes.IndexAny(text, ".,")
	return math.Abs(distance-float64(edits)/float64(length)) <= math.Pow10(-min(decimals, 6))
}
