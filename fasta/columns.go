package fasta

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
)

// takeRow makes a record of a table's row.
func (p *parser) takeRow(l *layout, fields [][]byte) error {
	if isRow, err := p.checkRow(l, fields); !isRow {
		return err
	}
	fields = fields[l.shift:]
	p.rows++
	var id []byte
	if l.id != noColumn {
		id = p.withoutControls(fields[l.id])
	}
	p.startRecord(id, id)
	sequence := fields[l.sequence]
	if isMissing(sequence, p.Alphabet == Text) {
		p.open = false
		p.skip(&p.notes.missing)
		return nil
	}
	if l.id != noColumn && len(id) == 0 {
		return p.refuse(fmt.Sprintf("the column %q is empty; give every row an ID, or leave out -id-column", p.Columns.ID))
	}
	if l.size != noColumn {
		if err := p.takeSize(fields[l.size]); err != nil {
			return err
		}
	}
	group := p.groupOf(l, fields)
	if l.id == l.sequence {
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
	if err := p.endRecord(); err != nil || len(p.records) == before {
		return err
	}
	p.records[before].Group = group
	if l.id == noColumn {
		p.rowNumbers = append(p.rowNumbers, p.rows)
	}
	return nil
}

// checkRow tells a row from a blank line, a comment and a repeated header, and
// refuses one whose fields cannot be matched with the header's.
func (p *parser) checkRow(l *layout, fields [][]byte) (isRow bool, err error) {
	width, used := len(fields)-l.shift, len(filled(fields))-l.shift
	fits := slices.Contains(l.widths[:], width) && used <= l.widths[1]
	switch {
	case used+l.shift == 0 && (!fits || len(p.row.Raw) == 1 && len(p.row.Raw[0]) == 0), l.isComment(fields):
		return false, nil
	case slices.ContainsFunc(fields, func(field []byte) bool { return bytes.Equal(field, l.marker) }):
		if slices.EqualFunc(filled(fields), l.names, bytes.Equal) {
			p.note("dropped a row that repeats the header")
			return false, nil
		}
		if fits && slices.ContainsFunc(l.names, func(name []byte) bool { return len(name) > 0 && bytes.Equal(name, fields[l.shift+l.sequence]) }) {
			return false, p.refuse("a second header with other columns; give each table as a file of its own")
		}
	}
	switch {
	case fits:
	case width < len(l.names):
		return false, p.refuse(fmt.Sprintf("the row has %s where the header has %d; is the file cut?", plural(int64(width), "field"), len(l.names)))
	default:
		return false, p.refuse(fmt.Sprintf("the row has %d fields where the header has %d; a value that holds %q needs quotes", width, len(l.names), p.table.Separator))
	}
	if p.row.Breaks > 0 && len(l.names) > 1 && slices.ContainsFunc(fields, p.holdsRow) {
		p.note("a quoted value spans lines and looks like whole rows; if those are rows, remove the stray quotes")
	}
	return true, nil
}

// holdsRow reports whether a value may be rows between two stray quotes.
func (p *parser) holdsRow(field []byte) bool {
	breaks := bytes.Count(field, lineEnd)
	return breaks > 0 && bytes.Count(field, []byte{p.table.Separator}) == breaks*(len(p.row.Fields)-1)
}

// isMissing recognises what R, pandas, databases and spreadsheets write for no value.
func isMissing(field []byte, anyText bool) bool {
	switch string(trimRight(trimLeft(field))) {
	case "", "NA", "NaN", "None":
		return true
	case "na", "nan", "<NA>", "N/A", "n/a", "#N/A", "NULL", "null":
		return !anyText
	}
	return false
}

func (p *parser) takeSize(field []byte) error {
	if size, ok := wholeCell(trimRight(trimLeft(field)), p.table.Separator); ok {
		p.size = size
		return nil
	}
	if !isMissing(field, false) {
		return p.refuse(fmt.Sprintf("%s in the column %q is not a count; write a whole number, without separators of thousands", quote(field), p.Columns.Size))
	}
	p.note("a row has no size, so it counts as 1, as does any other without one")
	return nil
}

// groupOf puts each value behind its length, so that no two lists give the same bytes.
func (p *parser) groupOf(l *layout, fields [][]byte) []byte {
	if len(l.groups) == 0 {
		return nil
	}
	start := len(p.copies)
	for _, column := range l.groups {
		value := trimRight(trimLeft(fields[column]))
		p.copies = append(binary.AppendUvarint(p.copies, uint64(len(value))), value...)
	}
	return slices.Clip(p.copies[start:])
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
