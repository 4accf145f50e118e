// Package annotation reads and writes the fields that amplicon tools keep in an
// ID, as in "read1;sample=A;size=12". A field starts the ID or follows a ';',
// and its value ends at the next ';' or white space.
package annotation

import (
	"bytes"
	"strconv"
)

const (
	sizeKey   = "size="
	sampleKey = "sample="
)

// Size returns the N of an ID's first "size=N", or -1 if that is absent or no number.
func Size(id []byte) int64 {
	start, end, found := find(id, 0, sizeKey)
	if !found {
		return -1
	}
	size, err := strconv.ParseUint(string(id[start:end]), 10, 63)
	if err != nil {
		return -1
	}
	return int64(size)
}

// Sample returns the NAME of an ID's first "sample=NAME", or nothing. Unlike a
// size it may hold spaces, where the whole header is the ID.
func Sample(id []byte) []byte {
	start, _, found := find(id, 0, sampleKey)
	if !found {
		return nil
	}
	return Name(id[start:])
}

// Name returns an ID up to its first ';'.
func Name(id []byte) []byte {
	name, _, _ := bytes.Cut(id, []byte{';'})
	return name
}

// AppendWithSize appends a header in which every "size=" has the given value.
// If its first word has none it gets one, since other tools read no further.
func AppendWithSize(dst, header []byte, size int64) []byte {
	copied, word := 0, len(header)
	if space := bytes.IndexAny(header, " \t"); space >= 0 {
		word = space
	}
	if _, _, found := find(header[:word], 0, sizeKey); !found {
		dst = append(append(dst, bytes.TrimSuffix(header[:word], []byte{';'})...), ";"+sizeKey...)
		dst, copied = strconv.AppendInt(dst, size, 10), word
	}
	for {
		start, end, found := find(header, copied, sizeKey)
		if !found {
			return append(dst, header[copied:]...)
		}
		dst, copied = strconv.AppendInt(append(dst, header[copied:start]...), size, 10), end
	}
}

// find returns where the value lies of the first field with the key, from
// a place that is 0 or at the end of a value or word.
func find(id []byte, from int, key string) (start, end int, found bool) {
	for at := from; ; {
		if start = at + len(key); start <= len(id) && string(id[at:start]) == key {
			return start, start + valueLength(id[start:]), true
		}
		next := bytes.IndexByte(id[at:], ';')
		if next < 0 {
			return 0, 0, false
		}
		at += next + 1
	}
}

func valueLength(text []byte) int {
	for i, c := range text {
		if c == ';' || c == ' ' || c == '\t' {
			return i
		}
	}
	return len(text)
}
