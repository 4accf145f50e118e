package measure

import (
	"fmt"

	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/internal/tokens"
	"seqjoin/join/job"
)

// Jaccard is the measure of shared tokens.
type Jaccard struct {
	tokens.Kind
	Threshold job.Threshold
}

func init() {
	register(Kind{
		Flag: "jaccard", asked: asksForJaccard, check: checkTokens, flags: onlyThreshold, scoreName: "jaccard", namesOf: jaccardNamesOf,
		build: func(s *job.Settings, o Options) Reported { return NewJaccard(s, tokenLength(s, o)) },
	})
}

func asksForJaccard(s *job.Settings) bool { return s.Threshold.Measure() == job.MeasureJaccard }

func checkTokens(s *job.Settings, o Options) error {
	const longestKmer, needsJaccard = 64, "is only for -jaccard: add that threshold, or drop this flag"
	switch {
	case !asksForJaccard(s) && o.Tokens != "":
		return &job.OptionError{Option: "tokens", Problem: needsJaccard}
	case !asksForJaccard(s) && o.K != 0:
		return &job.OptionError{Option: "k", Problem: needsJaccard}
	case o.Tokens != "" && o.Tokens != "kmers" && o.Tokens != "words":
		return &job.OptionError{Option: "tokens", Problem: fmt.Sprintf("%q is unknown: give kmers or words", o.Tokens)}
	case o.K < 0 || o.K > longestKmer:
		return &job.OptionError{Option: "k", Problem: fmt.Sprintf("%d is out of range: give 1 to %d", o.K, longestKmer)}
	case o.Tokens == "words" && o.K != 0:
		return &job.OptionError{Option: "k", Problem: "words have no k: drop it, or give -tokens kmers"}
	case o.Tokens == "words" && s.Alphabet != fasta.Text:
		return &job.OptionError{Option: "tokens", Problem: "words need -alphabet text, which keeps spaces"}
	}
	return nil
}

// NewJaccard returns the measure that the settings ask for, on k-mers or tokens.Words.
func NewJaccard(s *job.Settings, k int) *Jaccard {
	return &Jaccard{tokens.Kind{K: k, Canonical: s.BothStrands, Seed: s.Seed, Kernel: s.Kernel}, s.Threshold}
}

// tokenLength returns the letters in a k-mer, or tokens.Words.
func tokenLength(s *job.Settings, o Options) int {
	switch {
	case o.K > 0:
		return o.K
	case o.Tokens == "words", o.Tokens == "" && s.Lines && s.Alphabet == fasta.Text:
		return tokens.Words
	case s.Alphabet == fasta.Nucleotide:
		return 16
	}
	return 5
}

// Directed implements Measure.
func (j *Jaccard) Directed() bool { return false }

// Partners implements Measure. Repeats give a long sequence a small
// set, so length bounds nothing.
func (j *Jaccard) Partners(int) (shortest, longest int) { return 0, Longest }

// Reach implements Measure: tokens have no position.
func (j *Jaccard) Reach(int) int { return 0 }

// Reverses implements Measure: canonical k-mers cover both strands.
func (j *Jaccard) Reverses() bool { return false }

// Basis implements Measure.
func (j *Jaccard) Basis(lengthA, lengthB int) int { return max(lengthA, lengthB) }

// Price implements Measure: each token is hashed and looked up.
func (j *Jaccard) Price(basis, _ float64) float64 {
	const start = 60
	return start + basis
}

// A score's Value is the sizes of the intersection and the union, in sizeBits each.
const sizeBits = 30

func newJaccardScore(shared, union int) Score {
	return Score{Similar: true, Value: uint64(shared)<<sizeBits | uint64(union)}
}

func sizesOf(value uint64) (shared, union uint64) {
	return value >> sizeBits, value & (1<<sizeBits - 1)
}

// Distance implements Measure.
func (j *Jaccard) Distance(score Score, _, _ int) uint64 {
	shared, union := sizesOf(score.Value)
	return fraction(union-shared, union)
}

// ScoreSize implements Reported.
func (j *Jaccard) ScoreSize(int) (valueBits, details int) { return 2 * sizeBits, 0 }

// Describe implements Reported.
func (j *Jaccard) Describe(p *columns.Pair, score *Score) {
	shared, union := sizesOf(score.Value)
	p.Shared, p.Union = int(shared), int(union)
}

// Unfit implements Reported.
func (j *Jaccard) Unfit() *Unfit {
	unfit := &Unfit{
		Longest: Longest, Is: func(letters []byte) bool { return !j.AnyIn(letters) },
		Has: "no word", Outcome: "a record without tokens pairs with nothing",
	}
	if j.K != tokens.Words {
		unfit.Longest, unfit.Has = j.K-1, fmt.Sprintf("fewer letters than -k %d", j.K)
	}
	return unfit
}

// NewComparer implements Reported.
func (j *Jaccard) NewComparer() Comparer { return j.newVerifier() }

// Reaches tells whether sets with such an intersection and union are similar.
func (j *Jaccard) Reaches(shared, union int) bool {
	return shared > 0 && shared >= j.Threshold.Shared(union)
}

// NewVerifier implements Measure.
func (j *Jaccard) NewVerifier() Verifier { return j.newVerifier() }

func (j *Jaccard) newVerifier() *jaccardVerifier {
	return &jaccardVerifier{Jaccard: j, tokenizer: j.NewTokenizer()}
}
