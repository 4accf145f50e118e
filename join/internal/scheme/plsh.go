package scheme

import (
	"math"

	"seqjoin/internal/lsh"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/tokens"
	"seqjoin/minhash"
)

const (
	roundBits  = 20 // of a value: far more rounds than any signature needs
	emptyValue = math.MaxUint64
)

// PLSH returns the scheme of Personalized LSH: a candidate agrees in so many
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
	k.sign(letters)
	for first := 0; first < len(k.signature); first += k.rows {
		hash := uint64(first)
		for _, value := range k.signature[first : first+k.rows] {
			hash = tokens.Combine(hash, value)
		}
		dst = append(dst, index.NewKey(hash*tokens.GoldenRatio))
	}
	return dst
}

// sign is fast similarity sketching (Dahlgaard, Knudsen and Thorup 2017). In each
// round every token falls into one bin, which keeps the least of its earliest
// round, until no bin is empty. A large set needs one round; a small one is
// sampled afresh in each, so that no bin is the copy of another.
func (k *plshKeyer) sign(letters []byte) {
	bins := k.signature
	for i := range bins {
		bins[i] = emptyValue
	}
	set, atHand := k.offerAll(letters, 0)
	for round, empty := uint64(1), 0; round < 1<<roundBits; round++ {
		for bins[empty] != emptyValue {
			if empty++; empty == len(bins) {
				return
			}
		}
		// Repeats change nothing, but would be paid for in every round.
		if round == 1 && (!atHand || mostlyRepeats(bins, len(set))) {
			set, atHand = k.Distinct(letters, tokens.All)
		}
		if atHand {
			offer(bins, set, round)
		} else {
			k.offerAll(letters, round)
		}
	}
}

// offerAll returns the last tokens that it offered, and whether they are all.
func (k *plshKeyer) offerAll(letters []byte, round uint64) (hashes []uint64, all bool) {
	pieces := 0
	for ; len(letters) > 0; pieces++ {
		hashes, letters = k.Next(letters)
		offer(k.signature, hashes, round)
	}
	return hashes, pieces == 1
}

func offer(bins, hashes []uint64, round uint64) {
	salt, n := minhash.Mix(round+1)|1, uint64(len(bins))
	late := round << (64 - roundBits)
	for _, token := range hashes {
		hash := (token ^ salt) * salt
		bin := &bins[hash>>32*n>>32]
		*bin = min(*bin, late|hash>>roundBits)
	}
}

// mostlyRepeats tells whether so many tokens have filled far too few bins to be distinct.
func mostlyRepeats(bins []uint64, hashes int) bool {
	filled := 0
	for _, bin := range bins {
		filled += oneIf(bin != emptyValue)
	}
	return 3*filled < min(hashes, len(bins))
}
