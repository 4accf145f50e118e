package plan

import "math"

// The planner's prices, in nanoseconds of one core. Only their ratios matter
// much, and they are the same on every machine so that the result is.
const (
	probeGramCost     = 1.0   // hash a q-gram and test whether the index has it
	signGramCost      = 1.2   // hash a q-gram and offer it to a signature
	cutGramCost       = 1.5   // hash a q-gram and test whether it is an anchor
	visitCost         = 200.0 // fetch a probe and wait for its first cache misses
	endKeyCost        = 6.0   // hash what is left of an end
	pieceCost         = 20.0  // hash a piece between two anchors
	revisitLetterCost = 4.0   // fetch and sketch a sequence that the histogram has kept
	lookupCost        = 7.0   // find the bucket of a key that the index has
	postingCost       = 12.0  // put a key into the index
	storedKeyCost     = 30.0  // store a key and count it in the histogram
	scanCost          = 0.6   // test a posting
	matchCost         = 1.5   // count one that matches
	sketchCost        = 8.0   // compare two sketches
)

const (
	defaultMiss = 0.002 // where no recall is asked for
	// A plan must not depend on the real memory, so it assumes blocks that any budget holds.
	plannedBlockPostings = 1 << 22
	// A filter that passes more of the unrelated pairs than this is none.
	uselessChance = 0.5
	// Below shortLength, too few q-grams survive for sampling them to pay.
	shortLength = 64
	// Beyond longLength there are few sequences, and sampling would need large buffers.
	longLength = 1 << 17
)

// targetMiss returns the chance of missing a pair that lies exactly at the threshold,
// with its edits in random places, for a method that is not calibrated. Nearer pairs
// fare much better. Half of what a given recall allows is kept for the model's error.
func (p Problem) targetMiss() float64 {
	if p.Settings.Recall == 0 {
		return defaultMiss
	}
	return (1 - p.Settings.Recall) / 2
}

// verifyCost prices a pair that is not similar. The kernel stops after the step in
// which the edits run out, and a relative spends about one in three letters.
func (s shape) verifyCost() float64 {
	const startCost, step, lettersPerEdit, wordCost = 25, 32, 3, 0.5
	return startCost + min(s.length, step+lettersPerEdit*s.edits)*math.Ceil((s.edits+1)/64)*wordCost
}

// within returns the part of a sequence's positions that the position filter accepts.
func (s shape) within() float64 { return min((s.edits+1)/s.length, 1) }

// survivors returns the mean and the variance of the number of q-grams that are
// intact after rate × length edits in random places.
func survivors(length, q, rate float64) (mean, variance float64) {
	grams, kept := length-q+1, 1-rate
	if grams < 1 || kept <= 0 {
		return 0, 0
	}
	intact := math.Pow(kept, q)
	mean = grams * intact
	if rate == 0 {
		return mean, 0
	}
	// Overlapping q-grams survive together. Edits that fall independently would
	// add the spread of their number, which is known here and taken out again.
	overlaps := (kept-intact)/rate - (q-1)*intact
	spread := mean * q * mean * q * rate / (length * kept)
	independent := mean * (1 - intact + 2*overlaps)
	return mean, max(independent-spread, independent/8)
}

// missChance returns the chance of fewer than so many matches, where their
// number is Poisson about a mean that itself varies by the relative variance.
func missChance(mean, relativeVariance float64, matches int) float64 {
	if mean <= 0 {
		return 1
	}
	v := max(relativeVariance, 1e-9)
	term, sum := math.Exp(-math.Log1p(mean*v)/v), 0.0
	for n := range matches {
		sum += term
		term *= (1 + float64(n)*v) / float64(n+1) * mean / (1 + mean*v)
	}
	return min(max(sum, math.SmallestNonzeroFloat64), 1)
}

// atLeast returns the chance that a Poisson count with this mean reaches n.
func atLeast(mean, n float64) float64 {
	switch {
	case n <= 0:
		return 1
	case mean <= 0:
		return 0
	case n > 24: // Wilson and Hilferty's cube root is near enough
		return math.Erfc((1-1/(9*n)-math.Cbrt(mean/n))*3*math.Sqrt(n/2)) / 2
	case mean < 0.1: // one less the rest would round to zero
		return math.Pow(mean, n) / math.Gamma(n+1)
	}
	return 1 - missChance(mean, 0, int(math.Ceil(n)))
}

// kin returns how many of a sequence's partners are relatives without being
// similar. The sample shows that only where they are very many, so a few are
// always assumed.
func (p *Planner) kin(s shape) float64 {
	const assumed = 20
	return min(assumed+s.partners*min(4*p.Profile.conserved(16), 1), s.partners)
}

// kinPassing returns how many of them become candidates. passes gives that chance
// for the share of places that differ.
func (p *Planner) kinPassing(s shape, passes func(rate float64) float64) (count float64) {
	kin := p.kin(s)
	// Real edits come in clumps, and so spoil fewer q-grams than their number says.
	multiples := [...]float64{1, 1.5, 2, 3}
	for _, multiple := range multiples {
		count += kin / float64(len(multiples)) * passes(min(multiple*(s.edits+1)/s.length, 0.7))
	}
	return count
}

// A sampling is a scheme in which both sequences offer a sample of their words.
type sampling struct {
	keys    float64 // of one sequence
	span    float64 // letters that a key covers
	chance  float64 // keys that two unrelated sequences share, wherever they are
	shared  int     // matches that make a candidate
	matches func(rate float64) float64

	anywhere bool // the keys have no positions
}

// samplingCost prices everything but the computing of the keys. It also returns
// the candidates of one sequence, and the chance that an unrelated pair is one.
func (p *Planner) samplingCost(s shape, m sampling) (cost, candidates, chance float64) {
	conserved := m.keys * p.Profile.conserved(m.span) / 2
	met := s.partners * (m.chance + conserved) // the histogram does not see positions
	if !m.anywhere {
		m.chance *= s.within()
	}
	chance = atLeast(m.chance, float64(m.shared))
	candidates = s.partners*chance +
		p.kinPassing(s, func(rate float64) float64 { return atLeast(m.matches(rate), float64(m.shared)) })
	kept := min(m.keys, 2*met+m.keys/4)
	revisited := -math.Expm1(-2*met) * (visitCost + s.length*revisitLetterCost)
	return m.keys*storedKeyCost*max(p.probesEach(), 1) + revisited + kept*(postingCost+2*lookupCost) + met*(scanCost+matchCost), candidates, chance
}

// better tells whether c should replace best: it is cheaper and misses little
// enough, or neither does and it misses less.
func (c choice) better(best choice, targetMiss float64) bool {
	if c.miss <= targetMiss && best.miss <= targetMiss {
		return c.cost < best.cost
	}
	return c.miss < best.miss
}

// orExact returns the sampled choice, or the lossless one for lengths at which
// sampling cannot keep the recall or does not pay. Parameters that the user gave
// are obeyed wherever they can be applied at all.
func (p *Planner) orExact(s shape, sampled choice, given bool) choice {
	if sampled.keys == "" || s.Longest() > longLength || !given && (sampled.miss > p.targetMiss() || sampled.chance > uselessChance) {
		return p.chooseExact(s)
	}
	if exact := p.chooseExact(s); !given && exact.cost < sampled.cost && (s.Shortest() < shortLength || exact.keys == exhaustive) {
		return exact
	}
	return sampled
}

func squared(x float64) float64 { return x * x }

// tries returns the user's value if there is one, and otherwise the candidates.
func tries(given int, candidates ...int) []int {
	if given > 0 {
		return []int{given}
	}
	return candidates
}

// ladder returns rising whole numbers from first to last, each about step times the one before.
func ladder(first, last int, step float64) (values []int) {
	for v := first; v <= last; v = max(v+1, int(float64(v)*step)) {
		values = append(values, v)
	}
	return values
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
