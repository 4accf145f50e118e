package annotation

import (
	"bytes"
	"strings"
)

// Value returns that of a header's first "NAME=value", or nothing. Where it ends
// depends on whose style the header has:
//
//	id;class=a;size=3  id|class=a|x  id class=a more    at the next mark or space
//	id [organism=Homo sapiens]                          NCBI: at the bracket
//	id Kinase OS=Homo sapiens OX=9606                   UniProt: at the next such name
func Value(header []byte, name string) []byte {
	for at := 0; ; at++ {
		found := bytes.Index(header[at:], []byte(name))
		if found < 0 {
			return nil
		}
		at += found
		value, isField := bytes.CutPrefix(header[at+len(name):], []byte{'='})
		before := byte(';')
		if at > 0 {
			before = header[at-1]
		}
		switch {
		case !isField || strings.IndexByte(";|[ \t", before) < 0:
			continue
		case before == '[':
			return upToAny(value, "]")
		case before == '|':
			return upToAny(value, "|; \t")
		case before == ' ' && startsUniProtField(header[at:]):
			return upToUniProtField(value)
		}
		return upToAny(value, "; \t")
	}
}

func upToAny(text []byte, marks string) []byte {
	if end := bytes.IndexAny(text, marks); end >= 0 {
		return text[:end]
	}
	return text
}

// startsUniProtField recognises two capitals and an equals sign.
func startsUniProtField(text []byte) bool {
	isCapital := func(c byte) bool { return 'A' <= c && c <= 'Z' }
	return len(text) > 2 && isCapital(text[0]) && isCapital(text[1]) && text[2] == '='
}

// upToUniProtField returns the first word if no such field follows, since what does may be a description.
func upToUniProtField(text []byte) []byte {
	for i, c := range text {
		if c == ' ' && startsUniProtField(text[i+1:]) {
			return text[:i]
		}
	}
	return upToAny(text, "; \t")
}
