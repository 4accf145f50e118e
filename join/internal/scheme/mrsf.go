package scheme

import (
	"seqjoin/join/internal/index"
	"seqjoin/minhash"
)

// MRSF is the scheme of MRSF-join (Rivault, Bamha, Limet and Robert). The q-grams
// of a sequence are cut into slices, and each slice gets a MinHash signature of a
// bin for each iteration. Key i joins bin i of all slices. Similar sequences share
// most q-grams, so they agree in some keys, though not for certain.
type MRSF struct {
	Hashing
	Q, Slices, Iterations int
	Shared                int // keys that make a candidate
}

// Scheme returns it without a sketch, which is the older MRSS-join.
func (m MRSF) Scheme() Scheme {
	return Scheme{
		Filter:  index.SharedKeys{Needed: index.Always(m.Shared)},
		MaxKeys: func(int) int { return m.Iterations },
		Keyers: plain(func() Keyer {
			return mrsfKeyer{minhash.NewSliced(m.hasher(m.Q), m.Slices, m.Iterations)}
		}),
	}
}

type mrsfKeyer struct{ *minhash.Sliced }

func (k mrsfKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	for _, value := range k.Sign(letters) {
		hash := uint64(value) // its hash is on top
		if offset, ok := value.Offset(); ok {
			dst = append(dst, index.NewKeyAt(hash, offset, len(letters)))
		} else {
			dst = append(dst, index.NewKey(hash))
		}
	}
	return dst
}
