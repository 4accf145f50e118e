package scheme

import (
	"slices"

	"github.com/cespare/xxhash/v2"

	"seqjoin/join/internal/index"
	"seqjoin/minhash"
	"seqjoin/partition"
)

// MinJoin is the scheme of that name (Zhang and Zhang 2019). The keys are the
// pieces between the anchors of a sequence, with their positions. An anchor depends
// only on the letters near it, so similar sequences are mostly cut alike, and so
// is a fragment and its parent.
type MinJoin struct {
	Hashing
	Q, Radius, Repeats int
	// A shorter piece would match by chance, so its key takes in the letters after it.
	ShortestPiece int
	Shared        int // keys that make a candidate
}

// Scheme returns it.
func (m MinJoin) Scheme() Scheme {
	hashers := make([]minhash.Hasher, m.Repeats)
	for i := range hashers {
		hashers[i] = minhash.NewHasher(m.Q, minhash.Mix(m.Seed)+uint64(i), m.Kernel)
	}
	return Scheme{
		Filter:  index.SharedKeys{Needed: index.Always(m.Shared)},
		MaxKeys: func(length int) int { return m.Repeats * (length/(m.Radius+1) + 2) },
		Keyers:  plain(func() Keyer { return &minJoinKeyer{MinJoin: m, hashers: hashers} }),
	}
}

type minJoinKeyer struct {
	MinJoin
	hashers []minhash.Hasher
	hashes  []uint64
	cuts    []int
}

func (k *minJoinKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	for repeat := range k.hashers {
		key := func(from, to int) index.Key {
			piece := letters[from:min(max(to, from+k.ShortestPiece), len(letters))]
			return index.NewKeyAt(xxhash.Sum64(piece)+uint64(repeat)<<48, from, len(letters))
		}
		k.hashes = k.hashers[repeat].Grams(k.hashes[:0], letters)
		k.cuts = append(partition.Anchors(append(k.cuts[:0], 0), k.hashes, k.Radius), len(letters))
		for i, to := range k.cuts[1:] {
			from, window := k.cuts[i], 2*k.Radius+1
			dst = append(dst, key(from, to))
			if to-from < 3*window {
				continue
			}
			// A short repeat has no strict minimum, and would be one long piece
			// that any edit spoils. Each window's least q-gram starts a key instead.
			for ; from+window+k.Q <= to; from += window {
				hashes := k.hashes[from : from+window]
				start := from + slices.Index(hashes, slices.Min(hashes))
				dst = append(dst, key(start, start))
			}
		}
	}
	return dst
}
