// Package measure says which pairs are similar. Each measure is a file: the
// lengths that a partner can have, and a verifier. It knows no keys and no costs.
package measure

import (
	"math"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/job"
)

// Longest is a length beyond any sequence.
const Longest = math.MaxInt32

// A Measure says which pairs are similar.
type Measure interface {
	// Partners returns the lengths that a similar sequence can have. Neither
	// bound falls as the length rises.
	Partners(length int) (shortest, longest int)
	// Reach returns how far apart the positions of matching keys may be, for
	// any partner of a sequence of this length.
	Reach(length int) int
	// Reverses tells whether probes are also compared as reverse complements.
	Reverses() bool
	// Directed tells that the two of a pair play different parts: a verifier then
	// asks only whether the indexed one lies in the probe, which is no shorter.
	Directed() bool
	NewVerifier() Verifier
}

// ByEdits is a measure that counts edits.
type ByEdits interface {
	Measure
	Threshold() job.Threshold
	// Basis returns the length of which a lambda and a distance are shares.
	Basis(lengthA, lengthB int) int
	Codes() *Codes
}

// ForEdits returns the measure that settings with an edit threshold ask for.
// Their alphabet must be settled.
func ForEdits(s *job.Settings) ByEdits {
	common := edits{s.Threshold, s.BothStrands, s.Kernel, NewCodes(s.Alphabet, s.Ambiguous)}
	switch {
	case s.Contain:
		return &Contain{edits: common, cover: s.MinCover}
	case s.Hamming:
		return &Hamming{common}
	}
	return &Global{common}
}

// A Verifier computes the true measure, for one worker.
type Verifier interface {
	// Verify sets scores[i] for batch.Candidates[i].
	Verify(batch *Batch, scores []Score)
}

// A Batch is a list of candidates, with those of one probe together.
type Batch struct {
	Probes, Reversed [][]byte
	Indexed          offheap.Lists[byte]
	Candidates       []Candidate
}

// A Candidate is a place in a batch's Probes and one in its Indexed.
type Candidate struct {
	Probe, Indexed uint32
	// Where the filter knows on which strand and diagonals the indexed one lies.
	Strand      Strand
	First, Last int32
}

// A Strand is the one of a probe on which a candidate may be similar.
type Strand uint8

// The strands.
const (
	Anywhere Strand = iota // on either, and on any diagonal
	Forward
	Reverse
)

// A Score is what a verifier finds. Each measure fills the fields that it has.
type Score struct {
	Similar bool

	Reverse bool  // the edits are to the probe's reverse complement, which is nearer
	Edits   int32 // for Max-Min, the places in which the sketches differ

	// Under Contain: where one lies on the other as that was read, from Start up
	// to End. It is the indexed one that lies in the probe, unless ProbeInside.
	Start, End  int32
	ProbeInside bool
	Mutual      bool // each lies in the other equally well, so the pair may be met twice

	Shared, Union int32 // under Jaccard: the sizes of the intersection and union of two sets
}

// Before orders the scores of one pair: the fewest edits first, then the forward
// strand, then the earliest end along the strand.
func (s *Score) Before(other *Score) bool {
	switch {
	case s.Edits != other.Edits:
		return s.Edits < other.Edits
	case s.Reverse != other.Reverse:
		return other.Reverse
	case s.Reverse:
		return s.Start > other.Start
	}
	return s.End < other.End
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
