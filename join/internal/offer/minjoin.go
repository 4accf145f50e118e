package offer

import (
	"cmp"
	"math"

	"seqjoin/join/internal/scheme"
	"seqjoin/partition"
)

// MinJoin offers the method of that name. Its fields are the user's parameters; those at zero are derived.
type MinJoin struct{ Q, Partitions, Repeats int }

const (
	cutGramCost = 1.5  // hash a q-gram and test whether it is an anchor
	pieceCost   = 20.0 // hash a piece between two anchors
	// Longer pieces than this radius gives would save nothing beside the hashing.
	largestRadius = 64
)

// Method implements Scheme.
func (MinJoin) Method() string { return "minjoin" }

// Offers implements Scheme.
func (m MinJoin) Offers(c *Class, aim Aim) (offers []Offer) {
	given := m != MinJoin{}
	e, ok := forEdits(c)
	if !ok || !e.canSample(given) {
		return nil
	}
	radii := Ladder(1, min(c.Shortest/6, largestRadius), 1.2)
	if m.Partitions > 0 {
		radii = []int{partition.Radius(c.Shortest-max(m.Q, 3)+1, m.Partitions)}
	}
	length, rate := float64(c.Shortest), aim.Effort*e.rate(c.Shortest)
	for _, radius := range radii {
		// The q-grams within a radius should differ, or they tie and make no anchor.
		s := minJoinSetting{q: cmp.Or(m.Q, c.Sample.GramsToTell(float64(16*(2*radius+1)))), radius: radius}
		for _, s.shortestPiece = range Ladder(max(radius+1, 2), max(radius+1, longestWord), 1.15) {
			for _, s.shared = range Tries(min(m.Partitions, 1), 1, 2, 4) {
				miss := s.repeatEnough(Tries(m.Repeats, 1, 2, 3, 5, 8), length, rate, aim.Miss)
				if miss > aim.Miss && !given {
					break // asking for more matches only misses more
				}
				if o, useful := s.offer(e); useful || given {
					o.Miss = miss
					offers = append(offers, o)
				}
			}
		}
	}
	return keeping(offers, aim, given)
}

// A minJoinSetting has one radius for all its lengths, so that two sequences of
// different lengths are cut alike.
type minJoinSetting struct {
	q, radius, repeats, shared int
	// A shorter piece would match by chance, so its key takes in the letters after it.
	shortestPiece int
}

// repeatEnough takes the first of the repeats that misses little enough, or the last. It returns what that misses.
func (s *minJoinSetting) repeatEnough(repeats []int, length, rate, allowed float64) (miss float64) {
	intact, variance := survivors(length, s.span(rate), rate)
	s.repeats = 1
	once := s.matches(length, rate)
	for _, s.repeats = range repeats {
		miss = missChance(float64(s.repeats)*once, variance/max(squared(intact), 1e-9), s.shared)
		if miss <= allowed {
			break
		}
	}
	return miss
}

// pieces returns the mean number of anchors in one repetition.
func (s minJoinSetting) pieces(length float64) float64 {
	return max(length-float64(s.q+2*s.radius-1), 0) / float64(2*s.radius+1)
}

// overLengths averages over the lengths of pieces, which are over the radius by
// a spread that these quartiles stand for.
func (s minJoinSetting) overLengths(f func(length float64) float64) (mean float64) {
	quartiles := [...]float64{0.2, 0.6, 1.1, 2.1}
	for _, x := range quartiles {
		mean += f(float64(s.radius)*(1+x)+1) / float64(len(quartiles))
	}
	return mean
}

// intact returns the chance that no edit touches a key's letters or the q-gram that ends its piece.
func (s minJoinSetting) intact(rate float64) float64 {
	return s.overLengths(func(piece float64) float64 {
		return math.Pow(1-rate, max(piece+float64(s.q), float64(s.shortestPiece)))
	})
}

// span returns the length of a word that stays intact as often as a key does.
func (s minJoinSetting) span(rate float64) float64 {
	rate = min(max(rate, 1e-6), 0.99) // the logarithms must exist
	return math.Log(s.intact(rate)) / math.Log1p(-rate)
}

func (s minJoinSetting) matches(length, rate float64) float64 {
	// An edit beside a piece may also make a lesser q-gram, and so move an anchor.
	anchored := math.Exp(math.Pow(1-rate, float64(s.q)) - 1)
	return float64(s.repeats) * s.pieces(length) * s.intact(rate) * anchored
}

func (s minJoinSetting) offer(e editClass) (_ Offer, useful bool) {
	// Only low hashes start a piece, so pieces are less varied than other words.
	equal := float64(2*s.radius+1) * s.overLengths(func(piece float64) float64 {
		return e.Sample.GramMatch(max(piece, float64(s.shortestPiece)))
	})
	repeats, pieces := float64(s.repeats), s.pieces(e.Length)+1
	o, useful := e.offerSampling(sampling{
		keys: repeats * pieces, making: Price{Letter: repeats * (cutGramCost + pieceCost/float64(2*s.radius+1))},
		span: s.span(e.rate(e.Shortest)), chance: repeats * pieces * (s.pieces(e.PartnerLength) + 1) * equal, shared: s.shared,
		matches: func(rate float64) float64 { return s.matches(e.Length, rate) },
	})
	o.Setting = Setting{Scheme: "minjoin", Values: [6]int{s.q, s.radius, s.repeats, s.shared, s.shortestPiece}}
	keyed := scheme.MinJoin{Hashing: e.hashing(), Q: s.q, Radius: s.radius, Repeats: s.repeats, ShortestPiece: s.shortestPiece, Shared: s.shared}
	if !e.Measure.Directed() {
		o.Trial = func([][]byte) scheme.Trial { return keyed.Scheme().Trial() }
	}
	o.Build = func(run *Class) []scheme.Class {
		return run.with("minjoin", map[string]int{
			"q": s.q, "partitions": int(math.Round(s.pieces(float64(run.Shortest)))), "repeats": s.repeats,
			"radius": s.radius, "shortest-piece": s.shortestPiece, "shared": s.shared,
		}, keyed.Scheme())
	}
	return o, useful
}
