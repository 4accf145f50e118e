package plan

import "seqjoin/join/internal/scheme"

// chooseShort returns the cheapest lossless scheme for a class of short sequences, if there is any.
func (p *Planner) chooseShort(s shape) (best choice, ok bool) {
	for kept := 1; ; kept++ {
		ends := scheme.EndsFor(p.limit(s.Longest()), kept)
		if ends[0].Deletions > scheme.MostDeletions || ends[0].Letters > min(scheme.LongestEnd, p.shortestPartner(s)) || ends[0].Letters+ends[1].Letters > s.Shortest() {
			return best, ok
		}
		first, last := float64(ends[0].Keys()), float64(ends[1].Keys())
		equal := (first*first + last*last) * p.Profile.gramMatch(float64(kept))
		cost, candidates, chance := p.samplingCost(s, sampling{
			keys: first + last, span: float64(kept), chance: equal, shared: 1, anywhere: true,
			matches: func(rate float64) float64 { return 2 * (1 - rate*float64(kept)/2) },
		})
		if cost += (first+last)*endKeyCost + candidates*s.verifyCost(); chance <= uselessChance && (!ok || cost < best.cost) {
			best, ok = choice{keys: "exact", values: map[string]int{"end": kept}, scheme: scheme.Ends(ends), cost: cost}, true
		}
	}
}
