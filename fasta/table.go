package fasta

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"seqjoin/fasta/internal/delimited"
)

// Tables are cut into blocks and parsed side by side, as FASTA is. This file
// finds where a table starts and how its fields are parted, and hands out its
// rows: to columns.go, which makes records of them, or to a TableReader's caller.

// A table is what the top of a source has shown about its rows.
type table struct {
	delimited.Dialect
	columns   *layout // nil in a TableReader
	headerRow string  // as it was read
}

// errNoTable says that no row near the top of a source was recognised.
var errNoTable = errors.New("no table")

// findTable consumes what lies above the first row that starts accepts under some
// separator, and returns that separator. starts gets the text from the row on.
// The error is io.EOF if the source has nothing but comments.
func (s *splitter) findTable(in *input, above *title, starts func(separator byte, text []byte) bool) (byte, error) {
	var declared []byte
	for {
		line, more, err := in.peekLine(s.longestRow())
		if errors.Is(err, io.EOF) && above.lines > 0 {
			return 0, errNoTable
		} else if err != nil {
			return 0, err
		}
		if found := foreign(trimLeft(line), true); found != nil {
			return 0, found.refusal(in.Name)
		}
		if more {
			return 0, s.rowTooLong(in.Name, s.line+1)
		}
		text := in.peekLines(len(line) + lookAhead/2)
		line = text[:len(line)]
		switch separator, declares := declaredSeparator(line); {
		case declares:
			declared = []byte{separator}
		case len(bytes.Trim(line, " \t,;\"")) > 0:
			for _, separator := range separatorsOf(line, declared) {
				if starts(separator, text) {
					return separator, nil
				}
			}
			if !isComment(trimLeft(line)[0]) && !above.add(line) {
				return 0, errNoTable
			}
		}
		in.skipLine(line, false)
		s.line++
	}
}

// declaredSeparator reads the line "sep=;", which tells Excel the separator.
func declaredSeparator(line []byte) (separator byte, ok bool) {
	line = bytes.Trim(line, `" `)
	const key = "sep="
	if len(line) <= len(key) || !bytes.EqualFold(line[:len(key)], []byte(key)) {
		return 0, false
	}
	if string(line[len(key):]) == `\t` {
		return '\t', true
	}
	separator = line[len(key)]
	return separator, !isLetter(separator) && separator != '"' && len(bytes.Trim(line[len(key)+1:], "\t,;")) == 0
}

// separatorsOf returns those that are worth trying on a line, the likeliest first.
func separatorsOf(line, declared []byte) []byte {
	separators := append(slices.Clip(declared), "\t,;"...)
	if bytes.Contains(line, []byte(`" "`)) { // R's write.table
		separators = append(separators, ' ')
	}
	return separators
}

// longestRow leaves room for the longest sequence, and as much else as a header may have.
func (s *settings) longestRow() int { return s.letterLimit() + standardLimits.header }

func (s *settings) rowTooLong(file string, line int64) error {
	advice := "were the file's line ends lost?"
	if s.starts == nil && s.letterLimit() < s.letters {
		advice = "if it holds so long a sequence, raise -memory"
	}
	return fmt.Errorf("%s: line %d: the row is over the limit of %d bytes; %s", file, line, s.longestRow(), advice)
}

// streamRow passes p a row that is larger than a block.
func (s *splitter) streamRow(p *parser) error {
	in, row := s.inputs[0], new(delimited.Row)
	for size := 2 * s.block; ; size *= 2 {
		size = min(size, s.longestRow())
		text := in.peekLines(size)
		rest, err := s.table.Split(row, text)
		all := len(text) == len(in.pending) && errors.Is(in.err, io.EOF)
		switch {
		case all, len(text) > 0 && s.table.Whole(text) > 0:
			if err == nil {
				text = text[:len(text)-len(rest)]
			}
			in.pending = in.pending[len(text):]
			text, p.spare = append(p.spare[:0], text...), nil
			err = p.parseRows(text)
			s.line = p.line
			return err
		case len(in.pending) < size && !errors.Is(in.err, io.EOF):
			return in.err
		case size < s.longestRow():
		case err != nil:
			return fmt.Errorf("%s: line %d: %w", in.Name, s.line+1+int64(row.Breaks), err)
		default:
			return s.rowTooLong(in.Name, s.line+1)
		}
	}
}

// parseRows reads a block of whole rows.
func (p *parser) parseRows(text []byte) (err error) {
	for len(text) > 0 {
		p.line++
		fromRow := text
		if text, err = p.table.Split(&p.row, text); err != nil {
			p.line += int64(p.row.Breaks)
			return p.refuse(err.Error())
		}
		if p.table.columns != nil {
			p.keepRow(fromRow[:len(fromRow)-len(text)])
			err = p.takeRow(p.table.columns, fromRow[len(fromRow)-len(text)-1] == '\n')
		} else {
			err = p.visitRow()
		}
		if err != nil {
			return err
		}
		p.line += int64(p.row.Breaks)
	}
	return nil
}

// filled returns the fields without the empty ones at their end.
func filled(fields [][]byte) [][]byte {
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields
}
