package offer

import (
	"seqjoin/join/internal/measure"
)

// An editClass is a class under a measure that counts edits.
type editClass struct {
	*Class
	byEdits measure.ByEdits
	edits   float64 // the limit at the mean length
	// avoidsConserved is for keys that leave out what many sequences share.
	avoidsConserved bool
}

// forEdits tells whether the measure counts edits.
func forEdits(c *Class) (editClass, bool) {
	byEdits, ok := c.Measure.(measure.ByEdits)
	if !ok {
		return editClass{}, false
	}
	e := editClass{Class: c, byEdits: byEdits}
	e.edits = float64(e.limit(int(c.Length)))
	return e, true
}

// over returns the like for merged classes.
func (editClass) over(merged *Class) editClass {
	e, _ := forEdits(merged)
	return e
}

// limit returns the most edits between an indexed sequence and any probe.
func (e editClass) limit(length int) int {
	return e.byEdits.Threshold().Edits(e.Measure.Basis(length, e.longestProbe(length)))
}

// longestProbe returns the length of the longest that an indexed sequence meets, or its own.
func (e editClass) longestProbe(length int) int {
	if e.Self || e.Probes.Len() == 0 {
		return length
	}
	_, longest := e.Measure.Partners(length)
	if !e.Streamed {
		longest = min(longest, e.Probes.Longest())
	}
	return max(min(longest, e.Longest), length)
}

// rate returns the share of a basis that the threshold lets differ. It does not rise with the length.
func (e editClass) rate(length int) float64 {
	const long = 1 << 24 // times a lambda, a whole number of edits shows it well enough
	t := e.byEdits.Threshold()
	return min(max(float64(t.Edits(length))/float64(length), float64(t.Edits(long))/long), 1)
}

// shortestPartner returns the length of the shortest sequence in any pair of the class.
func (e editClass) shortestPartner() int {
	if e.Measure.Directed() {
		return e.Shortest
	}
	shortest, _ := e.Measure.Partners(e.Shortest)
	return shortest
}

// within returns the part of a partner's positions at which a key may match.
func (e editClass) within() float64 {
	if e.Measure.Directed() {
		return 1
	}
	return min((e.edits+1)/e.Length, 1)
}

// relatives returns the share of the pairs that are related without being similar. The
// sample shows that only where they are very many, so a few are always assumed.
func (e editClass) relatives() float64 {
	const (
		assumed = 20 // for each sequence: a few times the partners that one of Swiss-Prot has at 85%
		// Relatives that are worth counting keep about a quarter of their 16-grams.
		relatedGram, keptPart = 16, 4
	)
	return min(assumed/max(e.partners(), 1)+keptPart*e.conserved(relatedGram), 1)
}

// conserved returns the part of a sequence's keys of q letters that another has beyond chance.
func (e editClass) conserved(q float64) float64 {
	if e.avoidsConserved {
		return 0
	}
	return e.Sample.Conserved(q)
}

// overRelatives returns the mean of f over all pairs, where f takes the share of places
// in which two relatives differ, and is 0 for strangers.
func (e editClass) overRelatives(f func(rate float64) float64) (mean float64) {
	const farthest = 0.7 // beyond it they are strangers
	// Real edits come in clumps, and so spoil fewer q-grams than their number says.
	multiples := [...]float64{1, 1.5, 2, 3}
	for _, multiple := range multiples {
		mean += f(min(multiple*(e.edits+1)/e.Length, farthest)) / float64(len(multiples))
	}
	return mean * e.relatives()
}

// A sampling is a setting in which both sequences offer a sample of their words as keys.
type sampling struct {
	keys    float64 // of one sequence
	making  Price   // of those
	span    float64 // letters that a key covers
	chance  float64 // keys that two strangers share, wherever they are
	shared  int     // matches that make a candidate
	matches func(rate float64) float64
}

// offerSampling prices one. It fails if too many strangers would be candidates.
func (e editClass) offerSampling(s sampling) (_ Offer, useful bool) {
	strangers := atLeast(s.chance*e.within(), float64(s.shared))
	relatives := e.overRelatives(func(rate float64) float64 { return atLeast(s.matches(rate), float64(s.shared)) })
	matches := s.chance + s.keys*e.Sample.Conserved(s.span)/2

	// The histogram keeps a key, and its sequence, if any other has it too. It does not see positions.
	const keptForRelatives = 0.25
	met := 2 * e.partners() * matches
	kept, revisited := min(s.keys, met+s.keys*keptForRelatives), atLeast(met, 1)
	probe := Price{s.making.Sequence + s.keys*storedKeyCost + revisited*visitCost + 2*kept*lookupCost, s.making.Letter + revisited*revisitLetterCost}
	row := Price{Sequence: kept * postingCost}
	if !e.Self {
		row = Price{row.Sequence + s.making.Sequence + s.keys*storedKeyCost, s.making.Letter}
	}
	// A probe also scans the postings of the rows beyond its partners, and of those that have met it as probes.
	const scannedInVain = 6
	keying := e.keying(row, probe)
	keying.Own += e.Pairs * s.chance * scannedInVain * scanCost
	return Offer{
		Keying: keying, Work: Work{matches, strangers + relatives}, Prices: Work{scanCost + matchCost, e.VerifyPrice()},
	}, strangers <= uselessChance
}

// canSample tells whether sampling the class's words can work. In short sequences too few
// survive, and long ones are few and would need large buffers.
func (e editClass) canSample(given bool) bool {
	const shortest, longest = 64, 1 << 17
	losslessIsCheaper := e.unshifted() && e.edits > 0
	return e.Longest <= longest && !e.insideGenomes() && (given || e.Shortest >= shortest && !losslessIsCheaper)
}

// insideGenomes tells that a partner may be too long to be verified whole. A lossy scheme
// would have to, since its keys may not point to a fragment's best place.
func (e editClass) insideGenomes() bool {
	const longest = 1 << 17
	return e.Measure.Directed() && e.Indexed.Lengths(longest+1, measure.Longest).Len()+e.Probes.Lengths(longest+1, measure.Longest).Len() > 0
}
