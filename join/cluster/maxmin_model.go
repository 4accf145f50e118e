package cluster

import (
	"math"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offer"
	"seqjoin/join/internal/sample"
	"seqjoin/sketch"
)

// mostDerivedHashes bounds the Hashes that the model proposes.
const mostDerivedHashes = 64

// A sketchModel predicts scores for sequences of the mean length whose letters
// are independent, and whose edits fall in random places.
type sketchModel struct {
	sample            *sample.Sample
	length, sequences float64
}

// propose completes m, whose K or Hashes is 0, in the way that should best tell
// pairs within editRate edits a letter from the others. It leaves out the ways
// already tried, and returns nil if there is no other.
func (s sketchModel) propose(m *measure.MaxMin, editRate float64, tried []measure.MaxMin) (best *measure.MaxMin) {
	least := math.Inf(1)
	for _, k := range offer.Tries(m.K, offer.Ladder(1, min(sketch.LongestKmer(m.Alphabet), max(int(s.length/2), 1)), 1)...) {
		for _, hashes := range offer.Tries(m.Hashes, hashesLadder(m, s.sequences)...) {
			complete := *m
			complete.K, complete.Hashes = k, hashes
			if loss := s.loss(&complete, editRate); loss < least && !slices.Contains(tried, complete) {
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
	most := mostDerivedHashes
	if m.Kind == measure.SketchMM && sequences > fewSequences {
		most = max(int(mostDerivedHashes*math.Sqrt(fewSequences/sequences)), leastCap)
	}
	step := 1
	if m.Kind == measure.SketchHalf {
		step = 2
	}
	values := offer.Ladder(1, most/step, 1.1)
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
	possible := 1 / s.sample.GramMatch(float64(m.K))
	if m.Canonical {
		possible /= 2
	}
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
