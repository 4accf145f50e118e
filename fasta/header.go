package fasta

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"seqjoin/fasta/internal/delimited"
)

// A table's header is the first row that has the name of the sequences' column. If that
// column is given by its number, the header is told by its shape, and there may be none.

// detectColumns consumes the header row of a table, and what precedes it.
func (s *splitter) detectColumns(in *input, notes *notes) error {
	search := headerSearch{name: s.Columns.Sequence, anyText: s.Alphabet == Text}
	try := search.try
	if search.place = numberedPlace(search.name); search.place != noColumn {
		if text := in.peekLines(lookAhead / 2); startsWithRecord(text) {
			return search.refusal(in.Name, text)
		}
		try = search.tryShape
	}
	var above title
	separator, err := s.findTable(in, &above, try)
	switch {
	case errors.Is(err, errNoTable), err == nil && search.foundValue():
		return search.refusal(in.Name, above.first)
	case err != nil:
		return err
	case search.err != nil:
		return fmt.Errorf("%s: line %d: %w", in.Name, s.line+1, search.err)
	}
	header := cloneFields(search.row.Fields)
	if search.headless {
		search.size, search.rest = 0, in.pending[:search.size+len(search.rest)]
	} else {
		s.line += 1 + int64(search.row.Breaks)
	}
	dialect := delimited.Dialect{Separator: separator, Columns: len(filled(header))}
	l, err := s.newLayout(header, search.headless, firstRows(dialect, search.rest))
	if err != nil {
		return fmt.Errorf("%s: %w", in.Name, err)
	}
	above.note(in.Name, "row", notes)
	s.noteSampleColumns(l, in.Name, notes)
	s.format, s.table = tableFormat, &table{dialect, l, string(in.pending[:search.size])}
	in.pending = in.pending[search.size:]
	_, _, err = in.peekLine(1) // io.EOF without rows
	return err
}

// numberedPlace returns the place, from 0, that a name such as "3" stands for, or noColumn.
func numberedPlace(name string) int {
	if number, err := strconv.Atoi(name); err == nil && number > 0 && isDigit(name[0]) {
		return number - 1
	}
	return noColumn
}

// firstRows returns enough of them to learn a table's shape from.
func firstRows(d delimited.Dialect, text []byte) (rows [][][]byte) {
	const mostRows = 100
	var row delimited.Row
	for len(text) > 0 && len(rows) < mostRows {
		var err error
		if text, err = d.Split(&row, text); err != nil {
			break
		}
		if used := len(filled(row.Fields)); used > 1 || used == 1 && !bytes.HasPrefix(row.Fields[0], []byte("#")) {
			rows = append(rows, slices.Clone(row.Fields))
		}
	}
	return rows
}

// A headerSearch looks for the first row that has a column of this name.
type headerSearch struct {
	name    string
	place   int // if the name is a number
	anyText bool
	widest  [][]byte // the likeliest header without it: the last line far wider than all above

	// The latest row that was tried.
	row      delimited.Row
	size     int
	rest     []byte
	err      error
	headless bool // it is the first of the data
}

func (h *headerSearch) try(separator byte, text []byte) bool {
	h.rest, h.err = delimited.Dialect{Separator: separator}.Split(&h.row, text)
	h.size = len(text) - len(h.rest)
	switch names := filled(h.row.Fields); {
	case h.err != nil:
		line, _ := cutLine(text)
		return bytes.Count(line, []byte(`"`))%2 != 0 && text[0] != '#' && bytes.Contains(line, []byte(h.name))
	case len(placesOf(h.name, names)) > 0:
		return text[0] != '#' || !h.namedAgain()
	case text[0] != '#' && len(names) >= 2*len(h.widest):
		h.widest = cloneFields(names)
	}
	return false
}

// namedAgain tells a comment that names the column from a header that starts with '#'.
func (h *headerSearch) namedAgain() bool {
	for line := range bytes.Lines(h.rest) {
		if bytes.Contains(line, []byte(h.name)) {
			return true
		}
		if line[0] != '#' && len(bytes.Trim(line, " \t,;\n")) > 0 {
			break
		}
	}
	return false
}

// foundValue reports whether the row lies under one as full as itself. The name is
// then a value in a table that lacks the column.
func (h *headerSearch) foundValue() bool {
	return len(h.widest) > 2 && len(h.widest) >= len(h.row.Fields) && !slices.ContainsFunc(h.widest[1:], isEmpty)
}

// refusal explains why a file that starts with this line has no such column.
func (h *headerSearch) refusal(file string, first []byte) error {
	if found := match(otherFormats, first); found != nil {
		return found.refusal(file)
	}
	if startsWithRecord(first) {
		return fmt.Errorf("%s: the file has no column %q and looks like FASTA or FASTQ; -column and -group-column need tables", file, h.name)
	}
	return fmt.Errorf("%s: %w", file, missingColumn(h.name, h.widest))
}

func isEmpty(field []byte) bool { return len(field) == 0 }

func cloneFields(fields [][]byte) [][]byte {
	clones := make([][]byte, len(fields))
	for i, field := range fields {
		clones[i] = bytes.Clone(field)
	}
	return clones
}

// tryShape is try for a column that is given by its number.
func (h *headerSearch) tryShape(separator byte, text []byte) bool {
	d := delimited.Dialect{Separator: separator}
	h.rest, h.err = d.Split(&h.row, text)
	if h.size = len(text) - len(h.rest); h.err != nil || separator != likeliestSeparator(text) {
		return false
	}
	first, rows, widest := filled(h.row.Fields), firstRows(d, h.rest), 0
	for _, row := range rows {
		widest = max(widest, len(filled(row)))
	}
	commented, narrow := text[0] == '#', len(first) < widest
	if commented && len(first) < 2 || (commented || narrow) && len(rows) > 0 && len(fieldAt(rows[0], h.place)) > 0 && h.kindOf(rows[0], rows[1:]) == headerRow {
		return false // a comment or a title
	}
	switch kind := h.kindOf(first, rows); {
	case commented, narrow && len(first) == widest-1 && kind != dataRow: // R has no name for its first column
	case kind == dataRow:
		h.headless = true
	case narrow:
		return false
	case kind == doubtfulRow:
		name := fieldAt(first, h.place)
		h.err = fmt.Errorf("%s may be a sequence or the name of column %d; give that name to -column, or put a header above it", quote(name), h.place+1)
	}
	return true
}

// likeliestSeparator returns the first that the first two lines have, or else the second.
func likeliestSeparator(text []byte) byte {
	first, rest := cutLine(text)
	second, _ := cutLine(bytes.TrimLeft(rest, "\n"))
	candidates := separatorsOf(first, nil)
	for _, lines := range [][2][]byte{{first, second}, {second, second}, {first, first}} {
		for _, c := range candidates {
			if bytes.IndexByte(lines[0], c) >= 0 && bytes.IndexByte(lines[1], c) >= 0 {
				return c
			}
		}
	}
	return candidates[0]
}

// A rowKind is what the first row of a table looks like.
type rowKind uint8

const (
	doubtfulRow rowKind = iota
	headerRow
	dataRow
)

// kindOf compares a row with those below it: first their sequences, and then their numbers.
func (h *headerSearch) kindOf(row [][]byte, below [][][]byte) rowKind {
	const longestName, shortestBases = 12, 4
	var others composition
	for _, other := range below {
		if sequence := fieldAt(other, h.place); !isMissing(sequence, false) {
			others.add(sequence)
		}
	}
	cell := fieldAt(row, h.place)
	if start, end := wellOf(cell); start < end {
		cell = cell[:start]
	}
	spelled := spellingOf(cell)
	isBases := len(bytes.Trim(bytes.ToUpper(cell), "ACGTUN")) == 0 && len(cell) >= shortestBases || letterSets[Nucleotide].plain.span(cell) == len(cell) && len(cell) > longestName
	switch {
	case h.anyText:
	case len(cell) > 0 && isMissing(cell, false):
		return dataRow
	case len(cell) == 0, len(bytes.Trim(cell, "_?")) == 0, slices.ContainsFunc(cell, func(c byte) bool { return !runBytes.has(c) && c != '_' && c != '?' }):
		return headerRow
	case isBases:
		return dataRow
	case spelled.lower.o+spelled.lower.u+spelled.upper.o+spelled.upper.u > 0, others.certainAlphabet() == Nucleotide,
		slices.ContainsFunc(cell, isLower) && others['A']+others['L']+others['S'] > others['a']+others['l']+others['s']:
		return headerRow
	}
	for place := range row {
		if place != h.place && holdsNumbers(below, place) && !isMissing(row[place], false) {
			if isNumber(row[place]) {
				return dataRow
			}
			return headerRow
		}
	}
	switch {
	case h.anyText:
		return headerRow
	case len(cell) > longestName:
		return dataRow
	}
	return doubtfulRow
}

func fieldAt(row [][]byte, place int) []byte {
	if place < len(row) {
		return row[place]
	}
	return nil
}
