package measure

import (
	"cmp"
	"math/bits"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/join/job"
)

// Codes are the letters that stand for several, such as N, and what they equal.
// Where they are taken literally, no letter counts as one.
type Codes struct {
	Mode     job.Ambiguous
	Equality *editdist.Equality // nil compares bytes
	Is       [256]bool
}

// NewCodes returns those of an alphabet.
func NewCodes(alphabet fasta.Alphabet, mode job.Ambiguous) *Codes {
	c := &Codes{Mode: cmp.Or(mode, job.AmbiguousLiteral), Equality: mode.Equality(alphabet)}
	for letter, meaning := range alphabet.Meanings() {
		c.Is[letter] = c.Equality != nil && bits.OnesCount32(meaning) > 1
	}
	return c
}

// Count returns how many of the letters are codes.
func (c *Codes) Count(letters []byte) (count int) {
	if c.Equality == nil {
		return 0
	}
	for _, letter := range letters {
		count += oneIf(c.Is[letter])
	}
	return count
}

// In tells whether any of the letters is a code.
func (c *Codes) In(letters []byte) bool { return c.Count(letters) > 0 }
