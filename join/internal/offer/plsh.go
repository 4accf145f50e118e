package offer

import (
	"math"
	"sort"

	"seqjoin/internal/lsh"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/sample"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
)

// PLSH offers Personalized LSH, for a Jaccard join. Lengths bound nothing there, so one
// setting serves all classes: the cheapest that misses few enough pairs at the threshold.
// That chance is exact, whatever the input, so the aim's effort does not matter.
type PLSH struct {
	given lsh.Setting // what is zero is derived

	similarities []lsh.Bin              // the shares of a sample's pairs
	best         Memo[float64, []Offer] // by the miss that is allowed
}

const (
	mostBands, mostRows = 4096, 64 // as for the flags

	bandCost = 40.0 // store, count, index and look up one key
)

// NewPLSH compares the tokens of a few of the probes, to price the pairs that are not similar.
func NewPLSH(j *measure.Jaccard, given lsh.Setting, probes store.Range) (*PLSH, error) {
	const sequences, tokens = 512, 1 << 18 // take some milliseconds
	similarities, _, err := sample.Survey(j, probes, sequences, tokens)
	return &PLSH{given: given, similarities: similarities}, err
}

// Method implements Scheme.
func (*PLSH) Method() string { return "plsh" }

// Offers implements Scheme.
func (p *PLSH) Offers(c *Class, aim Aim) (offers []Offer) {
	j, ok := c.Measure.(*measure.Jaccard)
	if !ok {
		return nil
	}
	for _, best := range p.best.Answer(aim.Miss, func() []Offer { return p.cheapest(j, c.whole(), aim) }) {
		values := best.Setting.Values
		offers = append(offers, p.offer(j, c, lsh.Setting{Bands: values[0], Rows: values[1], MinBands: values[2]}))
	}
	return offers
}

// whole returns the class of all lengths.
func (c *Class) whole() *Class {
	first := Class{Job: c.Job, Problem: c.Problem, Shortest: 1}
	return first.Through(&Class{Longest: measure.Longest})
}

func (p *PLSH) cheapest(j *measure.Jaccard, whole *Class, aim Aim) (best []Offer) {
	var offers []Offer
	for _, rows := range Tries(p.given.Rows, Ladder(1, mostRows, 1.15)...) {
		for _, minBands := range Tries(p.given.MinBands, Ladder(1, 32, 1.3)...) {
			s := lsh.Setting{Bands: p.given.Bands, Rows: rows, MinBands: minBands}
			if s.Bands == 0 {
				s.Bands = bandsFor(s, j.Threshold.Value(), aim.Miss)
			}
			if s.MinBands <= s.Bands && s.Bands*s.Rows <= lsh.MaxValues {
				offers = append(offers, p.offer(j, whole, s))
			}
		}
	}
	for _, o := range keeping(offers, aim, p.given != lsh.Setting{}) {
		if best == nil || o.Price(whole, o.Work) < best[0].Price(whole, best[0].Work) {
			best = []Offer{o}
		}
	}
	return best
}

// bandsFor returns the fewest bands that miss little enough, or the most allowed.
func bandsFor(s lsh.Setting, threshold, miss float64) int {
	return sort.Search(min(mostBands, lsh.MaxValues/s.Rows), func(bands int) bool {
		s.Bands = bands
		return bands >= s.MinBands && s.Miss(threshold) <= miss
	})
}

func (p *PLSH) offer(j *measure.Jaccard, c *Class, s lsh.Setting) Offer {
	bands, values := float64(s.Bands), float64(s.Bands*s.Rows)
	// A small set is offered again and again, until no bin of the signature is empty.
	offered := max(c.Length, values*(math.Log(values)+1))
	o := Offer{
		Setting: Setting{Scheme: "plsh", Values: [6]int{s.Bands, s.Rows, s.MinBands}}, Miss: s.Miss(j.Threshold.Value()), Certain: true,
		Keying: c.keyingAlike(Price{Sequence: bands*bandCost + (offered+2*values)*signGramCost}),
		Prices: Work{scanCost + matchCost, c.VerifyPrice()},
		Build: func(merged *Class) []scheme.Class {
			values := map[string]int{"bands": s.Bands, "rows": s.Rows, "min-bands": s.MinBands}
			return merged.with("plsh", withTokens(j, values), scheme.PLSH(j.Kind, s))
		},
	}
	if j.Threshold.Value() < 1 { // only equal sets are sure to meet
		o.Miss = max(o.Miss, math.SmallestNonzeroFloat64)
	}
	add := func(similarity, share float64) {
		o.Work.Matches += share * bands * s.BandChance(similarity)
		o.Work.Candidates += share * (1 - s.Miss(similarity))
	}
	for _, bin := range p.similarities {
		if !bin.Similar {
			add(bin.Similarity, bin.Pairs)
		}
	}
	// A small sample shows the background but few of the relatives, so some of those are assumed.
	const assumed, steps = 8, 20
	for i := range steps {
		add((float64(i)+0.5)/steps*j.Threshold.Value(), min(assumed/max(c.partners(), 1), 1)/steps)
	}
	return o
}
