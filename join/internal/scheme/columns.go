package scheme

import (
	"seqjoin/join/internal/index"
	"seqjoin/minhash"
	"seqjoin/partition"
)

// Columns is a lossless scheme for substitutions, at any length and threshold.
//
// The keys of a sequence are c chunks that do not overlap. A partner has the same
// length, and so has its own chunks in the same columns. Its k substitutions spoil
// k of them at most, so the two share c − k keys, and that is what a row needs.
// Unlike with Chunks, a probe looks up only c keys, and lone ones can be dropped.
type Columns struct {
	Hashing
	Q     int                  // letters in a chunk
	Count func(length int) int // chunks to cut, if they fit; more than Edits
	Edits func(length int) int
}

// Scheme returns the scheme.
func (c Columns) Scheme() Scheme {
	keys := func(length int) int { return min(c.Count(length), length/c.Q) }
	return Scheme{
		Filter:    index.SharedKeys{Needed: func(_ int, letters []byte) int { return keys(len(letters)) - c.Edits(len(letters)) }},
		MaxKeys:   keys,
		CheapKeys: true,
		Keyers:    plain(func() Keyer { return &columnKeyer{Columns: c, hash: c.hasher(c.Q)} }),
	}
}

type columnKeyer struct {
	Columns
	hash minhash.Hasher

	length  int
	offsets []int
	salts   []uint64 // so that a chunk matches only in its own column, at its own length
}

func (k *columnKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	if length := len(letters); length != k.length {
		k.length, k.offsets, k.salts = length, partition.Chunks(k.offsets[:0], length, k.Q, k.Count(length)), k.salts[:0]
		for _, offset := range k.offsets {
			k.salts = append(k.salts, minhash.Mix(uint64(length)<<32|uint64(offset)))
		}
	}
	for i, offset := range k.offsets {
		dst = append(dst, index.NewKey(k.hash.Hash(letters[offset:])^k.salts[i]))
	}
	return dst
}
