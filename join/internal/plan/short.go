package plan

import (
	"cmp"
	"math"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/scheme"
)

// endOptions are for short sequences that vary at both ends. Their keys serve every
// length, and are few enough for the histogram, which suits very large inputs.
func (p *Planner) endOptions(s shape) (options []option) {
	for kept := 1; ; kept++ {
		ends := scheme.EndsFor(p.limit(s.Longest()), kept)
		if ends[0].Deletions > scheme.MostDeletions || ends[0].Letters > min(scheme.LongestEnd, p.shortestPartner(s)) || ends[0].Letters+ends[1].Letters > s.Shortest() {
			break
		}
		first, last := float64(ends[0].Keys()), float64(ends[1].Keys())
		equal := (first*first + last*last) * p.Profile.gramMatch(float64(kept))
		cost, candidates, chance := p.samplingCost(s, sampling{
			keys: first + last, span: float64(kept), chance: equal, shared: 1, anywhere: true,
			matches: func(rate float64) float64 { return 2 * (1 - rate*float64(kept)/2) },
		})
		if cost += (first+last)*endKeyCost + candidates*s.verifyCost(); chance <= uselessChance {
			options = append(options, p.keyOption(s, "end", kept, cost, func() scheme.Scheme { return scheme.Ends(ends) }))
		}
	}
	if len(options) <= 2 {
		return options
	}
	// If the cheapest fail their trial, only the longest can do better.
	return []option{slices.MinFunc(options, func(a, b option) int { return cmp.Compare(a.cost, b.cost) }), options[len(options)-1]}
}

func (p *Planner) hamming() bool {
	_, ok := p.Measure.(*measure.Hamming)
	return ok
}

// columnOptions are for substitutions only.
func (p *Planner) columnOptions(s shape) (options []option) {
	if !p.hamming() {
		return nil
	}
	for _, q := range ladder(1, p.longestChunkFor(s), chunkRatio) {
		// Relatives cost little to verify here, so a few chunks to spare are enough.
		count := func(length int) int { return min(length/q, scheme.RareChunks(p.limit(length))+1) }
		keys := float64(count(int(s.length)))
		needed, matches := max(keys-s.edits, 1), keys*(p.Profile.gramMatch(float64(q))+p.Profile.conserved(float64(q)))
		chance := atLeast(keys*p.Profile.gramMatch(float64(q)), needed)
		candidates := s.partners*chance + p.kinPassing(s, func(rate float64) float64 { return atLeast(keys*math.Pow(1-rate, float64(q)), needed) })
		probing := p.probesEach() * (visitCost + keys*(segmentKeyCost+lookupCost))
		cost := keys*(segmentKeyCost+rowKeyCost) + probing + s.partners*matches*(scanCost+matchCost) + candidates*s.verifyCost()
		if chance <= uselessChance {
			options = append(options, p.keyOption(s, "columns", q, cost, func() scheme.Scheme {
				columns := scheme.Columns{Hashing: p.hashing(), Q: q, Count: count, Edits: p.limit}.Scheme()
				columns.BlocksWithoutHistogram = int(math.Ceil(2 * storedKeyCost / (segmentKeyCost + lookupCost)))
				return columns
			}))
		}
	}
	return options
}

// keyOption returns the option of a scheme with one parameter, in which probes are keyed like rows.
func (p *Planner) keyOption(s shape, name string, value int, cost float64, newScheme func() scheme.Scheme) option {
	return option{cost, func() choice {
		keys := newScheme()
		trial := func([][]byte) scheme.Trial { return keys.Trial() }
		cost := p.tryClass(s, trialName{keys: name, parameters: [2]int{value, p.limit(s.Longest())}}, price{own: cost}, false, trial)
		return choice{keys: "exact", values: map[string]int{name: value}, scheme: keys, cost: cost}
	}}
}
