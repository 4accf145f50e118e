package sketch

import (
	"math/bits"
	"slices"

	"seqjoin/fasta"
	"seqjoin/minhash"
)

const ambiguous = 0xff

// A packing gives each letter of an alphabet a code of a few bits.
type packing struct {
	bits  uint
	codes [256]byte
}

var (
	basePacking    = newPacking("ACGT") // so a base's complement is its code inverted
	residuePacking = newPacking("ACDEFGHIKLMNPQRSTVWYUO*")
	textPacking    = newPacking(ascii())
)

func newPacking(letters string) *packing {
	p := &packing{bits: uint(bits.Len(uint(len(letters) - 1)))}
	for i := range p.codes {
		p.codes[i] = ambiguous
	}
	for code, letter := range []byte(letters) {
		p.codes[letter] = byte(code)
	}
	return p
}

func ascii() string {
	var letters [128]byte
	for i := range letters {
		letters[i] = byte(i)
	}
	return string(letters[:])
}

func packingOf(alphabet fasta.Alphabet) *packing {
	switch alphabet {
	case fasta.Nucleotide:
		return basePacking
	case fasta.Protein:
		return residuePacking
	}
	return textPacking
}

// LongestKmer returns the greatest k of a [MinMax]: the letters that pack into 64 bits.
func LongestKmer(alphabet fasta.Alphabet) int { return 64 / int(packingOf(alphabet).bits) }

// A kmerPacker turns k-mers into keys below prime.
type kmerPacker struct {
	*packing
	k         int
	canonical bool
	seed      uint64
}

// appendKeys appends the key of each k-mer that has no ambiguous letter.
func (p *kmerPacker) appendKeys(dst []uint32, letters []byte) []uint32 {
	n := len(dst)
	dst = slices.Grow(dst, len(letters))[:n+len(letters)]
	codes, width, k, canonical, seed := &p.codes, p.bits%64, p.k, p.canonical, p.seed
	mask, top := ^uint64(0)>>(64-width*uint(k)), width*uint(k-1)%64
	var forward, reverse uint64
	run := 0
	for _, letter := range letters {
		code := uint64(codes[letter])
		if code == ambiguous {
			run = 0
			continue
		}
		forward = (forward<<width | code) & mask
		kmer := forward
		if canonical {
			reverse = reverse>>2 | (code^3)<<top
			kmer = min(forward, reverse)
		}
		if run++; run >= k {
			dst[n] = keyOf(kmer ^ seed)
			n++
		}
	}
	return dst[:n]
}

// keyOf scrambles a packed k-mer. Linear hash functions are far from min-wise
// independent on keys as regular as packed k-mers are.
func keyOf(kmer uint64) uint32 { return uint32(minhash.Mix(kmer) >> 32 * prime >> 32) }
