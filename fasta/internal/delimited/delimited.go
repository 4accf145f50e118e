// Package delimited splits the rows of a table into fields, as spreadsheets, R
// and pandas write them.
//
// A field that starts with a quote runs to the closing one, over separators and
// line ends. A quote within it is doubled, or follows a backslash as in R's
// write.table. Anywhere else a quote is an ordinary byte. Spaces around a field
// do not count. Most programs that write tabs never quote, so between tabs a quote
// that would swallow whole rows is an ordinary byte too.
//
// encoding/csv cannot tell where a row ends without parsing all that precedes it,
// so it cannot share a file between goroutines, and it copies every field.
package delimited

import (
	"bytes"
	"errors"
)

// A Dialect is the way in which one table was written. Its lines end in LF.
type Dialect struct {
	Separator byte
	// Flat says that no value holds a line end or a tab. A quote that is not
	// closed before one of those is then an ordinary byte.
	Flat bool
	// Columns is the number of fields in a whole row, or 0 if it is not known.
	Columns int
}

// A Row holds the fields of one row. Most point into the text.
type Row struct {
	Fields [][]byte // without their quotes
	Raw    [][]byte // as they were written
	Breaks int      // the line ends within quotes
}

// ErrOpenQuote reports a quoted field that has no proper end.
var ErrOpenQuote = errors.New("a quote is not closed; close it, or double it if it is part of the value")

// Split reads the first row of text, which it leaves unchanged, and returns the
// rest. After an error, row.Breaks says on which of its lines the fault starts.
func (d Dialect) Split(row *Row, text []byte) (rest []byte, err error) {
	row.Fields, row.Raw, row.Breaks = row.Fields[:0], row.Raw[:0], 0
	end := indexFrom(text, 0, '\n')
	for at := 0; at <= end; at++ {
		for at < end && d.isBlank(text[at]) {
			at++
		}
		start, quoted := at, false
		if at < end && text[at] == '"' {
			if at, quoted, err = d.skipQuoted(text, start, end); err != nil {
				return nil, err
			}
			if at > end {
				row.Breaks += bytes.Count(text[start:at], []byte{'\n'})
				end = indexFrom(text, at, '\n')
			}
		}
		at = indexFrom(text[:end], at, d.Separator)
		stop := at
		for stop > start && d.isBlank(text[stop-1]) {
			stop--
		}
		raw := text[start:stop:stop]
		field := raw
		if quoted {
			field = unquote(raw)
		}
		row.Fields, row.Raw = append(row.Fields, field), append(row.Raw, raw)
	}
	return text[min(end+1, len(text)):], nil
}

// indexFrom returns the place of the first c from at on, or the length of text.
func indexFrom(text []byte, at int, c byte) int {
	if i := bytes.IndexByte(text[at:], c); i >= 0 {
		return at + i
	}
	return len(text)
}

func (d Dialect) isBlank(c byte) bool { return (c == ' ' || c == '\t') && c != d.Separator }

// skipQuoted returns the place behind the quoted field that starts at open, or
// open itself if the field only starts with a quote, as `"best" clone` does.
func (d Dialect) skipQuoted(text []byte, open, lineEnd int) (end int, quoted bool, err error) {
	if d.Flat && d.Separator == '\t' {
		field := bytes.TrimRight(text[open:indexFrom(text[:lineEnd], open, '\t')], " ")
		return open, len(field) >= 2 && field[len(field)-1] == '"', nil
	}
	if d.Flat {
		text = text[:lineEnd]
	}
	end = d.closingQuote(text, open)
	if end < 0 || end > lineEnd {
		if stray, known := d.isStray(text, open); stray || !known {
			return open, false, nil
		}
	}
	switch {
	case end >= 0 && d.endsField(text, end):
		return end, true, nil
	case d.Flat, end >= 0 && end <= indexFrom(text[:lineEnd], open, d.Separator):
		return open, false, nil
	}
	return 0, false, ErrOpenQuote
}

// isStray tells whether a quote that is not closed on its own line would swallow whole
// rows. The lines that follow it decide, and it is not known if the text ends first.
func (d Dialect) isStray(text []byte, open int) (stray, known bool) {
	if d.Separator != '\t' || d.Columns < 2 {
		return false, true
	}
	isRow := func(line []byte) bool { return bytes.Count(line, []byte{'\t'}) >= d.Columns-1 }
	end := indexFrom(text, open, '\n')
	swallowsOwnRow := isRow(text[bytes.LastIndexByte(text[:open], '\n')+1:end]) && bytes.IndexByte(text[open:end], '\t') >= 0
	for line := range bytes.Lines(text[min(end+1, len(text)):]) {
		swallowed, _, closes := bytes.Cut(line, []byte{'"'})
		if isRow(swallowed) {
			return true, true
		}
		if closes {
			return swallowsOwnRow && isRow(line), true
		}
	}
	return false, false
}

// closingQuote returns the place behind the quote that closes the one at open, or -1.
func (d Dialect) closingQuote(text []byte, open int) int {
	inner := false // an odd number of quotes have followed a backslash
	for at := open + 1; ; {
		if at = indexFrom(text, at, '"') + 1; at > len(text) {
			return -1
		}
		doubled := at < len(text) && text[at] == '"'
		// A backslash may also be a byte like any other, as in "C:\" and "\""".
		escapes := text[at-2] == '\\' &&
			(inner || !doubled && !d.endsField(text, at) || doubled && d.Separator == '\t' && d.endsField(text, at+1))
		switch {
		case escapes:
			inner = !inner
		case doubled:
			at++
		default:
			return at
		}
	}
}

func (d Dialect) endsField(text []byte, at int) bool {
	for at < len(text) && d.isBlank(text[at]) {
		at++
	}
	return at == len(text) || text[at] == d.Separator || text[at] == '\n'
}

func (d Dialect) startsField(text []byte, at int) bool {
	for at > 0 && d.isBlank(text[at-1]) {
		at--
	}
	return at == 0 || text[at-1] == d.Separator || text[at-1] == '\n'
}

func unquote(raw []byte) []byte {
	field := raw[1 : len(raw)-1 : len(raw)-1]
	if bytes.IndexByte(field, '"') < 0 {
		return field
	}
	escape := []byte(`""`)
	if 2*bytes.Count(field, escape) != bytes.Count(field, escape[1:]) {
		escape = []byte(`\"`)
	}
	return bytes.ReplaceAll(field, escape, escape[1:])
}

// Whole returns the length of the whole rows in text, which starts with a row.
// It seldom looks at more than the last row.
func (d Dialect) Whole(text []byte) int {
	text = text[:bytes.LastIndexByte(text, '\n')+1]
	if d.Flat || bytes.IndexByte(text, '"') < 0 {
		return len(text)
	}
	if whole := d.wholeFrom(text, d.outsideQuotes(text)); whole > 0 {
		return whole
	}
	return d.wholeFrom(text, 0)
}

// outsideQuotes returns a late place that is in no quoted field, whatever precedes
// it: that behind a quote which can neither open a field nor be part of an escape.
func (d Dialect) outsideQuotes(text []byte) int {
	for at := bytes.LastIndexByte(text, '"'); at > 0; at = bytes.LastIndexByte(text[:at], '"') {
		if before := text[at-1]; before != '"' && before != '\\' && text[at+1] != '"' && !d.startsField(text, at) {
			return at + 1
		}
	}
	return 0
}

// wholeFrom returns the end of the last row that ends after at, or 0.
func (d Dialect) wholeFrom(text []byte, at int) (whole int) {
	for at >= 0 && at < len(text) {
		quote := indexFrom(text, at, '"')
		if i := bytes.LastIndexByte(text[at:quote], '\n'); i >= 0 {
			whole = at + i + 1
		}
		if at = quote + 1; quote < len(text) && d.startsField(text, quote) {
			at = d.skipField(text, quote)
		}
	}
	return whole
}

// skipField returns the place behind a quoted field, behind its quote alone if that is
// stray, or -1 if more text must tell.
func (d Dialect) skipField(text []byte, open int) int {
	end := d.closingQuote(text, open)
	if end >= 0 && bytes.IndexByte(text[open:end], '\n') < 0 {
		return end
	}
	switch stray, known := d.isStray(text, open); {
	case stray:
		return open + 1
	case !known:
		return -1
	}
	return end
}
