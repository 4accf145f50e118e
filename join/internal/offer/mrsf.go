package offer

import (
	"cmp"
	"math"
	"sort"

	"seqjoin/join/internal/scheme"
)

// MRSF offers MRSF-join. Its fields are the user's parameters; those at zero are derived.
type MRSF struct {
	Q, Slices, Iterations, SketchBits, FMax int
	NoSketch                                bool
}

// Given keys may miss more than the aim allows. The sketch then follows them, up to this chance.
const mostSketchMiss = 0.03

// Steps of a tenth waste few keys. The last is the flag's limit.
var mrsfIterations = Ladder(1, 4096, 1.1)

// Method implements Scheme.
func (MRSF) Method() string { return "mrsf" }

// Offers implements Scheme.
func (m MRSF) Offers(c *Class, aim Aim) (offers []Offer) {
	given := m.Q+m.Slices+m.Iterations > 0
	e, ok := forEdits(c)
	if !ok || c.Measure.Directed() || !e.canSample(given) { // a fragment's signature is not its parent's
		return nil
	}
	length, rate := float64(c.Shortest), aim.Effort*e.rate(c.Shortest)
	for _, q := range Tries(m.Q, Ladder(2, longestWord, 1.1)...) {
		for _, slices := range Tries(m.Slices, 1, 2, 3) {
			for _, shared := range Tries(min(m.Iterations, 1), 1, 2, 4) {
				if e.shortestPartner()-q+1 < slices {
					continue
				}
				s := mrsfSetting{q: q, slices: slices, shared: shared}
				for _, s.iterations = range Tries(m.Iterations, s.enoughIterations(length, rate, aim.Miss)...) {
					miss := s.miss(length, rate)
					if miss > aim.Miss && !given {
						continue
					}
					if o, useful := m.offer(e, s, Aim{Miss: max(aim.Miss, min(miss, mostSketchMiss)), Effort: aim.Effort}); useful || given {
						o.Miss = miss
						offers = append(offers, o)
					}
				}
			}
		}
	}
	return keeping(offers, aim, given)
}

type mrsfSetting struct{ q, slices, iterations, shared int }

// enoughIterations returns the fewest that miss little enough, or the most that are of use.
// The next few come too, since a shorter class that needs them may share its setting.
func (s mrsfSetting) enoughIterations(length, rate, miss float64) []int {
	const offered = 3
	useful := mrsfIterations[min(s.shared-1, len(mrsfIterations)):]
	useful = useful[:max(sort.SearchInts(useful, int(2*length)), 1)]
	first := sort.Search(len(useful)-1, func(i int) bool {
		s.iterations = useful[i]
		return s.miss(length, rate) <= miss
	})
	return useful[first:min(first+offered, len(useful))]
}

// matches returns the mean number of keys that a pair shares when its edits are
// in random places, and the relative variance of that mean from pair to pair.
func (s mrsfSetting) matches(length, rate float64) (mean, relativeVariance float64) {
	grams, slices := length-float64(s.q)+1, float64(s.slices)
	intact, variance := survivors(length, float64(s.q), rate)
	// Insertions and deletions move q-grams across the borders of slices.
	drift := math.Sqrt(rate*length/slices) * (slices - 1) / 2
	intact *= max(1-drift/grams, 0)
	if intact <= 0 {
		return 0, 0
	}
	union := 2*grams - intact
	relativeVariance = variance * squared(slices*2*grams/union/intact)
	// Slices fare unevenly, and a key needs them all. An empty bin only repeats its neighbour.
	uneven := math.Exp(-relativeVariance * (slices - 1) / slices / 2)
	bins := float64(s.iterations) * -math.Expm1(-union/slices/float64(s.iterations))
	return bins * math.Pow(intact/union, slices) * uneven, relativeVariance
}

func (s mrsfSetting) miss(length, rate float64) float64 {
	mean, relativeVariance := s.matches(length, rate)
	return missChance(mean, relativeVariance, s.shared)
}

func (m MRSF) offer(e editClass, s mrsfSetting, aim Aim) (_ Offer, useful bool) {
	keys, slices := float64(s.iterations), float64(s.slices)
	equalBins := min(e.Length/slices*e.Sample.GramMatch(float64(s.q))/2, 1)
	o, useful := e.offerSampling(sampling{
		keys: keys, making: Price{keys * slices, 1.5 * signGramCost}, span: float64(s.q * s.slices), shared: s.shared,
		chance: keys * math.Pow(equalBins, slices),
		matches: func(rate float64) float64 {
			mean, _ := s.matches(e.Length, rate)
			return mean
		},
	})
	bits := 0
	if !m.NoSketch {
		bits = cmp.Or(m.SketchBits, sketchBitsFor(e.Shortest))
		o.Prices.Candidates = priceWithSketch(o.Prices.Candidates)
	}
	// A sketch is set for the shortest of merged classes, and would be of little use at many times that length.
	o.Setting = Setting{Scheme: "mrsf", Values: [6]int{s.q, s.slices, s.iterations, s.shared, bits, e.sketchQ()}}
	keyed := scheme.MRSF{Hashing: e.hashing(), Q: s.q, Slices: s.slices, Iterations: s.iterations, Shared: s.shared}
	o.Trial = func([][]byte) scheme.Trial { return keyed.Scheme().Trial() }
	o.Build = func(merged *Class) []scheme.Class {
		built := keyed.Scheme()
		built.MaxBlock = m.FMax
		values := map[string]int{"q": s.q, "slices": s.slices, "iterations": s.iterations, "shared": s.shared, "sketch-bits": bits}
		e.over(merged).addSketch(&built, values, e.sketchQ(), bits, aim)
		return merged.with("mrsf", values, built)
	}
	return o, useful
}
