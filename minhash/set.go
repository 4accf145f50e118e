package minhash

import "math"

// Tokens gives the hashes of a sequence's tokens. Each result lasts until the next call.
type Tokens interface {
	// Next returns those of the first few tokens, repeats included, and the letters of the others.
	Next(letters []byte) (hashes []uint64, rest []byte)
	// Distinct returns each once, unless they are too many to list them all.
	Distinct(letters []byte) (hashes []uint64, all bool)
}

const (
	roundBits  = 20 // of a value: far more rounds than any signature needs
	emptyValue = math.MaxUint64
)

// SignSet fills bins with the signature of a sequence's set of tokens, which must not
// be empty. Two signatures agree in a bin with the Jaccard similarity of the sets.
//
// This is fast similarity sketching (Dahlgaard, Knudsen and Thorup 2017). In each
// round every token falls into one bin, which keeps the least of its earliest
// round, until no bin is empty. A large set needs one round; a small one is
// sampled afresh in each, so that no bin is the copy of another.
func SignSet(bins []uint64, tokens Tokens, letters []byte) {
	for i := range bins {
		bins[i] = emptyValue
	}
	set, atHand := offerAll(bins, tokens, letters, 0)
	for round, filled := uint64(1), 0; round < 1<<roundBits; round++ {
		for filled < len(bins) && bins[filled] != emptyValue {
			filled++
		}
		if filled == len(bins) {
			return
		}
		// Repeats change nothing, but would be paid for in every round.
		if round == 1 && (!atHand || mostlyRepeats(bins, len(set))) {
			set, atHand = tokens.Distinct(letters)
		}
		if atHand {
			offer(bins, set, round)
		} else {
			offerAll(bins, tokens, letters, round)
		}
	}
}

// offerAll returns the last tokens that it offered, and whether they are all.
func offerAll(bins []uint64, tokens Tokens, letters []byte, round uint64) (hashes []uint64, all bool) {
	pieces := 0
	for ; len(letters) > 0; pieces++ {
		hashes, letters = tokens.Next(letters)
		offer(bins, hashes, round)
	}
	return hashes, pieces == 1
}

func offer(bins, hashes []uint64, round uint64) {
	salt, n := Mix(round+1)|1, uint64(len(bins))
	late := round << (64 - roundBits)
	for _, token := range hashes {
		hash := (token ^ salt) * salt
		bin := &bins[hash>>32*n>>32]
		*bin = min(*bin, late|hash>>roundBits)
	}
}

// mostlyRepeats tells whether the tokens have filled far too few bins to be distinct.
func mostlyRepeats(bins []uint64, tokens int) bool {
	filled := 0
	for _, bin := range bins {
		if bin != emptyValue {
			filled++
		}
	}
	return 3*filled < min(tokens, len(bins))
}
