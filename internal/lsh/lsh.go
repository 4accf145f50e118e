// Package lsh is the arithmetic of Personalized LSH: a signature of MinHash
// values is cut into bands, and a pair is a candidate when enough bands agree.
package lsh

import "math"

// MaxValues is the most values in a signature: bands times rows.
const MaxValues = 1 << 14

// A Setting is b bands of r rows, of which k must agree.
type Setting struct{ Bands, Rows, MinBands int }

// BandChance returns the chance that one band agrees.
func (s Setting) BandChance(similarity float64) float64 {
	return math.Pow(similarity, float64(s.Rows))
}

// Miss returns 1 − P(s), the chance that a pair is no candidate.
func (s Setting) Miss(similarity float64) (chance float64) {
	for _, term := range s.agreeing(similarity, s.MinBands) {
		chance += term
	}
	return min(chance, 1)
}

// agreeing returns the chances that exactly 0, 1, ..., n − 1 bands agree.
func (s Setting) agreeing(similarity float64, n int) []float64 {
	terms, p := make([]float64, n), s.BandChance(similarity)
	if p == 1 {
		if s.Bands < n {
			terms[s.Bands] = 1
		}
		return terms
	}
	// With many bands the first terms underflow, so the recurrence is on logarithms.
	logTerm := float64(s.Bands) * math.Log1p(-p)
	for i := range min(n, s.Bands+1) {
		terms[i] = math.Exp(logTerm)
		logTerm += math.Log(float64(s.Bands-i) / float64(i+1) * p / (1 - p))
	}
	return terms
}

// A Bin is a number of pairs of about the same similarity, all on one side of
// the threshold. A list of bins is the distribution N(s).
type Bin struct {
	Similarity float64 // the mean
	Pairs      float64
	Similar    bool // they reach the threshold
}

// Uniform returns the given number of pairs, spread evenly over the similarities from 0 to 1.
func Uniform(threshold, pairs float64) (bins []Bin) {
	const steps = 200 // on each side of the threshold
	for i := range steps {
		middle := (float64(i) + 0.5) / steps
		bins = append(bins,
			Bin{middle * threshold, pairs * threshold / steps, false},
			Bin{threshold + middle*(1-threshold), pairs * (1 - threshold) / steps, true})
	}
	return bins
}

// An Outcome is the expected numbers of pairs under one setting.
type Outcome struct{ TruePositives, FalsePositives, FalseNegatives float64 }

// Candidates returns the pairs that are verified.
func (o Outcome) Candidates() float64 { return o.TruePositives + o.FalsePositives }

// Errors returns the sum of false positives and false negatives.
func (o Outcome) Errors() float64 { return o.FalsePositives + o.FalseNegatives }

// Outcomes returns what to expect for each k from 1 to bands.
func Outcomes(bands, rows int, bins []Bin) []Outcome {
	outcomes := make([]Outcome, bands)
	for _, bin := range bins {
		// Each tail is summed from its own end: one less the other would lose the small ones.
		terms := Setting{Bands: bands, Rows: rows}.agreeing(bin.Similarity, bands+1)
		var fewer, enough float64
		for i := range outcomes {
			fewer, enough = fewer+terms[i], enough+terms[bands-i]
			if high := &outcomes[bands-1-i]; bin.Similar {
				outcomes[i].FalseNegatives += bin.Pairs * fewer
				high.TruePositives += bin.Pairs * enough
			} else {
				high.FalsePositives += bin.Pairs * enough
			}
		}
	}
	return outcomes
}
