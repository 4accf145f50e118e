package plan

import (
	"cmp"
	"math"

	"seqjoin/join/internal/scheme"
	"seqjoin/partition"
)

// MinJoinParameters are the user's; those at zero are derived.
type MinJoinParameters struct{ Q, Partitions, Repeats int }

// MinJoin returns the plan of MinJoin.
func (p *Planner) MinJoin(given MinJoinParameters) *Plan {
	if p.Measure.Directed() {
		return p.bothWays(func(p *Planner) *Plan { return p.minJoinContained(given) })
	}
	return p.plan("minjoin", 1.5, func(s shape) []choice {
		return p.sampled(s, given != MinJoinParameters{}, func(s shape) choice { return p.chooseMinJoin(s, given) })
	})
}

// A minJoinSetting has one radius for a whole class, so that two sequences of
// different lengths are cut alike.
type minJoinSetting struct {
	q, radius, repeats, shared int
	// A shorter piece would match by chance, so its key takes in the letters after it.
	shortestPiece int
}

func (p *Planner) chooseMinJoin(s shape, given MinJoinParameters) choice {
	best, setting := choice{miss: math.Inf(1)}, minJoinSetting{}
	radii := ladder(1, s.shortest()/6, 1.2)
	if given.Partitions > 0 {
		radii = []int{partition.Radius(s.shortest()-max(given.Q, 3)+1, given.Partitions)}
	}
	for _, radius := range radii {
		// The q-grams within a radius should differ, or they tie and make no anchor.
		q := cmp.Or(given.Q, p.Profile.gramsToTell(float64(16*(2*radius+1))))
		for _, shortestPiece := range ladder(max(radius+1, 2), max(radius+1, longestChunk), 1.15) {
			for _, repeats := range tries(given.Repeats, 1, 2, 3, 5, 8) {
				for _, shared := range tries(min(given.Partitions, 1), 1, 2, 4) {
					m := minJoinSetting{q, radius, repeats, shared, shortestPiece}
					if c := p.rateMinJoin(s, m); c.better(best, p.targetMiss()) {
						best, setting = c, m
					}
				}
			}
		}
	}
	if setting.q == 0 {
		return best
	}
	best.keys, best.scheme = "minjoin", scheme.MinJoin{
		Hashing: p.hashing(), Q: setting.q, Radius: setting.radius, Repeats: setting.repeats,
		ShortestPiece: setting.shortestPiece, Shared: setting.shared,
	}.Scheme()
	best.values = map[string]int{
		"q": setting.q, "partitions": int(math.Round(setting.pieces(float64(s.shortest())))), "repeats": setting.repeats,
		"radius": setting.radius, "shortest-piece": setting.shortestPiece, "shared": setting.shared,
	}
	return best
}

// pieces returns the mean number of anchors in one repetition.
func (m minJoinSetting) pieces(length float64) float64 {
	return max(length-float64(m.q+2*m.radius-1), 0) / float64(2*m.radius+1)
}

// overLengths averages over the lengths of pieces, which are over the radius by
// a spread that these quartiles stand for.
func (m minJoinSetting) overLengths(f func(length float64) float64) (mean float64) {
	quartiles := [...]float64{0.2, 0.6, 1.1, 2.1}
	for _, x := range quartiles {
		mean += f(float64(m.radius)*(1+x)+1) / float64(len(quartiles))
	}
	return mean
}

// intact returns the chance that no edit touches a key's letters or the q-gram that ends its piece.
func (m minJoinSetting) intact(rate float64) float64 {
	return m.overLengths(func(piece float64) float64 {
		return math.Pow(1-rate, max(piece+float64(m.q), float64(m.shortestPiece)))
	})
}

func (m minJoinSetting) matches(length, rate float64) float64 {
	// An edit beside a piece may also make a lesser q-gram, and so move an anchor.
	anchored := math.Exp(math.Pow(1-rate, float64(m.q)) - 1)
	return float64(m.repeats) * m.pieces(length) * m.intact(rate) * anchored
}

func (p *Planner) rateMinJoin(s shape, m minJoinSetting) choice {
	length, rate, miss := float64(s.shortest()), p.editRate(s), 1.0
	span := math.Log(m.intact(max(rate, 1e-6))) / math.Log1p(-max(rate, 1e-6))
	if intact, variance := survivors(length, span, rate); intact > 0 {
		miss = missChance(m.matches(length, rate), variance/intact/intact, m.shared)
	}
	if miss > 0.9 {
		return choice{miss: miss}
	}
	// Only low hashes start a piece, so pieces are less varied than other words.
	pieces := m.pieces(s.length) + 1
	equal := float64(2*m.radius+1) * m.overLengths(func(piece float64) float64 {
		return p.Profile.gramMatch(max(piece, float64(m.shortestPiece)))
	})
	repeats := float64(m.repeats)
	cost, candidates, chance := p.samplingCost(s, sampling{
		keys: repeats * pieces, span: span, chance: repeats * pieces * pieces * equal, shared: m.shared,
		anywhere: p.Measure.Directed(),
		matches:  func(rate float64) float64 { return m.matches(s.length, rate) },
	})
	cost += repeats * (s.length*cutGramCost + pieces*pieceCost) * max(p.probesEach(), 1)
	return choice{cost: cost + candidates*s.verifyCost(), chance: chance, miss: miss}
}
