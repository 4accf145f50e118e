package offer

import (
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/tokens"
)

// prefix offers the lossless filter of a Jaccard join, unless a partner's set may be too large to list.
type prefix struct{}

func (prefix) Method() string { return "exact" }

func (prefix) Offers(c *Class, _ Aim) []Offer {
	j, ok := c.Measure.(*measure.Jaccard)
	if !ok || c.Indexed.Len() == 0 || j.Most(min(c.Longest, c.Indexed.Longest())) >= j.Threshold.Shared(tokens.MostListed+1) {
		return nil
	}
	keying := Price{Letter: (storedKeyCost + postingCost) * (1 - j.Threshold.Value()/2)} // all tokens are sorted, and a part indexed
	return []Offer{{
		Setting: Setting{Scheme: "prefix"}, Keying: c.keyingAlike(keying),
		Build: func(merged *Class) []scheme.Class {
			shared := prefixShared(j.Most(int(merged.Length)))
			return merged.with("exact", withTokens(j, map[string]int{"shared": shared}), scheme.Prefix(j, shared))
		},
	}}
}

// prefixShared returns how many tokens of their prefixes a candidate must share.
// Each one more makes a prefix one key longer and turns many strangers away, so it
// is a small part of the set: large enough to tell, and a few percent more keys.
func prefixShared(size int) int {
	const least, tokensEach, most = 2, 24, 64
	return min(least+size/tokensEach, most)
}

// withTokens adds the tokens' own parameter to those of a scheme.
func withTokens(j *measure.Jaccard, values map[string]int) map[string]int {
	if j.K != tokens.Words {
		values["k"] = j.K
	}
	return values
}
