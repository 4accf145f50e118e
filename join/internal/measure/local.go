package measure

import (
	"fmt"
	"math"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/internal/waterman"
	"seqjoin/join/job"
)

// Local judges two proteins by their best local alignment: it must reach a score, and
// that same alignment must keep the identity and the coverage. Copies are always similar.
//
// The alignment is the same whichever protein comes first, so the measure is directed
// only where the job asks which of the two is covered.
type Local struct {
	Identity, Coverage job.Share
	Contain            bool // only the shorter must be covered

	threshold job.Threshold
	searched  float64 // letters, for e-values
	minCover  job.Share
	oneWay    bool
	kernel    editdist.Kernel
	brief     bool
}

func newLocal(s *job.Settings, o Options) *Local {
	return &Local{
		Identity: s.MinIdentity, Coverage: s.Coverage, Contain: s.Contain,
		threshold: s.Threshold, searched: float64(max(o.Searched, 1)), minCover: s.MinCover, oneWay: s.OneWay, kernel: s.Kernel, brief: o.Brief,
	}
}

func init() {
	register(Kind{
		Flag: "local", asked: func(s *job.Settings) bool { return s.Threshold.Local() }, takes: "contain",
		build: func(s *job.Settings, o Options) Reported { return newLocal(s, o) },
		flags: func(s *job.Settings, threshold columns.Flags) columns.Flags {
			flags := append(columns.Flags{}.Switch("local", true), threshold...)
			return append(flags, columns.NumberFlag("coverage", s.Coverage.Value())).Number("identity", s.MinIdentity.Value())
		},
		scoreName: "score", namesOf: localNamesOf,
		Alphabet: fasta.Protein, reason: "scores amino acids by BLOSUM62", Recall: job.LocalRecall, MostLetters: waterman.MostLetters,
		WorkerBytes: func(longest int) int {
			const filterBytes, filterLetterBytes = 3 << 20, 50 // for a batch of probes, and for each letter of a long one
			return waterman.AlignerBytes(longest) + waterman.ScreenBytes(longest) + filterBytes + filterLetterBytes*longest
		},
	})
}

// LeastScore returns what a pair must score, given its shorter length. It does not fall as that rises.
func (l *Local) LeastScore(shorter int) int {
	if l.threshold.Measure() == job.MeasureMinBits {
		return waterman.LeastScore(l.threshold.Value())
	}
	return waterman.LeastScore(math.Log2(float64(max(shorter, 1))*l.searched) - math.Log2(l.threshold.Value()))
}

func (l *Local) eValue(score, shorter int) float64 {
	return math.Exp2(math.Log2(float64(shorter)*l.searched) - waterman.Bits(score))
}

// Partners implements Measure. The alignment has a column for each letter that it spans of
// the longer, and no more identical ones than the shorter has letters. Even without
// an identity, each of those letters pays for fewer than mostGapLetters in gaps.
func (l *Local) Partners(length int) (shortest, longest int) {
	const mostGapLetters = 12 // W scores 11 with itself
	ratio := l.Coverage.Value() * max(l.Identity.Value(), 1.0/mostGapLetters)
	if l.Contain {
		return partnersByCover(l.minCover, length)
	} else if ratio == 0 {
		return 0, Longest
	}
	// Both bounds come from one rounded-down test, so that each of a pair is the other's partner.
	const unit = 1 << 16
	units := max(int(ratio*unit)-1, 1)
	return (length*units + unit - 1) / unit, min(length*unit/units, Longest)
}

// Reach implements Measure: an alignment may lie anywhere.
func (*Local) Reach(int) int { return Longest }

// Reverses implements Measure.
func (*Local) Reverses() bool { return false }

// Directed implements Measure.
func (l *Local) Directed() bool { return l.oneWay }

// Basis implements Measure.
func (l *Local) Basis(lengthA, lengthB int) int {
	if l.oneWay {
		return min(lengthA, lengthB)
	}
	return max(lengthA, lengthB)
}

// covers tells whether an alignment spans enough of proteins of these lengths. Under
// -one-way, B is the one that must lie in the other.
func (l *Local) covers(spanA, lengthA, spanB, lengthB int) bool {
	a, b := spanA >= l.Coverage.Of(lengthA), spanB >= l.Coverage.Of(lengthB)
	switch {
	case !l.Contain:
		return a && b
	case l.oneWay:
		return b
	}
	return a && lengthA <= lengthB || b && lengthB <= lengthA
}

// A score holds an alignment in which A is the probe. Copies may align best with a
// shift, and then it is the same whichever is called A.
//
//	Value        | score: 20 | identical: 16 | columns: 17 | of copies: 1 |
//	Details[0]   | start in A: 16 | end in A: 16 | start in B: 16 | end in B: 16 |
const (
	columnsFrom, identicalFrom, scoreFrom, localValueBits = 1, 18, 34, 54

	ofCopies = 1
)

func newLocalScore(a *waterman.Alignment) Score {
	return Score{
		Similar: true, Value: uint64(a.Score)<<scoreFrom | uint64(a.Identical)<<identicalFrom | uint64(a.Columns)<<columnsFrom,
		Details: [2]uint64{uint64(a.StartA)<<48 | uint64(a.EndA)<<32 | uint64(a.StartB)<<16 | uint64(a.EndB)},
	}
}

// Distance implements Measure: the highest score is the nearest.
func (*Local) Distance(score Score, _, _ int) uint64 {
	return (math.MaxInt32 - score.Value>>scoreFrom) << 32
}

// ScoreSize implements Reported.
func (*Local) ScoreSize(int) (valueBits, details int) { return localValueBits, 1 }

// Describe implements Reported.
func (l *Local) Describe(p *columns.Pair, score *Score) {
	field := func(word uint64, from, to int) int { return int(word >> from & (1<<(to-from) - 1)) }
	a, places := &p.Local, score.Details[0]
	if score.Swapped && score.Value&ofCopies == 0 {
		places = places<<32 | places>>32
	}
	a.Score, a.Identical, a.Columns = int(score.Value>>scoreFrom), field(score.Value, identicalFrom, scoreFrom), field(score.Value, columnsFrom, identicalFrom)
	a.StartA, a.EndA, a.StartB, a.EndB = field(places, 48, 64)+1, field(places, 32, 48), field(places, 16, 32)+1, field(places, 0, 16)
	a.Bits = waterman.Bits(a.Score)
}

// Unfit implements Reported.
func (l *Local) Unfit() *Unfit {
	return &Unfit{
		Longest: Longest, Is: func(letters []byte) bool { return !waterman.CanReach(letters, l.LeastScore(len(letters))) },
		Has: fmt.Sprintf("too few letters to reach -%s %v", l.threshold.Measure(), l.threshold.Value()), Outcome: "such a record pairs only with its copies",
	}
}

// Price implements Measure, for a pair that the screen drops.
func (*Local) Price(basis, other float64) float64 {
	const pairCost, cellCost = 40, 0.02
	return pairCost + basis*other*cellCost
}
