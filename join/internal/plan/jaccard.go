package plan

import (
	"sort"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/tokens"
)

// A Jaccard plans joins by that measure.
type Jaccard struct{ *measure.Jaccard }

// values adds the tokens' own parameter to those of a scheme.
func (j Jaccard) values(values map[string]int) map[string]int {
	if j.K != tokens.Words {
		values["k"] = j.K
	}
	return values
}

// prefixShared returns how many tokens of their prefixes a candidate must share.
// Each one more makes a prefix one key longer and turns many strangers away, so it
// is a small part of the set: large enough to tell, and a few percent more keys.
func prefixShared(size int) int {
	const least, tokensEach, most = 2, 24, 64
	return min(least+size/tokensEach, most)
}

// Lossless returns the plan of the prefix filter. A sequence whose partners' sets
// may be too large to list is compared with all.
func (j Jaccard) Lossless(problem Problem) *Plan {
	plan := &Plan{Method: "exact", Measure: j.Jaccard, Complete: true}
	tooLong := sort.Search(measure.Longest, func(length int) bool {
		return j.Most(length) >= j.Threshold.Shared(tokens.MostListed+1)
	})
	if r := problem.Indexed.Lengths(0, tooLong-1); r.Len() > 0 {
		s := j.shapeOf(problem, r)
		shared := prefixShared(j.Most(int(s.length)))
		plan.add(s, choice{
			keys: "exact", values: j.values(map[string]int{"shared": shared}), scheme: scheme.Prefix(j.Jaccard, shared),
			cost: s.length * (storedKeyCost + postingCost),
		})
	}
	if r := problem.Indexed.Lengths(tooLong, measure.Longest); r.Len() > 0 {
		s := j.shapeOf(problem, r)
		s.length = min(s.length, float64(problem.Probes.Letters())/float64(max(problem.Probes.Len(), 1))+tokens.PerRound)
		all := problem.exhaustive(s.partners * s.screenCost())
		all.values = j.values(map[string]int{})
		plan.add(s, all)
	}
	return plan
}
