// Package sketch makes compact fingerprints of sequences and compares them.
package sketch

import (
	"math/bits"

	"seqjoin/minhash"
)

// A OneBit keeps one bit of each bin of a MinHash signature (Li and König 2010).
// Two sketches differ in a bit with probability (1 − J)/2, for a Jaccard
// similarity J of the multisets of q-grams. It serves one goroutine.
type OneBit struct {
	signer *minhash.OnePermutation
	bins   []minhash.Minimum
}

// NewOneBit returns a maker of sketches of the given number of bits.
func NewOneBit(h minhash.Hasher, size int) *OneBit {
	return &OneBit{minhash.NewOnePermutation(h), make([]minhash.Minimum, size)}
}

// Append appends the sketch of letters, which must hold a q-gram, in words of 64 bits.
func (s *OneBit) Append(dst []uint64, letters []byte) []uint64 {
	s.signer.Sign(s.bins, letters)
	for first := 0; first < len(s.bins); first += 64 {
		dst = append(dst, packBits(s.bins[first:min(first+64, len(s.bins))]))
	}
	return dst
}

func packBits(bins []minhash.Minimum) (word uint64) {
	for ; len(bins) >= 4; bins = bins[4:] { // one at a time, each would wait for the one before
		word = word<<4 | (8*bitOf(bins[0]) + 4*bitOf(bins[1]) + 2*bitOf(bins[2]) + bitOf(bins[3]))
	}
	for _, bin := range bins {
		word = word<<1 | bitOf(bin)
	}
	return word
}

// bitOf mixes all of a hash into the top bit, by an odd factor.
func bitOf(bin minhash.Minimum) uint64 { return bin.Hash() * 0xd6e8feb86659fd93 >> 63 }

// DifferingBits returns the number of bits in which two sketches differ.
func DifferingBits(a, b []uint64) (n int) {
	for i, word := range b[:len(a)] {
		n += bits.OnesCount64(a[i] ^ word)
	}
	return n
}
