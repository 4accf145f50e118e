package measure

import (
	"math"
	"math/bits"
	"slices"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/job"
)

// edits is what the measures that count edits of any kind have in common: a score's
// Value is their number. Unless a measure says otherwise, it compares whole sequences.
type edits struct {
	threshold   job.Threshold
	bothStrands bool
	kernel      editdist.Kernel
	alphabet    fasta.Alphabet
	codes       *Codes
}

func newEdits(s *job.Settings) edits {
	return edits{s.Threshold, s.BothStrands, s.Kernel, s.Alphabet, NewCodes(s.Alphabet, s.Ambiguous)}
}

// Partners implements Measure: each letter of difference in length is an edit.
func (e *edits) Partners(length int) (shortest, longest int) {
	shortest = length - e.threshold.Edits(length)
	if e.threshold.Measure() == job.MeasureMaxEdits {
		return shortest, length + e.threshold.Edits(Longest)
	}
	// The estimate may be off by rounding.
	longest = int(min(float64(length)/(1-e.threshold.Value()), Longest-2)) + 2
	for longest-e.threshold.Edits(longest) > length {
		longest--
	}
	return shortest, longest
}

// Reach implements Measure: it is the most edits to any partner.
func (e *edits) Reach(length int) int {
	_, longest := e.Partners(length)
	return e.threshold.Edits(longest)
}

// Reverses implements Measure.
func (e *edits) Reverses() bool { return e.bothStrands }

// Directed implements Measure.
func (*edits) Directed() bool { return false }

// Basis implements Measure.
func (*edits) Basis(lengthA, lengthB int) int { return max(lengthA, lengthB) }

// Distance implements Measure.
func (e *edits) Distance(score Score, lengthA, lengthB int) uint64 {
	return editShare(score, e.Basis(lengthA, lengthB))
}

// Price implements Measure. A kernel goes through the letters with a word for every
// 64 edits, and gives a stranger up after a few times the edits.
func (e *edits) Price(basis, _ float64) float64 {
	const start, leastLetters, lettersPerEdit, wordBits, wordStep = 25, 32, 3, 64, 0.5
	limit := float64(e.threshold.Edits(int(basis)))
	return start + min(basis, leastLetters+lettersPerEdit*limit)*math.Ceil((limit+1)/wordBits)*wordStep
}

// editShare counts a table's row with more edits than letters as the farthest.
func editShare(score Score, basis int) uint64 {
	return fraction(min(score.Value, uint64(basis)), uint64(basis))
}

// ScoreSize implements Reported.
func (e *edits) ScoreSize(longest int) (valueBits, details int) {
	return bits.Len(uint(e.threshold.Edits(longest))), 0
}

// Describe implements Reported.
func (*edits) Describe(p *columns.Pair, score *Score) {
	p.Edits, p.Reverse = int(score.Value), score.Reverse
}

// Unfit implements Reported.
func (*edits) Unfit() *Unfit { return nil }

// plainEdits are substitutions, insertions and deletions. Embedding them makes a
// measure ByEdits.
type plainEdits struct{ edits }

// Threshold implements ByEdits.
func (e *plainEdits) Threshold() job.Threshold { return e.threshold }

// Codes implements ByEdits.
func (e *plainEdits) Codes() *Codes { return e.codes }

func (e *plainEdits) newKernel() *editdist.Verifier {
	v := editdist.NewVerifier(e.kernel)
	v.Equality = e.codes.Equality
	return v
}

// A wholeVerifier compares all of one sequence with all of the other.
type wholeVerifier struct {
	*edits
	distances func(pairs []editdist.Pair, edits []int) // -1 beyond a pair's limit
	pairs     []editdist.Pair
	found     []int
}

func (v *wholeVerifier) Verify(batch *Batch, scores []Score) {
	n := len(batch.Candidates)
	v.pairs, v.found = slices.Grow(v.pairs[:0], n)[:n], slices.Grow(v.found[:0], n)[:n]
	longer, limit := 0, 0
	for i := range batch.Candidates {
		c := &batch.Candidates[i]
		a, b := batch.Probes[c.Probe], batch.Indexed.At(int(c.Indexed))
		if length := max(len(a), len(b)); length != longer {
			longer, limit = length, v.threshold.Edits(length)
		}
		pair := &v.pairs[i] // field by field, since copying a struct just built stalls
		pair.A, pair.B, pair.Limit = a, b, limit
	}
	v.distances(v.pairs, v.found)
	clear(scores)
	for i, edits := range v.found {
		scores[i].Similar, scores[i].Value = edits >= 0, uint64(edits)
	}
	if !v.bothStrands {
		return
	}
	// Whichever strand's keys met, the nearer strand is the answer.
	for i, c := range batch.Candidates {
		v.pairs[i].A = batch.Reversed[c.Probe]
		if scores[i].Similar {
			v.pairs[i].Limit = v.found[i]
		}
	}
	v.distances(v.pairs, v.found)
	for i, edits := range v.found {
		if edits >= 0 && (!scores[i].Similar || uint64(edits) < scores[i].Value) {
			scores[i] = Score{Similar: true, Value: uint64(edits), Reverse: true}
		}
	}
}
