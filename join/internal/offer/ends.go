package offer

import "seqjoin/join/internal/scheme"

// ends offers scheme.Ends, for short sequences that vary at both ends. A setting is how many letters a key
// keeps. A probe has far fewer keys than with segments, which counts where millions go through the histogram.
type ends struct{}

const endKeyCost = 6.0 // add up the hash of what a deletion leaves

func (ends) Method() string { return "exact" }

func (ends) Offers(c *Class, _ Aim) (offers []Offer) {
	e, ok := forEdits(c)
	if !ok || c.Coded || c.Measure.Directed() {
		return nil
	}
	edits := e.limit(c.Longest)
	for kept := 1; ; kept++ {
		both := scheme.EndsFor(edits, kept)
		if both[0].Deletions > scheme.MostDeletions || both[0].Letters > min(scheme.LongestEnd, e.shortestPartner()) || both[0].Letters+both[1].Letters > c.Shortest {
			return offers
		}
		first, last := float64(both[0].Keys()), float64(both[1].Keys())
		o, useful := e.offerSampling(sampling{
			keys: first + last, making: Price{Sequence: (first + last) * endKeyCost}, span: float64(kept), shared: 1,
			chance:  (first*first + last*last) * c.Sample.GramMatch(float64(kept)) / e.within(), // these keys have no positions
			matches: func(rate float64) float64 { return max(2-rate*float64(kept), 0) },
		})
		if !useful {
			continue
		}
		o.Setting = Setting{Scheme: "ends", Values: [6]int{kept, edits}}
		o.Trial = func([][]byte) scheme.Trial { return scheme.Ends(both).Trial() }
		o.Build = func(merged *Class) []scheme.Class {
			return merged.with("exact", map[string]int{"end": kept}, scheme.Ends(both))
		}
		offers = append(offers, o)
	}
}
