package job

import (
	"math/bits"

	"seqjoin/editdist"
	"seqjoin/fasta"
)

// Ambiguous says what the codes for several letters equal: those other than
// ACGTU in nucleotides, and BJXZ in proteins.
type Ambiguous string

// The ways to treat a code.
const (
	AmbiguousLiteral  Ambiguous = "literal"  // it equals only itself
	AmbiguousMatch    Ambiguous = "match"    // it equals any letter or code with which it shares a meaning
	AmbiguousMismatch Ambiguous = "mismatch" // it equals nothing, not even itself
)

// Equality returns which letters of an alphabet count as equal, or nil if each
// equals only itself.
func (a Ambiguous) Equality(alphabet fasta.Alphabet) *editdist.Equality {
	if a != AmbiguousMatch && a != AmbiguousMismatch {
		return nil
	}
	meanings := alphabet.Meanings()
	for letter, meaning := range meanings {
		if a == AmbiguousMismatch && bits.OnesCount32(meaning) > 1 {
			meanings[letter] = 0
		}
	}
	return editdist.NewEquality(meanings)
}
