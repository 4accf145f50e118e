package fasta

import (
	"encoding/binary"
	"slices"

	"github.com/shenwei356/bio/seq"
)

// An Alphabet says which letters a sequence may have.
type Alphabet string

const (
	// Auto chooses Protein or Nucleotide from the start of the input.
	Auto Alphabet = ""
	// Protein is A to Z in either case, and '*'.
	Protein Alphabet = "protein"
	// Nucleotide is the IUPAC codes and X in either case.
	Nucleotide Alphabet = "nucleotide"
	// Text is all of printable ASCII, as it stands.
	Text Alphabet = "text"
)

// A class is a set of the properties that make a byte need attention. The
// upper-case DNA codes have none.
type class uint8

const (
	lowerCase class = 1 << iota
	uracil
	aminoOnly
	star
	gap
	spacing // a space or a digit
	punctuation
	unprintable
)

// plain returns the classes that are letters wherever they stand.
func (a Alphabet) plain() class {
	switch a {
	case Nucleotide:
		return lowerCase | uracil
	case Text:
		return ^unprintable
	}
	return lowerCase | uracil | aminoOnly | star
}

func classify(c byte) class {
	switch {
	case 'a' <= c && c <= 'z':
		return lowerCase | classify(c-'a'+'A')
	case c < ' ' || c > '~':
		return unprintable
	case c == ' ' || isDigit(c):
		return spacing
	case slices.Contains(seq.DNAredundant.Gaps(), c):
		return gap
	case c == '*':
		return star
	case c < 'A' || c > 'Z':
		return punctuation
	case seq.DNAredundant.IsValidLetter(c), c == 'X': // repeat maskers write X
		return 0
	case seq.RNAredundant.IsValidLetter(c):
		return uracil
	case seq.Protein.IsValidLetter(c):
		return aminoOnly
	}
	return punctuation
}

var classes = func() (table [256]class) {
	for c := range table {
		table[c] = classify(byte(c))
	}
	return table
}()

// folded returns the classes of letters that fold changes.
func (a Alphabet) folded() class {
	switch a {
	case Nucleotide:
		return lowerCase | uracil
	case Text:
		return 0
	}
	return lowerCase
}

// fold makes letters upper case, and U a T in nucleotides, a word at a time.
func (a Alphabet) fold(letters []byte) {
	const ones = 0x0101010101010101
	var toT uint64
	if a == Nucleotide {
		toT = ('U' ^ 'T') * ones
	}
	letters = letters[foldVectors(letters, toT):]
	foldWord := func(word uint64) uint64 {
		word &^= word & (0x40 * ones) >> 1 // of letters and '*', only letters have 0x40
		notU := ((word ^ 'U'*ones) + 0x7f*ones) >> 7
		return word ^ toT&^notU
	}
	for ; len(letters) >= 8; letters = letters[8:] {
		binary.LittleEndian.PutUint64(letters, foldWord(binary.LittleEndian.Uint64(letters)))
	}
	for i, c := range letters {
		letters[i] = byte(foldWord(uint64(c)))
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func isControl(c byte) bool { return c < ' ' || c == 0x7f }

func isComment(first byte) bool { return first == ';' || first == '#' }

func isLower(c byte) bool { return classes[c]&lowerCase != 0 }

func trim(text []byte) []byte { return trimRight(trimLeft(text)) }

func trimLeft(text []byte) []byte {
	for len(text) > 0 && isBlank(text[0]) {
		text = text[1:]
	}
	return text
}

func trimRight(text []byte) []byte {
	for len(text) > 0 && isBlank(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}
