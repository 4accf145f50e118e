package fasta

import (
	"fmt"
	"slices"
)

// The parser builds a record in the same way for every format: startRecord, then
// addLetters for each piece of the sequence, then endRecord.

func (p *parser) idOf(header []byte) []byte {
	if !p.FullHeader {
		for i, c := range header {
			if c <= ' ' {
				return header[:i]
			}
		}
		return header
	}
	return p.withoutControls(header)
}

// withoutControls returns an ID that has spaces for tabs and other control characters.
func (p *parser) withoutControls(name []byte) []byte {
	if !slices.ContainsFunc(name, isControl) {
		return trimRight(trimLeft(name))
	}
	id := p.copy(name)
	for i, c := range id {
		if isControl(c) {
			id[i] = ' '
		}
	}
	return trimRight(trimLeft(id))
}

func (p *parser) copy(text []byte) []byte {
	start := len(p.copies)
	p.copies = append(p.copies, text...)
	return p.copies[start:]
}

func (p *parser) startRecord(id, header []byte) {
	p.open, p.start, p.id, p.header = true, p.line, id, header
	p.letters, p.set, p.ended, p.dropped, p.size = p.spare[:0], &p.sets.clean, false, 0, noSize
}

func (p *parser) endRecord() error {
	p.open = false
	letters, original := p.letters, p.letters
	if p.Alphabet != Text && len(letters) > 0 && letters[len(letters)-1] == '*' {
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
	case length == 0:
		p.skip(&p.notes.letterless)
		return nil
	}
	if p.set == &p.sets.plain {
		if p.KeepOriginal {
			original = p.copy(original)
		}
		p.Alphabet.fold(letters)
	}
	// The same settings always fill the same fields, so an old record needs no clearing.
	p.records = slices.Grow(p.records, 1)[:len(p.records)+1]
	record := &p.records[len(p.records)-1]
	record.ID, record.Letters, record.Size, record.Source = p.prefixed(p.id), slices.Clip(letters), p.size, p.source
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
	return nil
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
func (p *parser) skip(reason *tally) {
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
