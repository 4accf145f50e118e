package scheme

import (
	"math"
	"math/bits"

	"seqjoin/join/internal/store"
	"seqjoin/minhash"
)

const (
	gramCountBits = 20 // the table stays in the cache, and the sample has a letter for each count
	// A sample of this many sequences shows every word that is common enough to matter.
	countedSequences = 4096
)

// gramCounts estimates in how many sequences of a sample a word occurs.
type gramCounts struct {
	counts    []uint16
	shift     uint // from a hash to its count
	sequences uint64
}

// newGramCounts returns an empty table of a size that suits a sample.
func newGramCounts(sample [][]byte) *gramCounts {
	const sparseness = 2 // counts a letter at least, where the table can be so large
	total := 0
	for _, letters := range sample {
		total += len(letters)
	}
	size := min(bits.Len(uint(sparseness*total+1)), gramCountBits)
	return &gramCounts{make([]uint16, 1<<size), uint(64 - size), uint64(len(sample))}
}

func countGrams(r store.Range, hasher *minhash.Hasher) (*gramCounts, error) {
	const sampledPart = 32 // counting is serial, so it must be a small part of keying
	sample, err := r.Sample(min(r.Len()/sampledPart, countedSequences), 1<<gramCountBits)
	return countGramsOf(sample, hasher), err
}

func countGramsOf(sample [][]byte, hasher *minhash.Hasher) *gramCounts {
	const mostLetters = 1 << 17 // of one sequence, which bounds the buffer of hashes
	g := newGramCounts(sample)
	var hashes []uint64
	for _, letters := range sample {
		hashes = hasher.Grams(hashes[:0], letters[:min(len(letters), mostLetters)])
		g.add(hashes)
	}
	return g
}

func (g *gramCounts) add(hashes []uint64) {
	for _, hash := range hashes {
		count := &g.counts[hash>>(g.shift%64)]
		*count = min(*count, math.MaxUint16-1) + 1
	}
}

func (g *gramCounts) of(hash uint64) uint64 { return uint64(g.counts[hash>>(g.shift%64)]) }
