package fasta

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
)

// The parser builds a record in the same way for every format: startRecord, then
// addLetters for each piece of the sequence, then endRecord.

func (p *parser) idOf(header []byte) []byte {
	if p.FullHeader {
		return p.withoutControls(header)
	}
	const ones = 0x0101010101010101
	end := 0
	for ; end+8 <= len(header); end += 8 { // until some byte is a space or less
		if word := binary.LittleEndian.Uint64(header[end:]); (word-(' '+1)*ones)&^word&(0x80*ones) != 0 {
			break
		}
	}
	for end < len(header) && header[end] > ' ' {
		end++
	}
	return header[:end]
}

// withoutControls returns an ID that has spaces for tabs and other control characters.
func (p *parser) withoutControls(name []byte) []byte {
	if !slices.ContainsFunc(name, isControl) {
		return trim(name)
	}
	id := p.copy(name)
	for i, c := range id {
		if isControl(c) {
			id[i] = ' '
		}
	}
	return trim(id)
}

func (p *parser) copy(text []byte) []byte {
	start := len(p.copies)
	p.copies = append(p.copies, text...)
	return p.copies[start:]
}

func (p *parser) startRecord(id, header []byte) {
	p.open, p.start, p.id, p.header = true, p.line, id, header
	p.letters, p.set, p.dropped, p.gaps = p.spare[:0], &p.sets.clean, 0, 0
	p.ended, p.respelled, p.closed, p.pir = false, false, false, notPIR
	p.doubt.text, p.sample, p.meaning = nil, nil, meaning{size: noSize}
}

func (p *parser) endRecord() error {
	if len(p.letters) <= longestWord { // then it may have none but a placeholder
		if skipped, err := p.skipPlaceholder(); skipped || err != nil {
			p.open = false
			return err
		}
	}
	p.open = false
	letters, original := p.letters, p.letters
	if p.style.columns > 0 && p.dropped+int64(len(letters)) != int64(p.style.columns) {
		p.noteOfRecord("the file has gaps, but its records differ in length, and -hamming pairs only those of one length; from A3M, remove the lower-case insertions first")
	}
	if len(letters) > 0 && p.isFinalStop(letters[len(letters)-1]) {
		letters = letters[:len(letters)-1]
	}
	switch length := p.dropped + int64(len(letters)); {
	case length > int64(p.limits.letters):
		return p.overLimit()
	case length > int64(p.letterLimit()):
		return &TooLongError{File: p.file, ID: string(p.name()), Letters: length, Limit: p.MaxLetters}
	case length < int64(p.MinLength) && p.MinLength > 1:
		p.skip(&p.notes.short)
		return nil
	case length == p.gaps && (length == 0 || length != int64(p.style.columns)):
		p.skip(&p.notes.letterless)
		return nil
	}
	if p.KeepOriginal && (p.respelled || p.set == &p.sets.plain) {
		original = p.copy(original)
	}
	if p.respelled {
		p.respell(letters)
	}
	if p.set == &p.sets.plain {
		p.Alphabet.fold(letters)
	}
	p.addRecord(letters, original)
	return nil
}

func (p *parser) isFinalStop(last byte) bool {
	return last == '*' && p.Alphabet != Text && !p.style.stopColumn || last == '.' && p.style.dotIsStop
}

func (p *parser) addRecord(letters, original []byte) {
	if p.KeepSizes || p.KeepSamples {
		p.interpretHeader()
	}
	if misleadsTables(p.id, p.idPrefix == "") {
		p.noteOfRecord("a spreadsheet, R or pandas will misread an ID that starts with =, +, - or @, or holds a quote; it is written as it stands, so import it as text without quoting")
	}
	// The same settings always fill the same fields, so an old record needs no clearing.
	p.records = slices.Grow(p.records, 1)[:len(p.records)+1]
	record := &p.records[len(p.records)-1]
	record.ID, record.Letters, record.Size, record.Source = p.prefixed(p.id), slices.Clip(letters), p.size, p.source
	record.Samples, record.Group = p.samples, p.group
	if p.KeepOriginal {
		record.Header, record.Original = p.prefixed(p.header), slices.Clip(original)
	}
	if p.KeepQuality {
		record.Quality = slices.Clip(p.fastq.kept.ofLetters())
	}
	if p.KeepRows {
		record.Row = p.rowText
	}
	if p.Stratum != "" {
		record.Stratum = slices.Clip(p.stratum())
	}
}

// misleadsTables recognises an ID that is taken for a formula, or opens a quoted field.
func misleadsTables(id []byte, startsField bool) bool {
	if len(id) > 1 && startsField && (id[0] == '=' || id[0] == '@' || id[0] == '+' || id[0] == '-' && !isNumber(id)) {
		return true
	}
	return bytes.IndexByte(id, '"') >= 0
}

func (p *parser) prefixed(name []byte) []byte {
	if p.idPrefix != "" {
		start := len(p.copies)
		p.copies = append(append(p.copies, p.idPrefix...), name...)
		name = p.copies[start:]
	}
	return slices.Clip(name)
}

// skip counts the record that was just read as left out.
func (p *parser) skip(reason *occurrences) {
	switch reason.count++; {
	case reason.count > 1:
	case len(p.id) == 0:
		reason.first = fmt.Sprintf("%s: line %d", p.file, p.start)
	default:
		reason.first = fmt.Sprintf("%s (%s: line %d)", quote(p.id), p.file, p.start)
	}
}

// name is the record's ID, for a message. A row's number is not known yet.
func (p *parser) name() []byte {
	if len(p.id) == 0 {
		return fmt.Appendf(nil, "on line %d", p.start)
	}
	return p.id
}
