package pairtable

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"seqjoin/fasta"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
)

// A pairReader turns rows into pairs, for one worker.
type pairReader struct {
	*pipeline.Pipeline
	*Tables
	*pairTable
	worker int
	emit   Emit
	batch  fasta.Batch
	sides  [2]idFinder // each holds its record of the current row
	groups *store.RecordReader
	scores measure.RowReader // nil until this worker's first pair of a table

	storeErr     error // the first that a search for an ID has met
	short, apart int64 // rows left out for MinLength, and for their groups
}

func (t *Tables) newPairReader(p *pipeline.Pipeline, worker int, ids *idTable, emit Emit) *pairReader {
	r := &pairReader{Pipeline: p, Tables: t, worker: worker, emit: emit, groups: p.Store.RecordReader(worker)}
	for side := range r.sides {
		r.sides[side] = idFinder{table: ids, records: p.Store.RecordReader(worker)}
	}
	return r
}

// find looks for the ID in a column. Quotes around it count only if an ID has them.
func (r *pairReader) find(side int, row *fasta.Row, column int) bool {
	if column >= len(row.Fields) {
		return false
	}
	found, err := r.sides[side].find(row.Raw[column])
	if !found && err == nil && len(row.Fields[column]) != len(row.Raw[column]) {
		found, err = r.sides[side].find(row.Fields[column])
	}
	if err != nil && r.storeErr == nil {
		r.storeErr = err
	}
	return found
}

func (r *pairReader) startsWithIDs(row *fasta.Row, column int) bool {
	return r.find(0, row, column) && r.find(1, row, column+1)
}

func (r *pairReader) isComment(row *fasta.Row) bool {
	first := row.Fields[0]
	return len(first) > 0 && (first[0] == '#' || first[0] == ';') && !r.find(0, row, 0)
}

// startsTable tells whether a line is the first of the table, when split in this way.
// IDs and titles may hold commas and semicolons, so those need more proof than tabs.
func (r *pairReader) startsTable(row *fasta.Row) bool {
	switch {
	case r.isComment(row):
		return namesIDs(namesOf(row))
	case row.Separator == '\t':
		// A row of headings over groups of columns has gaps, and no numbers.
		names := namesOf(row)
		isHeadings := len(names) > 2 && slices.Contains(names[1:], "") && !hasDigits(names) && !isHeader(names) && !r.startsWithIDs(row, 0)
		return len(names) >= 2 && !isHeadings
	case isHeader(namesOf(row)), r.startsWithIDs(row, 0), r.startsWithIDs(row, 1):
		return true
	}
	// A row with an unknown ID must not pass for a title.
	numbers := 0
	for column := range row.Fields {
		if _, ok := row.Number(column); ok {
			numbers++
		}
	}
	return len(row.Fields) >= fewestColumns && numbers >= fewestColumns-2
}

func (r *pairReader) addRow(row *fasta.Row) error {
	var err error
	if r.columns == nil {
		err = r.addTopRow(row)
	} else {
		err = r.addLaterRow(row)
	}
	if r.storeErr != nil {
		return r.storeErr
	}
	return err
}

// addTopRow takes the rows up to the first pair, which tells what the columns are.
func (r *pairReader) addTopRow(row *fasta.Row) error {
	names := namesOf(row)
	// Records may be named 0 and 1, or V1 and V2. A distance is no column's name.
	mayBePair := len(names) < 4 && r.startsWithIDs(row, 0)
	if r.isComment(row) && !namesIDs(names) {
		return nil
	}
	if isHeader(names) && !mayBePair {
		r.header = names
		return nil
	}
	var firstErr error
	for _, row := range []*fasta.Row{row, withoutSuffixes(row)} {
		for _, columns := range possibleColumns(r.header, row) {
			columns.width, columns.filled = len(row.Fields), filled(row)
			err := r.findRecords(columns, row)
			if err != nil && !errors.Is(err, errSkipped) {
				firstErr = cmp.Or(firstErr, err)
				continue
			}
			if r.scores, err = r.Measure.NewRowReader(columns.names, r.Wanted); err != nil {
				return err
			}
			r.columns = columns
			return r.addLaterRow(row)
		}
	}
	if r.header != nil && !namesIDs(r.header) {
		return fmt.Errorf("the header lacks id_a or id_b, so the columns were taken in their usual order, and %w", firstErr)
	}
	return firstErr
}

// addLaterRow also meets the comments and headers of tables that were concatenated.
func (r *pairReader) addLaterRow(row *fasta.Row) error {
	err := r.findRecords(r.columns, row)
	if err == nil {
		return r.emitIfSimilar(row)
	}
	if r.isComment(row) {
		return nil
	}
	if _, isWhole := measure.Whole(row, r.columns.lengths[0]); isWhole && errors.Is(err, errSkipped) {
		r.short++ // it is no header, and there may be millions
		return nil
	}
	names := namesOf(row)
	switch {
	case slices.Equal(names, r.header):
	case namesIDs(names) || isHeader(names) && names[0] == "id_a":
		if !r.columns.agreeWith(names, r.Measure.Columns().PairNames()[0]) {
			return errors.New("a second header with its columns in another order: give each table as a -pairs of its own")
		}
	case errors.Is(err, errSkipped):
		r.short++
	default:
		return err
	}
	return nil
}

// emitIfSimilar takes a row whose two records were found.
func (r *pairReader) emitIfSimilar(row *fasta.Row) (err error) {
	if r.scores == nil {
		if r.scores, err = r.Measure.NewRowReader(r.columns.names, r.Wanted); err != nil {
			return err
		}
	}
	a, b := &r.sides[0].record, &r.sides[1].record
	score, err := r.scores.Read(row, a, b)
	if err != nil || !score.Similar || a.Number == b.Number {
		return err
	}
	groupA, errA := r.groups.Group(uint32(a.Number))
	groupB, errB := r.groups.Group(uint32(b.Number))
	if err := errors.Join(errA, errB); err != nil || groupA != groupB {
		r.apart++
		return err
	}
	return r.emit(r.worker, a, b, score)
}

// errSkipped says that a row names a record that MinLength has left out.
var errSkipped = errors.New("skipped record")

// findRecords finds the two records of a row, and checks their lengths.
func (r *pairReader) findRecords(columns *pairColumns, row *fasta.Row) error {
	switch n := filled(row); {
	case n < 2:
		return errors.New("no tab, comma or semicolon between two IDs: give the table that `seqjoin run` writes")
	case n != columns.filled && len(row.Fields) != columns.width:
		return fmt.Errorf("%d columns where earlier rows have %d: is the file cut?", n, columns.filled)
	case max(columns.ids[0], columns.ids[1]) >= n:
		return fmt.Errorf("%d columns, too few for the IDs that the header names: is the file cut?", n)
	}
	firstErr, secondErr := r.findRecord(0, columns, row), r.findRecord(1, columns, row)
	if firstErr == nil || errors.Is(firstErr, errSkipped) && secondErr != nil {
		return secondErr
	}
	return firstErr
}

func (r *pairReader) findRecord(side int, columns *pairColumns, row *fasta.Row) error {
	id, hasLength := row.Fields[columns.ids[side]], columns.lengths[side] != noColumn
	length, isWhole := measure.Whole(row, columns.lengths[side])
	found, finder := r.find(side, row, columns.ids[side]), &r.sides[side]
	switch {
	case len(id) == 0:
		return errors.New("an ID is empty")
	case found && hasLength && length != finder.record.Length && inThousands(row, columns.lengths[side], finder.record.Length):
		length, isWhole = finder.record.Length, true
	case isWhole && length >= 1 && length < r.Settings.MinLength, !found && !hasLength && r.Settings.MinLength > 1 && r.Stats.Skipped > 0:
		return errSkipped
	}
	switch {
	case !found:
		return fmt.Errorf("no input record has the ID %.200q: give the same -in as to `seqjoin run`, and the same flags for reading it", id)
	case finder.slot&slotAmbiguous != 0:
		return fmt.Errorf("the ID %.200q is ambiguous, since several input records have it: make the IDs unique", id)
	case hasLength && (!isWhole || length != finder.record.Length):
		written := row.Fields[min(columns.lengths[side], len(row.Fields)-1)]
		return fmt.Errorf("%.200q has %d letters, not %.20q: the table is cut, or is not for this input", id, finder.record.Length, written)
	}
	return nil
}
