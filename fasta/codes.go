package fasta

import (
	"strings"

	"github.com/shenwei356/bio/seq"
)

// Meanings returns, for each byte of Record.Letters, the set of bases or
// residues that it can stand for, as bits. A code has several: in nucleotides
// all but ACGT, and in proteins BJXZ. Any other letter has one bit of its own.
// X stands for every base or residue, but not for a stop ('*') or a frameshift
// ('_'). A gap ('-') is a code for any letter. Other bytes have no bits, and
// neither has any of Text.
func (a Alphabet) Meanings() (meanings [256]uint32) {
	var plain string
	var codes map[byte]string
	switch a {
	case Nucleotide:
		plain, codes = "ACGT", seq.DegenerateBaseMapNucl2
	case Protein:
		plain, codes = "ACDEFGHIKLMNOPQRSTUVWY*_", seq.DegenerateBaseMapProt
	default:
		return meanings
	}
	for bit, letter := range plain {
		meanings[letter] = 1 << bit
		meanings['-'] |= 1 << bit
		for code := byte('A'); code <= 'Z'; code++ {
			listed := code != 'U' && strings.ContainsRune(codes[code], letter)
			if listed || code == 'X' && isLetter(byte(letter)) {
				meanings[code] |= 1 << bit
			}
		}
	}
	return meanings
}
