package fasta

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
)

// takeRow makes a record of the row that was just split. Unless whole is set, no line
// end has followed it.
func (p *parser) takeRow(l *layout, whole bool) error {
	if isRow, err := p.checkRow(l, p.row.Fields, whole); !isRow {
		return err
	}
	for len(p.row.Fields) < l.width() {
		p.row.Fields = append(p.row.Fields, nil)
	}
	fields := p.row.Fields
	p.rows++
	var id []byte
	if l.id != noColumn {
		id = p.withoutControls(fields[l.id])
	}
	p.startRecord(id, id)
	sequence := fields[l.sequence]
	if p.isPlaceholder(sequence) {
		p.open = false
		p.skipMissing(sequence)
		return nil
	}
	if l.id != noColumn && len(id) == 0 {
		return p.refuse(fmt.Sprintf("the column %q is empty; give every row an ID, or leave out -id-column", p.Columns.ID))
	}
	if err := p.interpretRow(l, fields); err != nil {
		return err
	}
	if l.id == l.sequence || l.sample == l.sequence {
		sequence = bytes.Clone(sequence) // it is cleaned in place
	}
	if p.row.Breaks > 0 {
		sequence = bytes.ReplaceAll(sequence, lineEnd, nil)
	}
	p.last = '\n'
	if err := p.addLetters(sequence); err != nil {
		return err
	}
	before := len(p.records)
	if err := p.endRecord(); err != nil {
		return err
	}
	if l.id == noColumn && len(p.records) > before {
		p.rowNumbers = append(p.rowNumbers, p.rows)
	}
	return nil
}

// checkRow tells a row from a blank line, a comment and a repeated header, and
// refuses one whose fields cannot be matched with the header's.
func (p *parser) checkRow(l *layout, fields [][]byte, whole bool) (isRow bool, err error) {
	width, used := len(fields)-l.shift, len(filled(fields))-l.shift
	short, long := width < len(l.names), width > l.mostFields || used > l.headerFields
	blank := len(p.row.Raw) == 1 && (len(p.row.Raw[0]) == 0 || bytes.Equal(p.row.Raw[0], recordEnd))
	switch {
	case blank, used+l.shift == 0 && (short || long), l.isComment(fields):
		return false, nil
	case len(l.marker) > 0 && slices.ContainsFunc(fields, func(field []byte) bool { return bytes.Equal(field, l.marker) }):
		if slices.EqualFunc(filled(fields), l.names, bytes.Equal) {
			p.note("dropped a row that repeats the header")
			return false, nil
		}
		if l.sequence < len(fields) && slices.ContainsFunc(l.names, func(name []byte) bool { return len(name) > 0 && bytes.Equal(name, fields[l.sequence]) }) {
			return false, p.refuse("a second header with other columns; give each table as a file of its own")
		}
	}
	switch {
	case long:
		return false, p.refuse(fmt.Sprintf("the row has %d fields where the header has %d; a value that holds %q needs quotes", width, len(l.names), p.table.Separator))
	case short:
		err = p.checkShortRow(l, fields, whole)
	}
	if p.row.Breaks > 0 && len(l.names) > 1 && slices.ContainsFunc(fields, p.holdsRow) {
		p.note("a quoted value spans lines and looks like whole rows; if those are rows, remove the stray quotes")
	}
	return err == nil, err
}

// checkShortRow accepts one that leaves off its last fields, as IMGT does, but not
// one that may have lost any.
func (p *parser) checkShortRow(l *layout, fields [][]byte, whole bool) error {
	const mostInPlaceholder = 3 // words
	line := fields[0]
	var cause string
	switch {
	case !whole:
		cause = "is the file cut? If not, end it with a line end"
	case l.shift > 0:
		cause = "every row needs its name first, as the others have"
	case slices.ContainsFunc(fields, func(field []byte) bool { return bytes.IndexByte(field, p.table.Separator) >= 0 }):
		cause = "have two stray quotes joined some?"
	case isMarkup(line), len(fields) == 1 && bytes.Count(line, []byte(" ")) >= mostInPlaceholder && p.isWords(line, false):
		return p.refuseText(line)
	case len(fields) == 1 && slices.ContainsFunc([]byte("\t,;"), func(c byte) bool { return bytes.Count(line, []byte{c}) == len(l.names)-1 }):
		cause = "it has another separator, so give each table as a file of its own"
	default:
		return nil
	}
	return p.refuse(fmt.Sprintf("the row has %s where the header has %d; %s", plural(int64(len(fields)-l.shift), "field"), len(l.names), cause))
}

// holdsRow reports whether a value may be rows between two stray quotes.
func (p *parser) holdsRow(field []byte) bool {
	breaks := bytes.Count(field, lineEnd)
	return breaks > 0 && bytes.Count(field, []byte{p.table.Separator}) == breaks*(len(p.row.Fields)-1)
}

// nameByRow gives the records of a table without IDs their rows' numbers. It has
// to wait for the count of earlier rows, which their lines do not tell.
func (p *parser) nameByRow(earlier int64) {
	for i, row := range p.rowNumbers {
		start := len(p.copies)
		p.copies = strconv.AppendInt(append(p.copies, p.idPrefix...), earlier+row, 10)
		record := &p.records[i]
		if record.ID = slices.Clip(p.copies[start:]); p.KeepOriginal {
			record.Header = record.ID
		}
	}
}

// isFrameshift recognises the marks that MiXCR, IMGT and immunoSEQ put in a junction
// that is out of frame. Where tables are read, all three are the letter '_'.
func (p *parser) isFrameshift(c byte) bool {
	return (c == '_' || c == '#' || c == '~') && p.Alphabet == Protein && p.Columns.Sequence != ""
}
