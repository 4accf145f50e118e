package fasta

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// noColumn is the place of a column that was not asked for.
const noColumn = -1

// A layout says where the Columns lie in the rows of one table.
type layout struct {
	sequence, id, size, sample, stratum int
	groups                              []int
	counts                              []countColumn // with SampleFromColumns; the certain ones first

	names  [][]byte // the header, up to its last name; all empty if there is none
	marker []byte   // a name by which the header is known again
	shift  int      // 1 if rows start with a name that has no column in the header, as R's do
	// Some tools end only the header with a separator, and some only the rows.
	headerFields, mostFields int
}

// A countColumn holds the counts of one sample.
type countColumn struct {
	place int
	name  []byte
	// certain is false if the first rows leave it empty. Its text is then ignored.
	certain bool
}

// width returns the number of fields in a row that leaves none off.
func (l *layout) width() int { return l.shift + len(l.names) }

// newLayout takes a table's first row, and some of those below its header.
func (s *settings) newLayout(first [][]byte, headless bool, rows [][][]byte) (*layout, error) {
	l := &layout{names: filled(first), headerFields: len(first), mostFields: len(first)}
	if headless {
		for _, row := range rows {
			l.mostFields = max(l.mostFields, len(row))
		}
		l.names, l.headerFields = make([][]byte, l.mostFields), l.mostFields
	} else {
		rows = slices.DeleteFunc(rows, func(row [][]byte) bool {
			return l.isComment(row) || slices.EqualFunc(filled(row), l.names, bytes.Equal)
		})
		l.fitRows(rows, s.Columns.Sequence)
	}
	if err := l.locate(&s.Columns, s.Stratum); err != nil {
		return nil, err
	}
	if l.marker = fieldAt(l.names, max(l.sequence-l.shift, 0)); len(l.marker) == 0 {
		l.marker = l.names[len(l.names)-1]
	}
	if isNumber(l.marker) { // a count may be the same
		l.marker = nil
	}
	if s.SampleFrom == SampleFromColumns {
		return l, l.locateCounts(rows, s.Columns.CountsOptional)
	}
	return l, nil
}

// fitRows learns whether the rows have more fields than the header: a row name before
// the others, or only separators behind them.
func (l *layout) fitRows(rows [][][]byte, sequenceName string) {
	if len(rows) > 0 {
		l.mostFields = max(l.mostFields, len(rows[0]))
	}
	named := placesOf(sequenceName, l.names)
	longer, lastFilled, betterShifted := 0, 0, 0
	for _, fields := range rows {
		if len(fields) != len(l.names)+1 {
			continue
		}
		longer++
		lastFilled += min(1, len(fields[len(l.names)]))
		if len(named) > 0 {
			betterShifted += lettersOnly(fields[named[0]+1]) - lettersOnly(fields[named[0]])
		}
	}
	if 2*longer > len(rows) && l.headerFields == len(l.names) && betterShifted >= 0 && lastFilled+betterShifted > 0 {
		l.shift, l.mostFields = 1, len(l.names)
	}
}

func (l *layout) locate(c *Columns, stratum string) (err error) {
	place := func(name string, optional bool) int {
		places, number := placesOf(name, l.names), numberedPlace(name)
		switch {
		case name == "", err != nil:
		case len(places) == 1:
			return l.shift + places[0]
		case len(places) > 1:
			err = fmt.Errorf("columns %d and %d are both named %q; rename one, or give its number", l.shift+places[0]+1, l.shift+places[1]+1, name)
		case number != noColumn && number < l.width():
			return number
		case !optional:
			err = missingColumn(name, l.names)
		}
		return noColumn
	}
	l.sequence, l.id, l.stratum = place(c.Sequence, false), place(c.ID, false), place(stratum, false)
	l.size, l.sample = place(c.Size, c.CountsOptional), place(c.Sample, c.CountsOptional)
	for _, name := range c.Groups {
		if name == "" {
			return missingColumn(name, l.names)
		}
		l.groups = append(l.groups, place(name, false))
	}
	return err
}

// locateCounts finds the columns of numbers that have no other use.
func (l *layout) locateCounts(rows [][][]byte, optional bool) error {
	var uncertain []countColumn
	for i, name := range l.names {
		column := countColumn{place: l.shift + i, name: bytes.Map(spaceForControl, name), certain: holdsNumbers(rows, l.shift+i)}
		used := slices.Contains(l.groups, column.place) || slices.Contains([]int{l.sequence, l.id, l.size, l.stratum}, column.place)
		switch {
		case used || isIndexName(name):
		case column.certain && len(name) > 2*longestWord && letterSets[Nucleotide].plain.span(name) == len(name):
			return errors.New("the columns are named by sequences, as in DADA2's own table; transpose it, in R with t(), so that each row is a sequence")
		case column.certain && slices.ContainsFunc(l.counts, func(c countColumn) bool { return bytes.Equal(c.name, name) }):
			return fmt.Errorf("two columns of counts are both named %s; rename one", quote(name))
		case column.certain:
			l.counts = append(l.counts, column)
		case !slices.ContainsFunc(rows, func(row [][]byte) bool { return !isMissing(fieldAt(row, column.place), false) }):
			uncertain = append(uncertain, column)
		}
	}
	switch {
	case len(l.counts) > 0:
		l.counts = append(l.counts, uncertain...)
	case !optional && len(rows) > 0:
		return errors.New("-sample-from columns needs named columns of numbers, and the table has none; for a column that names each row's sample, use -sample-column")
	}
	return nil
}

func spaceForControl(r rune) rune { return max(r, ' ') }

// isIndexName recognises what pandas and R call a column that had no name.
func isIndexName(name []byte) bool {
	return len(name) == 0 || string(name) == "...1" || bytes.HasPrefix(name, []byte("Unnamed: "))
}

// holdsNumbers tells whether a column has at least as many numbers as other values. A slip
// in a column of counts must not make it one of text.
func holdsNumbers(rows [][][]byte, place int) bool {
	numbers, others := 0, 0
	for _, row := range rows {
		if field := trim(fieldAt(row, place)); isNumber(field) {
			numbers++
		} else if !isMissing(field, false) {
			others++
		}
	}
	return numbers >= cmp.Or(others, 1)
}

// noteSampleColumns remembers a table's samples, and warns of one that seems to be none.
func (s *splitter) noteSampleColumns(l *layout, file string, notes *notes) {
	for _, column := range l.counts {
		if !column.certain {
			break
		}
		s.sampleColumns = append(s.sampleColumns, string(column.name))
		if slices.Contains([]string{"total", "sum", "size", "length", "abundance"}, strings.ToLower(string(column.name))) {
			notes.add("no sample", file+": the column "+strconv.Quote(string(column.name))+" holds numbers, and so counts as a sample; if it is none, remove it")
		}
	}
}

// placesOf returns the columns of this name or, if there are none, those that
// differ from it only in case, in spacing or by a leading '#'.
func placesOf(name string, header [][]byte) []int {
	plain := func(name string) string { return strings.Join(strings.Fields(strings.TrimPrefix(name, "#")), " ") }
	var exact, near []int
	for i, field := range header {
		if string(field) == name {
			exact = append(exact, i)
		} else if strings.EqualFold(plain(string(field)), plain(name)) {
			near = append(near, i)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return near
}

func missingColumn(name string, header [][]byte) error {
	const mostListed = 300 // an AIRR table has up to about 200
	var names []string
	for _, field := range header[:min(len(header), mostListed)] {
		names = append(names, quote(field))
	}
	if len(header) > mostListed {
		names = append(names, "...")
	}
	if len(filled(header)) == 0 {
		return fmt.Errorf("the table has no column %q; it has %s and no header", name, plural(int64(len(header)), "column"))
	}
	return fmt.Errorf("the table has no column %q; its columns are %s", name, strings.Join(names, ", "))
}

// lettersOnly is 1 for a field that looks like a sequence, and otherwise 0.
func lettersOnly(field []byte) int {
	if len(field) > 0 && letterSets[Protein].plain.span(field) == len(field) {
		return 1
	}
	return 0
}

// isComment tells a comment from a row whose first value starts with '#'.
func (l *layout) isComment(fields [][]byte) bool {
	return bytes.HasPrefix(fields[0], []byte("#")) && (len(fields) < len(l.names)+l.shift || len(filled(fields)) == 1 && len(l.names) > 1)
}
