package measure

import (
	"math/bits"
	"slices"

	"seqjoin/join/internal/tokens"
)

const (
	mostScreenBits = 21 // two bitmaps of that size fit the second-level cache
	// A table may have this many slots, or one for every three letters: 1.5 MB,
	// or 4 bytes a letter.
	tableSlots = 1 << 17
)

// A jaccardVerifier turns most dissimilar pairs away by a bitmap of each set,
// and counts the others' tokens in a table. The probe's bitmap and table serve
// all its candidates.
type jaccardVerifier struct {
	*Jaccard
	tokenizer tokens.Tokenizer

	probe                []byte
	probeTokens          int // with repeats
	probeBits, otherBits []uint64

	table     tokens.Table
	residents int // the size of the probe's set, or 0 unless the table holds all of it
}

func (v *jaccardVerifier) Verify(batch *Batch, scores []Score) {
	for i, c := range batch.Candidates {
		if i == 0 || c.Probe != batch.Candidates[i-1].Probe {
			v.useProbe(batch.Probes[c.Probe])
		}
		scores[i] = Score{}
		if other := batch.Indexed.At(int(c.Indexed)); v.mayReach(other) {
			if shared, union := v.count(other); v.Reaches(shared, union) {
				scores[i] = newJaccardScore(shared, union)
			}
		}
	}
}

func (v *jaccardVerifier) Copies(letters []byte) Score {
	score, _ := v.Compare(letters, letters)
	return score
}

func (v *jaccardVerifier) Compare(a, b []byte) (Score, error) {
	if !v.AnyIn(a) || !v.AnyIn(b) {
		return Score{Value: newJaccardScore(0, 1).Value}, nil
	}
	v.useProbe(a)
	return newJaccardScore(v.count(b)), nil
}

func (v *jaccardVerifier) useProbe(letters []byte) {
	const bitsPerToken = 5 // or up to twice that, of the largest set that can be similar
	largest := float64(v.Most(len(letters))) / v.Threshold.Value()
	words := 1 << bits.Len(uint(min(bitsPerToken*largest, 1<<mostScreenBits-1))/64)
	v.probeBits, v.otherBits = slices.Grow(v.probeBits[:0], words)[:words], slices.Grow(v.otherBits[:0], words)[:words]
	v.probe, v.probeTokens, v.residents = letters, 0, 0
	clear(v.probeBits)
	for len(letters) > 0 {
		var hashes []uint64
		hashes, letters = v.tokenizer.Next(letters)
		v.probeTokens += len(hashes)
		setBits(v.probeBits, hashes)
	}
}

// setBits marks tokens in a bitmap whose size is a power of two.
func setBits(bitmap, hashes []uint64) {
	mask := uint64(len(bitmap) - 1)
	for _, token := range hashes {
		bitmap[token>>32&mask] |= 1 << (token >> 58)
	}
}

// mayReach never errs on a similar pair: a bit that only one bitmap has stands
// for a token that only one set has.
func (v *jaccardVerifier) mayReach(other []byte) bool {
	clear(v.otherBits)
	// A sequence that is far too long shows it early.
	for read, checkAt := 0, 2*v.probeTokens; len(other) > 0; {
		var hashes []uint64
		hashes, other = v.tokenizer.Next(other)
		setBits(v.otherBits, hashes)
		if read += len(hashes); read > checkAt && len(other) > 0 {
			if _, gained := v.differingBits(); !v.Reaches(v.probeTokens, v.probeTokens+gained) {
				return false
			}
			checkAt = 2 * read
		}
	}
	lost, gained := v.differingBits()
	return v.Reaches(v.probeTokens-lost, v.probeTokens+gained)
}

// differingBits counts the bits of the probe alone, and of the other alone.
func (v *jaccardVerifier) differingBits() (lost, gained int) {
	others := v.otherBits[:len(v.probeBits)]
	for i, word := range v.probeBits {
		lost += bits.OnesCount64(word &^ others[i])
		gained += bits.OnesCount64(others[i] &^ word)
	}
	return lost, gained
}

// count compares sets that do not fit the table one part after the other.
func (v *jaccardVerifier) count(other []byte) (shared, union int) {
	needed := 2 * (v.probeTokens + v.Most(len(other)))
	if v.residents > 0 && needed <= v.table.Slots() {
		v.table.StartVisit()
		added, met := v.enter(other, tokens.All)
		return met, v.residents + added
	}
	slots := min(2*needed, max(tableSlots, max(len(v.probe), len(other))/3))
	for p := (tokens.Part{Count: uint64((needed + slots - 1) / slots)}); p.Index < p.Count; p.Index++ {
		v.table.Reset(slots)
		residents, _ := v.enter(v.probe, p)
		v.table.StartVisit()
		added, met := v.enter(other, p)
		shared, union = shared+met, union+residents+added
		v.residents = residents * oneIf(p == tokens.All)
	}
	return shared, union
}

func (v *jaccardVerifier) enter(letters []byte, p tokens.Part) (added, met int) {
	for len(letters) > 0 {
		var hashes []uint64
		hashes, letters = v.tokenizer.Next(letters)
		moreAdded, moreMet := v.table.Add(p.Keep(hashes))
		added, met = added+moreAdded, met+moreMet
	}
	return added, met
}
