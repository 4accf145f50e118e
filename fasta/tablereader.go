package fasta

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync"

	"seqjoin/fasta/internal/delimited"
)

// A TableReader reads the rows of a table that is about records, such as one of
// pairs. Its values hold no tabs or line ends, as IDs do not. Its methods are safe
// for concurrent use.
type TableReader struct {
	reader *Reader

	// Rows need no order, so no caller waits for its turn. Only errors are ranked.
	mu       sync.Mutex
	err      error
	errBlock int64
}

// A Row is a line of a table that has at least one value. It is valid only during
// the call that receives it.
type Row struct {
	Line      int64 // in its file, from 1
	Separator byte
	Fields    [][]byte // without the spaces and quotes around them
	Raw       [][]byte // the same with their quotes, which may be part of an ID
}

// Number reads a field that is a number without a sign, with a decimal point or
// comma. It is not ok for any other, nor for a column that the row lacks.
func (r *Row) Number(column int) (value float64, ok bool) {
	if column < 0 || column >= len(r.Fields) {
		return 0, false
	}
	if n, ok := wholeNumber(r.Fields[column]); ok {
		return float64(n), true
	}
	return decimal(r.Fields[column])
}

// NewTableReader returns a reader of the source. The table begins with the first
// line that starts accepts, which is offered split at tabs, at commas and at
// semicolons in turn. Other text above it is dropped as a title, with a warning.
// Of the options, only Memory and Warn apply.
func NewTableReader(source Source, starts func(*Row) bool, opts Options) *TableReader {
	r := NewReader([]Source{source}, Options{Alphabet: Text, Memory: opts.Memory, Warn: opts.Warn})
	r.settings.starts = starts
	r.settings.letters = 3 * r.settings.header // two of the longest IDs, and to spare
	r.settings.blockRecords = r.settings.block // rows take no memory
	return &TableReader{reader: r}
}

// Read calls visit for each of the next rows, perhaps none, or returns io.EOF at
// the end. b is only its memory; each goroutine needs its own. An error, also
// of visit, gets its file and line, and makes all later calls fail.
func (t *TableReader) Read(b *Batch, visit func(*Row) error) error {
	r := t.reader
	defer b.release()
	b.visit = visit
	block, text, err := r.split(b)
	if err == nil && text != nil {
		err = b.parser.parse(text)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, note := range r.notes.merge(&b.parser.notes) {
		r.warn(note.text)
	}
	if err != nil && err != io.EOF && (t.err == nil || block < t.errBlock) { //nolint:errorlint // visit may wrap io.EOF
		t.err, t.errBlock = err, block
		r.stop()
	}
	return cmp.Or(t.err, err)
}

// Err returns the first error in the table's order, once all calls of Read have
// returned. Unlike theirs, it does not depend on which goroutine was faster.
func (t *TableReader) Err() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.err
}

// Close closes the source, and makes waiting and later calls of Read fail.
func (t *TableReader) Close() error { return t.reader.Close() }

// detectRows consumes what precedes the table of a TableReader.
func (s *splitter) detectRows(in *input, notes *notes) error {
	var above title
	var row delimited.Row
	separator, err := s.findTable(in, &above, func(separator byte, text []byte) bool {
		_, err := delimited.Dialect{Separator: separator, Flat: true}.Split(&row, text)
		return err == nil && len(filled(row.Fields)) > 0 && s.starts(&Row{s.line + 1, separator, row.Fields, row.Raw})
	})
	if errors.Is(err, errNoTable) {
		return fmt.Errorf("%s: it starts with %s, which is no row of the expected table; "+
			"its columns must be separated by tabs, commas or semicolons, and its IDs be those of the input", in.Name, quote(above.first))
	} else if err != nil {
		return err
	}
	above.note(in.Name, "row", notes)
	s.format, s.table = tableFormat, &table{Dialect: delimited.Dialect{Separator: separator, Flat: true}}
	return nil
}

func (p *parser) visitRow() error {
	if len(filled(p.row.Fields)) == 0 {
		return nil
	}
	p.visited = Row{p.line, p.table.Separator, p.row.Fields, p.row.Raw}
	if err := p.visit(&p.visited); err != nil {
		return fmt.Errorf("%s: %w", p.place(), err)
	}
	return nil
}
