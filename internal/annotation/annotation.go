// Package annotation reads and writes the labels that amplicon tools keep in a header,
// as in "read1;sample=A;size=12". A label starts the header or follows a ';', as VSEARCH
// has it. Only where there is no such label does one after a space count.
//
// Where a function takes the length of the ID, the header starts with that ID.
package annotation

import (
	"bytes"
	"strconv"
)

const sizeKey = "size="

// Size returns the N of a header's "size=N". After a space it may be part of a
// description, and counts only if it is all digits.
func Size(header []byte) (value []byte, found bool) {
	start, end, found := findSize(header)
	return header[start:end], found
}

func findSize(header []byte) (start, end int, found bool) {
	if start = find(header, 0, sizeKey, isSemicolon); start >= 0 {
		return start, start + len(upToAny(header[start:], "; \t")), true
	}
	if start = find(header, 0, sizeKey, isBlank); start < 0 {
		return 0, 0, false
	}
	value := upToAny(header[start:], "; \t")
	return start, start + len(value), len(value) > 0 && finalDigits(value) == len(value)
}

// Suffix returns the N of Swarm's "name_N", which ends the header's first word or else its ID.
func Suffix(header []byte, idLength int) (value []byte, found bool) {
	start, end, found := findSuffix(header, idLength)
	return header[start:end], found
}

func findSuffix(header []byte, idLength int) (start, end int, found bool) {
	for _, end = range [...]int{len(upToAny(header[:idLength], " \t")), idLength} {
		if start = end - finalDigits(header[:end]); 0 < start && start < end && header[start-1] == '_' {
			return start, end, true
		}
	}
	return 0, 0, false
}

// Sample returns the NAME of a header's first "sample=NAME" or "barcodelabel=NAME", or
// nothing. It may hold spaces if it lies in an ID that does.
func Sample(header []byte, idLength int) []byte {
	switch start := findSample(header, isSemicolon); {
	case start > idLength:
		return upToAny(header[start:], "; \t")
	case start >= 0:
		return Name(header[start:idLength])
	}
	if start := findSample(header, isBlank); start >= 0 {
		return upToAny(header[start:], "; \t")
	}
	return nil
}

func findSample(header []byte, follows func(byte) bool) int {
	start := find(header, 0, "sample=", follows)
	if start >= 0 {
		header = header[:start]
	}
	if earlier := find(header, 0, "barcodelabel=", follows); earlier >= 0 {
		return earlier
	}
	return start
}

// LeadingName returns the letters, digits and underscores that start an ID. To VSEARCH
// they are the sample of a record that has no label.
func LeadingName(id []byte) []byte {
	for i, c := range id {
		if isLetter := 'a' <= c|0x20 && c|0x20 <= 'z'; !isLetter && !isDigit(c) && c != '_' {
			return id[:i]
		}
	}
	return id
}

// OTU returns the NAME of an ID's "otu=NAME", or nothing.
func OTU(id []byte) []byte {
	name, _ := label(id, "otu=")
	return name
}

// Taxonomy returns what follows an ID's "tax=".
func Taxonomy(id []byte) (value []byte, found bool) { return label(id, "tax=") }

func label(id []byte, key string) (value []byte, found bool) {
	if start := find(id, 0, key, isSemicolon); start >= 0 {
		return Name(id[start:]), true
	}
	return nil, false
}

// Name returns an ID up to its first ';'.
func Name(id []byte) []byte {
	name, _, _ := bytes.Cut(id, []byte{';'})
	return name
}

// AppendWithSize appends a header with this value where Size has read one, and in each
// ";size=" after that. A header without any gets one at the end of its ID.
func AppendWithSize(dst, header []byte, idLength int, size int64) []byte {
	start, end, found := findSize(header)
	if !found {
		dst = append(append(dst, bytes.TrimSuffix(header[:idLength], []byte{';'})...), ";"+sizeKey...)
		return append(strconv.AppendInt(dst, size, 10), header[idLength:]...)
	}
	copied := 0
	for {
		dst, copied = strconv.AppendInt(append(dst, header[copied:start]...), size, 10), end
		if start = find(header, copied, sizeKey, isSemicolon); start < 0 {
			return append(dst, header[copied:]...)
		}
		end = start + len(upToAny(header[start:], "; \t"))
	}
}

// AppendWithSuffix is AppendWithSize for the value that Suffix reads.
func AppendWithSuffix(dst, header []byte, idLength int, size int64) []byte {
	start, end, found := findSuffix(header, idLength)
	if found {
		dst = append(dst, header[:start]...)
	} else {
		dst, end = append(append(dst, header[:idLength]...), '_'), idLength
	}
	return append(strconv.AppendInt(dst, size, 10), header[end:]...)
}

// find returns where the value starts of the first key from a place on that follows
// the right kind of byte, or -1. The header's start counts as a ';'.
func find(header []byte, from int, key string, follows func(byte) bool) int {
	for at := from; ; at++ {
		skipped := bytes.Index(header[at:], []byte(key))
		if skipped < 0 {
			return -1
		}
		at += skipped
		if at == 0 && follows(';') || at > 0 && follows(header[at-1]) {
			return at + len(key)
		}
	}
}

func finalDigits(text []byte) (count int) {
	for count < len(text) && isDigit(text[len(text)-1-count]) {
		count++
	}
	return count
}

func isSemicolon(c byte) bool { return c == ';' }

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
