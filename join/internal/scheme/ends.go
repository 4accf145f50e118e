package scheme

import (
	"slices"

	"seqjoin/join/internal/index"
	"seqjoin/minhash"
)

// The chunks of a short sequence are too short to tell millions apart. Its two
// ends are longer, and one of them has at most half of the edits. Ends that are
// d edits apart become equal when d letters are deleted from each (Mor and
// Fraenkel 1982), so those remainders are lossless keys. Both sequences offer
// the same kind, which lets the histogram drop nearly all of them.

// The limits of an End: beyond them it has too many keys.
const (
	MostDeletions = 2
	LongestEnd    = 32
)

// An End is so many letters, of which every way to delete so many is a key.
type End struct{ Letters, Deletions int }

// Keys returns their number.
func (e End) Keys() int {
	keys := 1
	for i := range e.Deletions {
		keys = keys * (e.Letters - i) / (i + 1)
	}
	return keys
}

// EndsFor returns ends with remainders of so many letters. A pair that is too far
// apart at both of them has more than so many edits.
func EndsFor(edits, kept int) [2]End {
	first, last := edits/2, max(edits-1, 0)/2
	return [2]End{{kept + first, first}, {kept + last, last}}
}

// Ends returns the scheme that keys a sequence by these two ends.
func Ends(ends [2]End) Scheme {
	return Scheme{
		Filter:    index.AnyKey{},
		CheapKeys: true,
		MaxKeys:   func(int) int { return ends[0].Keys() + ends[1].Keys() },
		Keyers:    plain(func() Keyer { return &endKeyer{ends: ends} }),
	}
}

// placeWeights hash a remainder as the sum of each letter times its place's weight.
var placeWeights = func() (weights [MostDeletions + LongestEnd]uint64) {
	for i := range weights {
		weights[i] = minhash.Mix(uint64(i+1)) | 1
	}
	return weights
}()

type endKeyer struct {
	ends    [2]End
	letters []byte
	// sums[d][i] is the hash of letters[i:] when d letters before them are deleted.
	sums [MostDeletions + 1][LongestEnd + 1]uint64
}

func (k *endKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	if len(letters) < k.ends[0].Letters { // too short for a partner in this class
		return dst
	}
	for side, e := range k.ends {
		if k.letters = letters[:e.Letters]; side == 1 {
			k.letters = letters[len(letters)-e.Letters:]
		}
		for d := range e.Deletions + 1 {
			sumFromEach(k.sums[d][:e.Letters+1], k.letters, placeWeights[MostDeletions-d:])
		}
		first := len(dst)
		if dst = k.remainders(dst, uint64(side)<<63, 0, 0, e.Deletions); e.Deletions > 1 {
			slices.Sort(dst[first:]) // a key that a sequence had twice would not look lone
			dst = dst[:first+len(slices.Compact(dst[first:]))]
		}
	}
	return dst
}

func sumFromEach(sums []uint64, letters []byte, weights []uint64) {
	sum := uint64(0)
	sums[len(letters)], sums, weights = 0, sums[:len(letters)], weights[:len(letters)]
	for i := len(letters) - 1; i >= 0; i-- {
		sum += uint64(letters[i]) * weights[i]
		sums[i] = sum
	}
}

// withoutOne is remainders for the last deletion, without a branch on the letters.
func withoutOne(dst []index.Key, whole uint64, letters []byte, before, after []uint64) []index.Key {
	n, previous := len(dst), ^letters[0]
	dst, before, after = slices.Grow(dst, len(letters))[:n+len(letters)], before[:len(letters)], after[:len(letters)]
	for i, letter := range letters {
		dst[n] = index.NewKey(whole - before[i] + after[i])
		n, previous = n+oneIf(letter != previous), letter
	}
	return dst[:n]
}

// remainders appends the keys for every way to delete more letters from place
// from on. The letters before it hash to sum. Deleting any letter of a run is the same.
func (k *endKeyer) remainders(dst []index.Key, sum uint64, from, deleted, more int) []index.Key {
	sums := &k.sums[deleted]
	switch more {
	case 0:
		return append(dst, index.NewKey(sum+sums[from]))
	case 1:
		return withoutOne(dst, sum+sums[from], k.letters[from:], sums[from:], k.sums[deleted+1][from+1:])
	}
	for i := from; i+more <= len(k.letters); i++ {
		if i == from || k.letters[i] != k.letters[i-1] {
			dst = k.remainders(dst, sum+sums[from]-sums[i], i+1, deleted+1, more-1)
		}
	}
	return dst
}
