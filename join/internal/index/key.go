package index

import (
	"math"

	"seqjoin/join/internal/shuffle"
)

// A Key stands for a piece of a sequence:
//
//	63                    24 23      18 17   16 15        0
//	|         hash         |  unused  | marks | position  |
//
// Two keys match when their hashes are equal and their positions within reach.
// Exactly these bits are compared whatever the size of the index, so that even
// chance matches do not depend on the memory.
type Key uint64

const (
	hashShift    = shuffle.HashShift
	hashMask     = math.MaxUint64 &^ (1<<hashShift - 1)
	positionBits = 16
	positionMask = 1<<positionBits - 1

	positionStep = 2 // of NewKeyAt, from one letter to the next

	// Reversed marks a stored key as one of the reverse complement, and ProbeOnly one
	// that a sequence has as a probe but not as a row. Matching ignores both.
	Reversed, ProbeOnly Key = 1 << positionBits, 2 << positionBits
)

// NewKey returns a key that matches anywhere. The hash's top bits must be well mixed.
func NewKey(hash uint64) Key { return Key(hash & hashMask) }

// NewKeyAt returns the key of a piece that starts at an offset in a sequence.
//
// A piece that k edits leave intact obeys |Δoffset| + |Δ(length − offset)| ≤ k.
// That is the length filter together with |Δ(2·offset − length)| ≤ k, so one
// number is enough. It wraps around, which can only let more through.
func NewKeyAt(hash uint64, offset, length int) Key {
	return NewKey(hash) | Key(2*offset-length)&positionMask
}

// Matches tells whether an index would match the two keys.
func (k Key) Matches(other Key, reach int) bool {
	return (k^other)&hashMask == 0 && int((k-other+Key(reach))&positionMask) <= 2*reach
}

// AppendCoarse appends keys as a shuffle.Matcher takes them, each with its position
// rounded to a cell. Keys that match within reach are at most shuffle.NearCells apart.
func AppendCoarse(dst []uint64, keys []Key, reach int) []uint64 {
	// The cells go round a whole number of times while the positions go round once.
	cells := uint64(shuffle.NearCells<<positionBits/max(reach, shuffle.NearCells)) &^ (shuffle.Cells - 1)
	for _, k := range keys {
		dst = append(dst, uint64(k&hashMask)|uint64(k&positionMask)*cells>>positionBits%shuffle.Cells)
	}
	return dst
}

// Salt makes keys, or hashes, those of one group, so that they match no other group's.
func Salt[K ~uint64](keys []K, group uint64) {
	if group == 0 {
		return
	}
	for i := range keys {
		keys[i] ^= K(group & hashMask)
	}
}
