package output

import (
	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/join/job"
)

// A Comparison is how the job counted edits, which rows must follow.
type Comparison struct {
	Contain, Hamming bool
	Equality         *editdist.Equality // nil compares bytes
}

// ComparisonOf returns that of a job whose input turned out to be in this alphabet.
func ComparisonOf(s *job.Settings, alphabet fasta.Alphabet) Comparison {
	return Comparison{Contain: s.Contain, Hamming: s.Hamming, Equality: s.Ambiguous.Equality(alphabet)}
}

// baseLength returns the one of two lengths that a distance is a share of.
func (c *Comparison) baseLength(a, b int) int {
	if c.Contain {
		return min(a, b)
	}
	return max(a, b)
}

// appendDistance appends the columns edits and distance.
func (c *Comparison) appendDistance(dst []byte, edits, lengthA, lengthB int) []byte {
	return appendShare(append(appendFields(dst, edits), '\t'), edits, c.baseLength(lengthA, lengthB))
}
