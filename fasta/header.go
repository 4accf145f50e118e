package fasta

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"seqjoin/fasta/internal/delimited"
)

// noColumn is the place of a column that was not asked for.
const noColumn = -1

// A layout says where the Columns lie in the rows of one table.
type layout struct {
	sequence, id, size int
	stratum            int
	groups             []int

	names  [][]byte // the header, up to its last name
	marker []byte   // the sequences' name, as the header has it
	shift  int      // 1 if rows start with a name that has no column in the header, as R's do
	// A row has as many fields as there are names, or the header has fields, or
	// the first row: some tools end only the header with a separator, or only rows.
	widths [3]int
}

// detectColumns consumes the header row of a table, and what precedes it.
func (s *splitter) detectColumns(in *input, notes *notes) error {
	search := headerSearch{name: s.Columns.Sequence}
	var above title
	separator, err := s.findTable(in, &above, search.try)
	switch {
	case errors.Is(err, errNoTable), err == nil && search.foundValue():
		return search.refusal(in.Name, above.first)
	case err != nil:
		return err
	case search.err != nil:
		return fmt.Errorf("%s: line %d: %w", in.Name, s.line+1, search.err)
	}
	header := &search.row
	l, err := s.Columns.locate(cloneFields(header.Fields), s.Stratum)
	if err != nil {
		return fmt.Errorf("%s: %w", in.Name, err)
	}
	above.note(in.Name, "row", notes)
	s.format, s.table = tableFormat, &table{delimited.Dialect{Separator: separator}, l, string(in.pending[:search.size])}
	l.fitRows(s.table.Dialect, search.rest)
	in.pending = in.pending[search.size:]
	s.line += 1 + int64(header.Breaks)
	_, _, err = in.peekLine(1) // io.EOF without rows
	return err
}

// A headerSearch looks for the first row that has a column of this name.
type headerSearch struct {
	name   string
	widest [][]byte // the likeliest header without it: the last line far wider than all above

	// The latest row that was tried.
	row  delimited.Row
	size int
	rest []byte
	err  error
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

func (c *Columns) locate(header [][]byte, stratum string) (l *layout, err error) {
	place := func(name string) int {
		places := placesOf(name, header)
		switch {
		case name == "", err != nil:
		case len(places) == 0:
			err = missingColumn(name, filled(header))
		case len(places) > 1:
			err = fmt.Errorf("columns %d and %d are both named %q; rename one", places[0]+1, places[1]+1, name)
		default:
			return places[0]
		}
		return noColumn
	}
	l = &layout{sequence: place(c.Sequence), id: place(c.ID), size: place(c.Size), stratum: place(stratum), names: filled(header)}
	for _, name := range c.Groups {
		if name == "" {
			return nil, missingColumn(name, l.names)
		}
		l.groups = append(l.groups, place(name))
	}
	if err != nil {
		return nil, err
	}
	l.marker, l.widths = header[l.sequence], [3]int{len(l.names), len(header), len(header)}
	return l, nil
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
	return fmt.Errorf("the table has no column %q; its columns are %s", name, strings.Join(names, ", "))
}

// fitRows learns from the first rows whether they have more fields than the header:
// a row name before the others, or only separators behind them.
func (l *layout) fitRows(d delimited.Dialect, text []byte) {
	const sampled = 100
	var row delimited.Row
	rows, longer, lastFilled, betterShifted := 0, 0, 0, 0
	for len(text) > 0 && rows < sampled {
		var err error
		if text, err = d.Split(&row, text); err != nil {
			break
		}
		fields := row.Fields
		if len(filled(fields)) == 0 || l.isComment(fields) || slices.EqualFunc(filled(fields), l.names, bytes.Equal) {
			continue
		}
		if rows++; rows == 1 {
			l.widths[2] = max(len(fields), len(l.names))
		}
		if len(fields) == len(l.names)+1 {
			longer++
			lastFilled += min(1, len(row.Raw[len(l.names)]))
			betterShifted += lettersOnly(fields[l.sequence+1]) - lettersOnly(fields[l.sequence])
		}
	}
	if 2*longer <= rows || l.widths[1] != len(l.names) || betterShifted < 0 || lastFilled == 0 && betterShifted == 0 {
		return
	}
	l.shift, l.widths = 1, [3]int{len(l.names), len(l.names), len(l.names)}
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
