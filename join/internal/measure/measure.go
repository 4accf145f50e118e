// Package measure says which pairs are similar, and what their scores mean. It
// knows no keys.
//
// The pipeline, the joins, the clusterings and the writers never ask which measure
// they have. They carry a Score without reading it, and ask the measure whatever
// they need to know of it. For picks a measure, among the kinds that their files register.
package measure

import (
	"math"
	"math/bits"

	"seqjoin/internal/columns"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/job"
)

// Longest is a length beyond any sequence.
const Longest = math.MaxInt32

// A Measure is what a search needs to know.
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
	// Basis returns the length to which a pair belongs: the longer, or under a
	// directed measure the shorter.
	Basis(lengthA, lengthB int) int
	// Distance orders the partners of a sequence: less is nearer. It is at most
	// 1<<63. Up to ShortLetters, unequal distances differ in their upper 32 bits.
	Distance(score Score, lengthA, lengthB int) uint64
	NewVerifier() Verifier
	// Price returns about how many nanoseconds that takes for a pair that is not
	// similar, given its basis and its other length.
	Price(basis, other float64) float64
}

// ShortLetters is a length below which half of a Distance's bits tell it from any other.
const ShortLetters = 1 << 14

// A Reported measure is one whose scores reach the user.
type Reported interface {
	Measure
	// ScoreSize returns how many bits a score's Value takes at most, and how many of
	// its Details are used, if no sequence is longer than longest.
	ScoreSize(longest int) (valueBits, details int)
	// Describe fills in the measure's fields of a pair, from a score for which A is the probe.
	Describe(p *columns.Pair, score *Score)
	Columns() columns.Set
	// NewRowReader reads those columns back. It refuses a table that lacks what is wanted.
	NewRowReader(table Table, wanted Wanted) (RowReader, error)
	// RowsNeedLetters tells whether that reader looks at the records' letters.
	RowsNeedLetters(wanted Wanted) bool
	NewComparer() Comparer
	// Unfit returns nil if any sequence can have a partner.
	Unfit() *Unfit
}

// ByEdits is a measure under which a similar pair differs by no more substitutions,
// insertions and deletions than the threshold allows. Schemes rest their proofs on
// that, so a measure that counts anything else must not be one.
type ByEdits interface {
	Reported
	Threshold() job.Threshold
	Codes() *Codes
}

// A Locator is a measure whose Comparer takes too long on a long sequence.
type Locator interface {
	// Locating returns the measure by which to search for the scores instead. Pairs
	// from a table may have come without a threshold.
	Locating(hasThreshold bool) Measure
}

// A Costly measure takes many times longer to verify a candidate than a filter takes to find
// it, and gains nothing from a batch of them. A clustering then verifies only those that it needs.
type Costly interface {
	// NewPairTest returns one worker's test of whether two sequences are similar.
	NewPairTest() func(a, b []byte) bool
}

// Unfit says which sequences can be similar to no other, for a warning.
type Unfit struct {
	Longest int // no longer sequence is unfit
	Is      func(letters []byte) bool

	Has, Outcome string // as in "2 records have <Has>, first x; <Outcome>"
}

// A Verifier computes the true measure, for one worker.
type Verifier interface {
	// Verify sets scores[i] for batch.Candidates[i].
	Verify(batch *Batch, scores []Score)
}

// A Comparer scores single pairs, for one worker.
type Comparer interface {
	// Copies returns the score of two records with these letters.
	Copies(letters []byte) Score
	// Compare returns the score for which a is the probe, however far beyond the
	// threshold. An error says what about b leaves them without any.
	Compare(a, b []byte) (Score, error)
}

// A Batch is a list of candidates, with those of one probe together.
type Batch struct {
	Probes, Reversed [][]byte
	Indexed          offheap.Lists[byte]
	Candidates       []Candidate
	// Unscored says that the job asks only which pairs are similar. Their scores need not be the best.
	Unscored bool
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

// fraction returns part/whole, which is at most 1, in 63 binary places. Two unequal
// fractions of 31-bit numbers differ by 2^-62 at least, so this orders them exactly.
func fraction(part, whole uint64) uint64 {
	quotient, _ := bits.Div64(part>>1, part<<63, whole)
	return quotient
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
