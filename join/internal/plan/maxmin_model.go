package plan

import (
	"math"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/sketch"
)

// MostDerivedHashes bounds the Hashes that DeriveMaxMin chooses.
const MostDerivedHashes = 64

// A sketchModel predicts scores for sequences of the mean length whose letters
// are independent, and whose edits fall in random places.
type sketchModel struct {
	profile           *Profile
	length, sequences float64
}

// DeriveMaxMin completes m, whose K or Hashes is 0, in the way that should best tell
// pairs within so many edits a letter from the others. It leaves out the ways
// already tried, and returns nil if there is no other. The range must not be empty.
func DeriveMaxMin(m *measure.MaxMin, profile *Profile, r store.Range, editRate float64, tried []measure.MaxMin) (best *measure.MaxMin) {
	model := sketchModel{profile, float64(r.Letters()) / float64(r.Len()), float64(r.Len())}
	least := math.Inf(1)
	for _, k := range tries(m.K, ladder(1, min(sketch.LongestKmer(m.Alphabet), max(int(model.length/2), 1)), 1)...) {
		for _, hashes := range tries(m.Hashes, hashesLadder(m, model.sequences)...) {
			complete := *m
			complete.K, complete.Hashes = k, hashes
			if loss := model.loss(&complete, editRate); loss < least && !slices.Contains(tried, complete) {
				best, least = new(complete), loss
			}
		}
	}
	return best
}

// hashesLadder gives a large input shorter mm sketches. Each place that may differ
// costs another band, with dozens of keys, and gains little precision.
func hashesLadder(m *measure.MaxMin, sequences float64) []int {
	const fewSequences, leastCap = 1 << 15, 16
	most := MostDerivedHashes
	if m.Kind == measure.SketchMM && sequences > fewSequences {
		most = max(int(MostDerivedHashes*math.Sqrt(fewSequences/sequences)), leastCap)
	}
	step := 1 + oneIf(m.Kind == measure.SketchHalf)
	values := ladder(1, most/step, 1.1)
	for i := range values {
		values[i] *= step
	}
	return values
}

// loss adds up the chances to misjudge pairs on either side of the threshold, the
// imbalance between the two sides, and the unrelated sequences that one passes with.
func (s sketchModel) loss(m *measure.MaxMin, threshold float64) float64 {
	const steps, reach = 8, 6 // edit rates up to the threshold, and how many times as far to look
	threshold = max(threshold, 0.5/s.length)
	var missed, added float64
	for i := range reach * steps {
		if chance := s.passChance(m, min(threshold*(float64(i)+0.5)/steps, 1)); i < steps {
			missed += 1 - chance
		} else {
			added += chance
		}
	}
	return missed + added + math.Abs(missed-added) + steps*s.sequences*s.passChance(m, 1)
}

// passChance returns the chance that a pair with this share of edits is similar.
func (s sketchModel) passChance(m *measure.MaxMin, rate float64) float64 {
	possible := 1 / (s.profile.gramMatch(float64(m.K)) * float64(1+oneIf(m.Canonical)))
	distinct := func(draws float64) float64 { return -math.Expm1(-draws / possible) }
	kmers := max(s.length-float64(m.K)+1, 1)
	jaccard := 2*distinct(kmers)/distinct(kmers*(2-math.Pow(1-rate, float64(m.K)))) - 1
	differs := min(max(math.Pow(1-jaccard, float64(m.Choices())), 1e-12), 1-1e-12)

	chance, logTerm := 0.0, float64(m.Hashes)*math.Log1p(-differs)
	for n := range m.Slack() + 1 {
		chance += math.Exp(logTerm)
		logTerm += math.Log(float64(m.Hashes-n) / float64(n+1) * differs / (1 - differs))
	}
	return chance
}
