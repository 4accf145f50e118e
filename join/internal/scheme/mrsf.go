package scheme

import (
	"seqjoin/join/internal/index"
	"seqjoin/minhash"
	"seqjoin/sketch"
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
			return &mrsfKeyer{m, minhash.NewOnePermutation(m.hasher(m.Q)), make([]minhash.Minimum, m.Slices*m.Iterations)}
		}),
	}
}

type mrsfKeyer struct {
	MRSF
	signer *minhash.OnePermutation
	bins   []minhash.Minimum
}

func (k *mrsfKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	grams := len(letters) - k.Q + 1
	for slice := range k.Slices {
		from, to := slice*grams/k.Slices, (slice+1)*grams/k.Slices
		k.signer.Sign(k.bins[slice*k.Iterations:][:k.Iterations], letters[from:to+k.Q-1])
	}
	for i, first := range k.bins[:k.Iterations] {
		hash := minhash.Mix(first.Hash())
		for at := i + k.Iterations; at < len(k.bins); at += k.Iterations {
			hash = minhash.Mix(hash + k.bins[at].Hash())
		}
		if offset, ok := first.Offset(); ok {
			dst = append(dst, index.NewKeyAt(hash, offset, len(letters)))
		} else {
			dst = append(dst, index.NewKey(hash))
		}
	}
	return dst
}

// BitSketch returns MRSF-join's sketch: one bit of each of so many MinHash values
// of a sequence's q-grams. A pair that differs in too many bits is pruned.
func BitSketch(h Hashing, q, bits, mostDiffering int) Sketch {
	h.Seed = ^h.Seed // unrelated to the keys
	return Sketch{
		Words:       (bits + 63) / 64,
		NewSketcher: func() Sketcher { return bitSketcher{sketch.NewOneBit(h.hasher(q), bits), mostDiffering} },
	}
}

type bitSketcher struct {
	*sketch.OneBit
	mostDiffering int
}

func (s bitSketcher) Sketch(dst []uint64, letters []byte) { s.Append(dst[:0], letters) }

func (s bitSketcher) MayMatch(a, b []uint64) bool {
	return sketch.DifferingBits(a, b) <= s.mostDiffering
}
