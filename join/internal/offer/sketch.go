package offer

import (
	"math"

	"seqjoin/join/internal/scheme"
)

// MRSF-join's one-bit sketch dismisses a candidate for a thirtieth of what verifying it
// costs. It suits any scheme that compares whole sequences and may miss a pair.

const (
	sketchCost       = 8.0 // compare two sketches
	sketchLetterCost = 2.5 // make one, for each letter
	sketchBitCost    = 1.0 // and for each bit
	// Of the candidates that are not similar, about this part passes the sketch.
	passingSketch = 0.25
)

// sketchBitsFor returns half a cache line, or a whole one where there are q-grams to fill it.
func sketchBitsFor(length int) int { return min((length+255)/256*256, 512) }

// sketchQ is as short as keeps strangers apart, since short q-grams survive edits best.
func (e editClass) sketchQ() int {
	return min(e.Sample.GramsToTell(4*e.Length), e.shortestPartner(), longestWord)
}

// priceWithSketch returns that of a candidate, given that of verifying it.
func priceWithSketch(verify float64) float64 { return sketchCost + passingSketch*verify }

// A bitSketch is a setting of the sketch. One of no bits is none.
type bitSketch struct {
	q, bits       int
	mostDiffering float64 // of the bits, as a share
}

// bitSketch returns the setting that adds a third to what the keys miss.
func (e editClass) bitSketch(q, bits int, aim Aim) bitSketch {
	const addedMiss = 1.0 / 3
	s := bitSketch{q: q, bits: bits}
	mean, deviation := s.differing(float64(e.Shortest), aim.Effort*e.rate(e.Shortest))
	s.mostDiffering = mean + deviation*math.Sqrt2*math.Erfcinv(2*aim.Miss*addedMiss)
	return s
}

// differing returns the share of the bits in which a pair differs, when its edits are in random places.
func (s bitSketch) differing(length, rate float64) (mean, deviation float64) {
	intact, variance := survivors(length, float64(s.q), rate)
	grams := length - float64(s.q) + 1
	union := 2*grams - intact
	jaccard, bits := intact/union, float64(s.bits)
	// It varies with the coins, with the sampling of q-grams (more where bins are
	// empty), and with the places of the edits.
	return (1 - jaccard) / 2, math.Sqrt((1-jaccard)/bits/4 + jaccard*(1-jaccard)*(1/bits+1/union)/4 + variance*squared(grams/union/union))
}

// sketchIfCheaper adds a sketch to the offer's prices if that lowers them, and returns its bits,
// or 0. Passing gives the chance that the offer's keys pass a pair, for the share of places that differ.
func (e editClass) sketchIfCheaper(o *Offer, aim Aim, passing func(rate float64) float64) (bits int) {
	s := e.bitSketch(e.sketchQ(), sketchBitsFor(e.Shortest), aim)
	verified := e.overRelatives(func(rate float64) float64 {
		mean, deviation := s.differing(e.Length, rate)
		return passing(rate) * math.Erfc((mean-s.mostDiffering)/deviation/math.Sqrt2) / 2
	})
	making := e.Sequences * (e.Length*sketchLetterCost + float64(s.bits)*sketchBitCost)
	each := sketchCost + min(verified/o.Work.Candidates, 1)*o.Prices.Candidates
	if saved := e.Pairs * o.Work.Candidates * (o.Prices.Candidates - each); !(saved > making) { // also without any candidate
		return 0
	}
	o.Own, o.Prices.Candidates = o.Own+making, each
	return s.bits
}

// addSketch gives a scheme the sketch, unless that has no bits, and notes it among the values.
func (e editClass) addSketch(to *scheme.Scheme, values map[string]int, q, bits int, aim Aim) {
	if bits > 0 {
		to.Sketch = scheme.BitSketch(e.hashing(), q, bits, int(math.Ceil(float64(bits)*e.bitSketch(q, bits, aim).mostDiffering)))
		values["sketch-bits"], values["sketch-q"] = bits, q
	}
}
