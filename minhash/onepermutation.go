package minhash

import (
	"math"
	"math/bits"
	"slices"
)

// A Minimum is the least hash in one bin of a signature, and where it came from.
type Minimum uint64

const (
	offsetBits = 15
	repeatFlag = 1 << offsetBits
	hashShift  = offsetBits + 1

	emptyBin Minimum = math.MaxUint64
)

// Copying these is several times as fast as a loop.
var emptyBins = slices.Repeat([]Minimum{emptyBin}, 256)

// Hash returns the hash, of 48 bits. Only its equality has a meaning.
func (m Minimum) Hash() uint64 { return uint64(m) >> hashShift }

// Offset returns where the q-gram starts, modulo 2^15, unless the sequence has
// the same q-gram earlier too: the place of a repeat says little.
func (m Minimum) Offset() (offset int, ok bool) { return int(m % repeatFlag), m&repeatFlag == 0 }

const (
	gramsPerRound = 1024
	maxSeenBits   = 16
)

// A OnePermutation computes MinHash signatures of multisets of q-grams with one
// hash a q-gram (Li, Owen and Zhang 2012): the hash picks a bin, and each bin
// keeps its least. It serves one goroutine.
type OnePermutation struct {
	hasher Hasher
	hashes []uint64
	seen   []uint64 // recent hashes, with their counts in the low bits
}

// NewOnePermutation returns a signer that hashes with h.
func NewOnePermutation(h Hasher) *OnePermutation { return &OnePermutation{hasher: h} }

// Sign fills bins with the signature of letters, which must hold a q-gram. Two
// signatures agree in a bin with the Jaccard similarity of the multisets.
func (p *OnePermutation) Sign(bins []Minimum, letters []byte) {
	for rest := bins; len(rest) > 0; {
		rest = rest[copy(rest, emptyBins):]
	}
	seenBits := min(bits.Len(uint(len(letters)))+1, maxSeenBits)
	if len(p.seen) < 1<<seenBits {
		p.seen = make([]uint64, 1<<seenBits)
	}
	seen := p.seen[:1<<seenBits]
	clear(seen)
	for from, q := 0, p.hasher.q; from+q <= len(letters); from += gramsPerRound {
		p.hashes = p.hasher.Grams(p.hashes[:0], letters[from:min(from+gramsPerRound+q-1, len(letters))])
		lowerBins(bins, p.hashes, seen, uint64(from%repeatFlag))
	}
	fillByRotation(bins)
}

// lowerBins hashes each repeat anew with its occurrence number. The table
// forgets a q-gram when another takes its slot, which costs a little similarity
// between long repeats, and saves probing.
func lowerBins(bins []Minimum, hashes, seen []uint64, offset uint64) {
	const countMask = 1<<24 - 1
	slotMask, n := uint64(len(seen)-1), uint64(len(bins))
	for _, hash := range hashes {
		slot := &seen[hash>>24&slotMask]
		value := hash>>hashShift<<hashShift | offset
		if hash &^= countMask; *slot^hash <= countMask {
			hash = *slot + 1
			value = Mix(hash)>>hashShift<<hashShift | repeatFlag
		}
		*slot = hash
		bin := &bins[value>>32*n>>32]
		*bin = min(*bin, Minimum(value))
		offset++
	}
}

// fillByRotation gives an empty bin the next full one's value, changed by the
// distance (Shrivastava and Li 2014).
func fillByRotation(bins []Minimum) {
	const step = 0x9e3779b97f4b << hashShift
	carried := emptyBin
	for i, bin := range bins {
		if bin != emptyBin {
			carried = bin + Minimum(i)*step
			break
		}
	}
	for i := len(bins) - 1; i >= 0; i-- {
		carried += step
		if bin := bins[i]; bin != emptyBin {
			carried = bin
		}
		bins[i] = carried
	}
}
