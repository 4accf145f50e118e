package method

import (
	"math"

	"seqjoin/join/internal/pipeline"
	"seqjoin/join/lsh"
	"seqjoin/minhash"
)

const (
	roundBits  = 20
	emptyValue = math.MaxUint64
)

// A plshKeyer makes one key of each band of a set's signature.
type plshKeyer struct {
	lister
	rows      int
	signature []uint64
}

func (j *Jaccard) newPLSHKeyer(s lsh.Setting) *plshKeyer {
	return &plshKeyer{lister{tokenizer: j.newTokenizer()}, s.Rows, make([]uint64, s.Bands*s.Rows)}
}

func (k *plshKeyer) Keys(dst []pipeline.Key, letters []byte) []pipeline.Key {
	if !k.HasTokens(letters) {
		return dst
	}
	k.sign(letters)
	for first := 0; first < len(k.signature); first += k.rows {
		hash := uint64(first)
		for _, value := range k.signature[first : first+k.rows] {
			hash = combine(hash, value)
		}
		dst = append(dst, pipeline.NewKey(hash*goldenRatio))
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
			set, atHand = k.distinct(letters, allTokens)
		}
		if atHand {
			offer(bins, set, round)
		} else {
			k.offerAll(letters, round)
		}
	}
}

// offerAll returns the last tokens that it offered, and whether they are all.
func (k *plshKeyer) offerAll(letters []byte, round uint64) (tokens []uint64, all bool) {
	pieces := 0
	for ; len(letters) > 0; pieces++ {
		tokens, letters = k.next(letters)
		offer(k.signature, tokens, round)
	}
	return tokens, pieces == 1
}

func offer(bins, tokens []uint64, round uint64) {
	salt, n := minhash.Mix(round+1)|1, uint64(len(bins))
	late := round << (64 - roundBits)
	for _, token := range tokens {
		hash := (token ^ salt) * salt
		bin := &bins[hash>>32*n>>32]
		*bin = min(*bin, late|hash>>roundBits)
	}
}

// mostlyRepeats tells whether so many tokens have filled far too few bins to be distinct.
func mostlyRepeats(bins []uint64, tokens int) bool {
	filled := 0
	for _, bin := range bins {
		filled += btoi(bin != emptyValue)
	}
	return 3*filled < min(tokens, len(bins))
}
