package scheme

import (
	"slices"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/tokens"
)

// Prefix returns the lossless scheme of a Jaccard join, for sets whose partners
// have at most tokens.MostListed tokens.
//
// A set of n tokens shares at least ⌈Jn⌉ with a partner. So in any fixed order of
// all tokens, the first m that they share are among the first n − ⌈Jn⌉ + m of
// each. With rare tokens first, few other pairs meet.
func Prefix(j *measure.Jaccard, shared int) Scheme {
	prefix := func(size int) int { return min(size-j.Threshold.Shared(size)+shared, size) }
	return Scheme{
		MaxKeys: func(length int) int { return prefix(min(j.Most(length), tokens.MostListed)) },
		// A set has no fewer tokens than keys.
		Filter: index.SharedKeys{Needed: func(keys int, _ []byte) int { return max(min(shared, j.Threshold.Shared(keys)), 1) }},
		Keyers: func(indexed store.Range) (func() Keyer, error) {
			frequencies, err := countTokens(j.Kind, indexed)
			return func() Keyer {
				return &prefixKeyer{Lister: tokens.Lister{Tokenizer: j.NewTokenizer()}, prefix: prefix, frequencies: frequencies}
			}, err
		},
	}
}

func countTokens(j tokens.Kind, r store.Range) (*gramCounts, error) {
	sample, err := r.Sample(countedSequences, 1<<gramCountBits)
	g, l := newGramCounts(sample), tokens.Lister{Tokenizer: j.NewTokenizer()}
	for _, letters := range sample {
		set, _ := l.Distinct(letters, tokens.All)
		g.add(set)
	}
	return g, err
}

type prefixKeyer struct {
	tokens.Lister
	prefix      func(size int) int
	frequencies *gramCounts
}

// Keys keeps both of two tokens whose keys collide, which can only add matches.
func (k *prefixKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	const countBits = 16
	set, whole := k.Distinct(letters, tokens.All)
	if !whole { // too large for any indexed set
		return dst
	}
	for i, token := range set {
		set[i] = k.frequencies.of(token)<<(64-countBits) | token>>countBits
	}
	k.Sort(set)
	dst = slices.Grow(dst, k.prefix(len(set)))
	for _, ranked := range set[:k.prefix(len(set))] {
		dst = append(dst, index.NewKey(ranked<<countBits))
	}
	return dst
}
