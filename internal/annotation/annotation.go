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
	if start, found = find(header, 0, sizeKey); start < 0 {
		return 0, 0, false
	}
	value := upToEnd(header[start:])
	return start, start + len(value), found || len(value) > 0 && finalDigits(value) == len(value)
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
	start, isLabel := find(header, 0, "sample=", "barcodelabel=")
	switch {
	case start < 0:
		return nil
	case isLabel && start <= idLength:
		return Name(header[start:idLength])
	}
	return upToEnd(header[start:])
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
	if start, isLabel := find(id, 0, key); isLabel {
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
		if start, found = find(header, copied, sizeKey); !found {
			return append(dst, header[copied:]...)
		}
		end = start + len(upToEnd(header[start:]))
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

// find returns where the value starts of the first label with one of the keys, from a place
// on. Without one it is that of the first such key after a space, or -1. It runs for every
// record, and so looks only at the equals signs, which end the keys.
func find(header []byte, from int, keys ...string) (start int, isLabel bool) {
	start = -1
	for end := from; ; {
		skipped := bytes.IndexByte(header[end:], '=')
		if skipped < 0 {
			return start, false
		}
		end += skipped + 1
		for _, key := range keys {
			switch at := end - len(key); {
			case at < from || string(header[at:end]) != key:
			case at == 0 || header[at-1] == ';':
				return end, true
			case start < 0 && isBlank(header[at-1]):
				start = end
			}
		}
	}
}

// upToEnd returns a value that ends at a ';' or white space.
func upToEnd(text []byte) []byte {
	for i, c := range text {
		if c == ';' || isBlank(c) {
			return text[:i]
		}
	}
	return text
}

func finalDigits(text []byte) (count int) {
	for count < len(text) && isDigit(text[len(text)-1-count]) {
		count++
	}
	return count
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
