package minhash

import "seqjoin/editdist"

// The kernels hash steps × 8 q-grams that have leadingWords before their last word.
// They read 16 bytes at each word.

//go:noescape
func gramsAVX2(hashes *uint64, letters *byte, steps, leadingWords int, seed, lastMask uint64)

//go:noescape
func gramsAVX512(hashes *uint64, letters *byte, steps, leadingWords int, seed, lastMask uint64)

func (h *Hasher) hashSteps(hashes []uint64, letters []byte) {
	switch h.kernel {
	case editdist.AVX512:
		gramsAVX512(&hashes[0], &letters[0], len(hashes)/gramsPerStep, (h.q-1)/8, h.seed, h.lastMask)
	case editdist.AVX2:
		gramsAVX2(&hashes[0], &letters[0], len(hashes)/gramsPerStep, (h.q-1)/8, h.seed, h.lastMask)
	default:
		h.portableSteps(hashes, letters)
	}
}
