package fasta

import (
	"bytes"
	"strconv"
)

// noSize is the Size of a record that has no abundance.
const noSize = -1

// largestSize is the last of the whole numbers that a float64 holds without gaps.
const largestSize = 1 << 53

// wholeNumber reads a count, also as tools write it that hold it as a float:
// 12.0, 12,0 or 1e+05. It refuses 1,000 and 1.000, which may be one or a thousand.
func wholeNumber(text []byte) (n int64, ok bool) {
	digits := 0
	for ; digits < len(text) && isDigit(text[digits]) && n <= largestSize; digits++ {
		n = 10*n + int64(text[digits]-'0')
	}
	rest := text[digits:]
	if digits == 0 || len(rest) == 0 {
		return n, digits > 0 && n <= largestSize
	}
	if thousands := digits <= 3 && n > 0 && len(rest) == len(",000") && isDigit(rest[1]) && isDigit(rest[2]); thousands && (rest[0] == ',' || rest[0] == '.') {
		return 0, false
	}
	value, ok := decimal(text)
	return int64(value), ok && value <= largestSize && value == float64(int64(value))
}

// decimal reads a number without a sign, with a decimal point or comma.
func decimal(text []byte) (float64, bool) {
	if len(text) == 0 || !isDigit(text[0]) || len(bytes.Trim(text, "0123456789.,eE+-")) > 0 {
		return 0, false
	}
	if bytes.IndexByte(text, ',') >= 0 {
		text = bytes.Replace(text, []byte(","), []byte("."), 1)
	}
	value, err := strconv.ParseFloat(string(text), 64)
	return value, err == nil
}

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
