package plan

import (
	"cmp"
	"math"
	"slices"

	"seqjoin/join/internal/scheme"
)

const (
	mostIterations = 4096 // as for the flag
)

// MRSFParameters are the user's; those at zero are derived.
type MRSFParameters struct {
	Q, Slices, Iterations, SketchBits, FMax int
	NoSketch                                bool
}

// MRSF returns the plan of MRSF-join.
func (p *Planner) MRSF(given MRSFParameters) *Plan {
	plan := p.plan("mrsf", 2, func(s shape) []choice {
		return p.sampled(s, given.Q+given.Slices+given.Iterations > 0, func(s shape) choice { return p.chooseMRSF(s, given) })
	})
	for i := range plan.Classes {
		plan.Classes[i].MaxBlock = given.FMax
	}
	return plan
}

type mrsfSetting struct{ q, slices, iterations, shared int }

func (p *Planner) chooseMRSF(s shape, given MRSFParameters) choice {
	shortest := p.shortestPartner(s)
	best, setting := choice{miss: math.Inf(1)}, mrsfSetting{}
	for _, q := range tries(given.Q, ladder(2, longestChunk, 1.1)...) {
		for _, slices := range tries(given.Slices, 1, 2, 3, 4) {
			for _, shared := range tries(min(given.Iterations, 1), 1, 2, 4) {
				if shortest-q+1 < slices {
					continue
				}
				m := mrsfSetting{q, slices, given.Iterations, shared}
				if m.iterations == 0 {
					m.iterations = p.iterationsFor(s, m)
				}
				c := p.rateMRSF(s, m)
				if c.better(best, p.targetMiss()) {
					best, setting = c, m
				}
				if c.miss > p.targetMiss() { // asking for more matches only misses more
					break
				}
			}
		}
	}
	if setting.q == 0 {
		return best
	}
	best.keys = "mrsf"
	best.values = map[string]int{"q": setting.q, "slices": setting.slices, "iterations": setting.iterations, "shared": setting.shared, "sketch-bits": 0}
	best.scheme = scheme.MRSF{
		Hashing: p.hashing(), Q: setting.q, Slices: setting.slices, Iterations: setting.iterations, Shared: setting.shared,
	}.Scheme()
	if !given.NoSketch {
		p.addSketch(&best, s, cmp.Or(given.SketchBits, sketchBitsFor(s)))
	}
	return best
}

// iterationsFor returns the fewest iterations that reach the target, or the most that are of use.
func (p *Planner) iterationsFor(s shape, m mrsfSetting) int {
	candidates := ladder(m.shared, min(mostIterations, 2*s.shortest()), 1.06)
	i, _ := slices.BinarySearchFunc(candidates, p.targetMiss(), func(iterations int, target float64) int {
		m.iterations = iterations
		return oneIf(m.miss(float64(s.shortest()), p.editRate(s)) <= target)*2 - 1
	})
	return candidates[min(i, len(candidates)-1)]
}

// matches returns the mean number of keys that a pair shares when its edits are
// in random places, and the relative variance of that mean from pair to pair.
func (m mrsfSetting) matches(length, rate float64) (mean, relativeVariance float64) {
	grams, slices := length-float64(m.q)+1, float64(m.slices)
	intact, variance := survivors(length, float64(m.q), rate)
	if intact <= 0 {
		return 0, 0
	}
	// Insertions and deletions move q-grams across the borders of slices.
	drift := math.Sqrt(rate*length/slices) * (slices - 1) / 2
	intact *= max(1-drift/grams, 0)
	union := 2*grams - intact
	relativeVariance = variance * squared(slices*2*grams/union/intact)
	// Slices fare unevenly, and a key needs them all. An empty bin only repeats its neighbour.
	uneven := math.Exp(-relativeVariance * (slices - 1) / slices / 2)
	bins := float64(m.iterations) * -math.Expm1(-union/slices/float64(m.iterations))
	return bins * math.Pow(intact/union, slices) * uneven, relativeVariance
}

func (m mrsfSetting) miss(length, rate float64) float64 {
	mean, relativeVariance := m.matches(length, rate)
	return missChance(mean, relativeVariance, m.shared)
}

func (p *Planner) rateMRSF(s shape, m mrsfSetting) choice {
	keys := float64(m.iterations)
	unrelated := min(s.length/float64(m.slices)*p.Profile.gramMatch(float64(m.q))/2, 1)
	cost, candidates, chance := p.samplingCost(s, sampling{
		keys: keys, span: float64(m.q * m.slices), shared: m.shared,
		chance:  keys * math.Pow(unrelated, float64(m.slices)),
		matches: func(rate float64) float64 { mean, _ := m.matches(s.length, rate); return mean },
	})
	cost += (s.length*signGramCost*1.5 + keys*float64(m.slices)) * max(p.probesEach(), 1)
	return choice{cost: cost + candidates*(sketchCost+s.verifyCost()/4), chance: chance, miss: m.miss(float64(s.shortest()), p.editRate(s))}
}

// sketchBitsFor returns about a bit for each q-gram, up to a cache line.
func sketchBitsFor(s shape) int { return min((int(s.length)+127)/128*128+128, 512) }

// addSketch adds the one-bit filter. Its q-grams are its own: as short as keeps
// unrelated sequences apart, since short ones survive edits best.
func (p *Planner) addSketch(c *choice, s shape, size int) {
	shortest := p.shortestPartner(s)
	q := min(p.Profile.gramsToTell(4*s.length), shortest, longestChunk)
	length := float64(s.shortest())
	intact, variance := survivors(length, float64(q), p.editRate(s))
	grams := length - float64(q) + 1
	union := 2*grams - intact
	jaccard, bits := intact/union, float64(size)
	// The spread of the share of differing bits: from the coins, from the sampling
	// of q-grams (greater where bins are empty), and from the places of the edits.
	spread := math.Sqrt((1-jaccard)/bits/4 + jaccard*(1-jaccard)*(1/bits+1/union)/4 + variance*squared(grams/union/union))
	mostDiffering := int(math.Ceil(bits * ((1-jaccard)/2 + p.sketchMargin()*spread)))

	c.values["sketch-bits"], c.values["sketch-q"] = size, q
	c.scheme.Sketch = scheme.BitSketch(p.hashing(), q, size, mostDiffering)
}

// sketchMargin returns how many standard deviations a pair at the threshold lies on
// the safe side of the sketch filter, which may add a sixth to what the keys miss.
func (p *Planner) sketchMargin() float64 {
	return math.Round(10*math.Sqrt2*math.Erfcinv(2*p.targetMiss()/6)) / 10
}
