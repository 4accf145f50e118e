package scheme

import (
	"math"

	"seqjoin/join/internal/store"
	"seqjoin/minhash"
)

const (
	gramCountBits = 20 // the table stays in the cache, and so many letters are sampled
	// A sample of this many sequences shows every word that is common enough to matter.
	countedSequences = 4096
)

// gramCounts estimates in how many sequences of a sample a word occurs.
type gramCounts struct {
	counts    [1 << gramCountBits]uint16
	sequences uint64
}

func countGrams(r store.Range, hasher *minhash.Hasher) (*gramCounts, error) {
	const (
		sampledPart = 32      // counting is serial, so it must be a small part of keying
		mostLetters = 1 << 17 // of one sequence, which bounds the buffer of hashes
	)
	sample, err := r.Sample(min(r.Len()/sampledPart, countedSequences), 1<<gramCountBits)
	g := &gramCounts{sequences: uint64(len(sample))}
	var hashes []uint64
	for _, letters := range sample {
		hashes = hasher.Grams(hashes[:0], letters[:min(len(letters), mostLetters)])
		g.add(hashes)
	}
	return g, err
}

func (g *gramCounts) add(hashes []uint64) {
	for _, hash := range hashes {
		count := &g.counts[hash>>(64-gramCountBits)]
		*count = min(*count, math.MaxUint16-1) + 1
	}
}

func (g *gramCounts) of(hash uint64) uint64 { return uint64(g.counts[hash>>(64-gramCountBits)]) }
