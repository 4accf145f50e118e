package cluster

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"seqjoin/editdist"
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

// remeasuresPairs reports whether the records' letters are needed, to see that a
// table's edits are all substitutions.
func (o *Options) remeasuresPairs() bool {
	return len(o.Pairs) > 0 && o.Threshold.Measure() != "" && o.Hamming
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
		if edits > o.Threshold.Edits(r.measure.Basis(shorter, longer)) {
			return nil
		}
	}
	if shorter < o.MinCover.Of(longer) || a.Number == b.Number {
		return nil
	}
	if same, err := r.sameGroup(a, b); !same || err != nil {
		r.apart++
		return err
	}
	first, second := r.ranks[a.Number], r.ranks[b.Number]
	return r.linker.link(r.worker, min(first, second), max(first, second), newDistance(edits, r.measure.Basis(shorter, longer)))
}

// checkRowMeasure refuses a row that the options' measure cannot have given.
func (r *pairReader) checkRowMeasure(row *fasta.Row, edits, shorter, longer int) error {
	o := &r.options
	switch {
	case o.Hamming && (shorter != longer || !r.areSubstitutions(edits)):
		return o.otherMeasure("these edits are not the substitutions between two sequences of one length: the table was made under another measure", "drop -hamming")
	case shorter == longer:
	case !o.Contain && r.isShare(row, edits, shorter) && (edits == 0 || !r.isShare(row, edits, longer)):
		return o.otherMeasure("the distance shows that the table was made under another measure, with -contain", "keep its start and end and add -contain")
	}
	return nil
}

func (r *pairReader) sameGroup(a, b *job.Record) (bool, error) {
	first, firstErr := r.groups.Group(uint32(a.Number))
	second, secondErr := r.groups.Group(uint32(b.Number))
	return first == second, errors.Join(firstErr, secondErr)
}

// areSubstitutions reports whether the row's records differ in just so many places, on either strand.
func (r *pairReader) areSubstitutions(edits int) bool {
	a, b := r.sides[0].record.Letters, r.sides[1].record.Letters
	var found [1]int
	if r.verifier.Mismatches([]editdist.Pair{{A: a, B: b, Limit: edits}}, found[:]); found[0] == edits {
		return true
	}
	r.reversed = fasta.ReverseComplement(r.reversed[:0], a)
	r.verifier.Mismatches([]editdist.Pair{{A: r.reversed, B: b, Limit: edits}}, found[:])
	return found[0] == edits && r.Settings.Alphabet == fasta.Nucleotide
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
