package fasta

import "bytes"

// countBytes are those of a count and of what parts it from the sequence.
const countBytes = "0123456789.,; \t"

// cutCount takes the record's size from a piece of its line, and returns the
// rest. The count stands first, as `uniq -c` writes it, or last.
func (p *parser) cutCount(piece []byte, first, last bool) (rest []byte, err error) {
	// Text may hold numbers of its own, so only one end is a count: that behind a tab, if any.
	anyText := p.Alphabet == Text
	if first {
		line := trimLeft(piece)
		end := bytes.IndexAny(line, " \t")
		if tab := bytes.LastIndexByte(line, '\t'); end > 0 && isNumeral(line[:end]) && (!anyText || tab <= end) {
			piece, err = line[end+1:], p.setCount(line[:end])
		}
	}
	if !last || err != nil || anyText && p.size != noSize {
		return piece, err
	}
	line := trimRight(piece)
	start := len(line)
	for start > 0 && (isDigit(line[start-1]) || line[start-1] == '.' || line[start-1] == ',') {
		start--
	}
	if start < len(line) && line[start] == ',' {
		start++
	}
	if start == 0 || !isNumeral(line[start:]) {
		return piece, nil
	}
	if before := line[start-1]; !isBlank(before) && (anyText || before != ',' && before != ';') {
		return piece, nil
	}
	return trimRight(line[:start-1]), p.setCount(line[start:])
}

func isNumeral(word []byte) bool {
	return len(word) > 0 && isDigit(word[0]) && len(bytes.Trim(word, "0123456789.,")) == 0
}

func (p *parser) setCount(word []byte) error {
	if p.size != noSize {
		return p.refuse("the line has a number at either end; keep only the count")
	}
	size, ok := wholeNumber(word)
	if !ok {
		return p.refuse("the count " + quote(word) + " is not a plain whole number")
	}
	p.size = size
	return nil
}
