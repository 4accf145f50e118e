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
	cutGramCost = 0.7  // hash a q-gram and test whether it is an anchor
	pieceCost   = 20.0 // hash a piece between two anchors
	// Longer pieces than this radius gives would save nothing beside the hashing.
	largestRadius = 64
	// Asking for more keys than this takes more pieces, and counting those costs what it saves.
	mostShared = 4
)

// Steps of a fifth change the price little, and few values let neighbouring classes agree.
// The longest are longer than chance needs, since distant relatives share short conserved words.
var pieceLengths = Ladder(2, 2*longestWord, 1.2)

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
	for _, radius := range radii {
		// The q-grams within a radius should differ, or they tie and make no anchor.
		s := minJoinSetting{q: cmp.Or(m.Q, c.Sample.GramsToTell(float64(16*(2*radius+1)))), radius: radius}
		for i, shortestPiece := range pieceLengths {
			if i+1 < len(pieceLengths) && pieceLengths[i+1] <= radius+1 { // no piece is that short
				continue
			}
			s.shortestPiece = max(shortestPiece, radius+1)
			offers = append(offers, m.offersOf(s, e, aim)...)
		}
	}
	return keeping(offers, aim, given)
}

// offersOf completes a setting. It takes the fewest repeats that miss little enough, and asks for as
// many shared keys as those allow, or for one fewer, which a shorter class may share.
func (m MinJoin) offersOf(s minJoinSetting, e editClass, aim Aim) (offers []Offer) {
	given, length, rate := m != MinJoin{}, float64(e.Shortest), aim.Effort*e.rate(e.Shortest)
	intact, variance := survivors(length, s.span(rate), rate)
	s.repeats = 1
	once, relativeVariance, most := s.matches(length, rate), variance/max(squared(intact), 1e-9), 0
	for _, s.repeats = range Tries(m.Repeats, 1, 2, 3, 5, 8) {
		most = mostToAsk(float64(s.repeats)*once, relativeVariance, aim.Miss, mostShared)
		if most > 0 {
			break
		}
	}
	if m.Partitions > 0 || given && most == 0 { // as in the paper
		most = 1
	}
	for s.shared = max(most-1, 1); s.shared <= most; s.shared++ {
		if o, useful := s.offer(e, aim, !given && !e.Measure.Directed()); useful || given {
			o.Miss = missChance(float64(s.repeats)*once, relativeVariance, s.shared)
			offers = append(offers, o)
		}
	}
	return offers
}

// A minJoinSetting has one radius for all its lengths, so that two sequences of
// different lengths are cut alike.
type minJoinSetting struct {
	q, radius, repeats, shared int
	// A shorter piece would match by chance, so its key takes in the letters after it.
	shortestPiece int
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

func (s minJoinSetting) offer(e editClass, aim Aim, maySketch bool) (_ Offer, useful bool) {
	// Only low hashes start a piece, so pieces are less varied than other words.
	equal := float64(2*s.radius+1) * s.overLengths(func(piece float64) float64 {
		return e.Sample.GramMatch(max(piece, float64(s.shortestPiece)))
	})
	repeats, pieces := float64(s.repeats), s.pieces(e.Length)+1
	chance := repeats * pieces * (s.pieces(e.PartnerLength) + 1) * equal
	o, useful := e.offerSampling(sampling{
		keys: repeats * pieces, making: Price{Letter: repeats * (cutGramCost + pieceCost/float64(2*s.radius+1))},
		span: s.span(e.rate(e.Shortest)), chance: chance, shared: s.shared,
		matches: func(rate float64) float64 { return s.matches(e.Length, rate) },
	})
	// Distant relatives that share a few conserved words, as all rRNAs do, pass too.
	o.Work.Candidates = max(o.Work.Candidates, atLeast(o.Work.Matches-chance, float64(s.shared)))
	bits := 0
	if maySketch {
		bits = e.sketchIfCheaper(&o, aim, func(rate float64) float64 { return atLeast(s.matches(e.Length, rate), float64(s.shared)) })
	}
	o.Setting = Setting{Scheme: "minjoin", Values: [6]int{s.shortestPiece, s.q, s.radius, s.repeats, s.shared, bits}}
	keyed := scheme.MinJoin{Hashing: e.hashing(), Q: s.q, Radius: s.radius, Repeats: s.repeats, ShortestPiece: s.shortestPiece, Shared: s.shared}
	if !e.Measure.Directed() {
		o.Trial = func([][]byte) scheme.Trial { return keyed.Scheme().Trial() }
	}
	o.Build = func(merged *Class) []scheme.Class {
		built, values := keyed.Scheme(), map[string]int{
			"q": s.q, "partitions": int(math.Round(s.pieces(float64(merged.Shortest)))), "repeats": s.repeats,
			"radius": s.radius, "shortest-piece": s.shortestPiece, "shared": s.shared,
		}
		e.over(merged).addSketch(&built, values, e.sketchQ(), bits, aim)
		return merged.with("minjoin", values, built)
	}
	return o, useful
}
