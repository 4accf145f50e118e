package scheme

import (
	"seqjoin/internal/lsh"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/tokens"
	"seqjoin/minhash"
)

// PLSH returns the scheme of Personalized LSH: a candidate agrees in MinBands
// bands of its set's MinHash signature.
func PLSH(kind tokens.Kind, s lsh.Setting) Scheme {
	return Scheme{
		Filter:  index.SharedKeys{Needed: index.Always(s.MinBands)},
		MaxKeys: func(int) int { return s.Bands },
		Keyers: plain(func() Keyer {
			return &plshKeyer{tokens.Lister{Tokenizer: kind.NewTokenizer()}, s.Rows, make([]uint64, s.Bands*s.Rows)}
		}),
	}
}

// A plshKeyer makes one key of each band of a set's signature.
type plshKeyer struct {
	tokens.Lister
	rows      int
	signature []uint64
}

func (k *plshKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	if !k.AnyIn(letters) {
		return dst
	}
	minhash.SignSet(k.signature, distinctTokens{&k.Lister}, letters)
	for first := 0; first < len(k.signature); first += k.rows {
		hash := uint64(first)
		for _, value := range k.signature[first : first+k.rows] {
			hash = tokens.Combine(hash, value)
		}
		dst = append(dst, index.NewKey(hash*tokens.GoldenRatio))
	}
	return dst
}

// distinctTokens are those of a whole set, as minhash asks for them.
type distinctTokens struct{ *tokens.Lister }

func (d distinctTokens) Distinct(letters []byte) ([]uint64, bool) {
	return d.Lister.Distinct(letters, tokens.All)
}
