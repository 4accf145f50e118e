package fasta

import (
	"bytes"
	"regexp"
	"strconv"
)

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

// isNumber recognises any number, whether it is a count or not.
func isNumber(text []byte) bool {
	_, ok := decimal(bytes.TrimPrefix(text, []byte("-")))
	return ok || inThousands.Match(text)
}

// inThousands matches a whole number as a spreadsheet may show it, such as 25 000.
var inThousands = regexp.MustCompile(`^[1-9]\d{0,2}([,' \x{a0}\x{2009}\x{202f}]\d{3})+$`)

// wholeCell is wholeNumber for a field of a table, where separators of thousands are
// read if they can be nothing else. Where commas part the fields, they part no decimals.
func wholeCell(text []byte, separator byte) (int64, bool) {
	if n, ok := wholeNumber(text); ok || !inThousands.Match(text) || separator != ',' && bytes.Count(text, []byte(",")) == 1 {
		return n, ok
	}
	return wholeNumber(bytes.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, text))
}
