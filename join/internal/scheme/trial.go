package scheme

import (
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/store"
)

// A Trial is a scheme's keys and its rule for candidates, without an index, so
// that a planner can try them on a sample.
type Trial struct {
	RowKeys, ProbeKeys func(dst []index.Key, letters []byte) []index.Key
	Needed             index.Needed
	// If not 0, these are the only length of row and the longest probe that it can key.
	RowLength, LongestProbe int
}

// Trial returns that of a scheme that probes ByKeys, and whose keyers need no look at the sequences.
func (s Scheme) Trial() Trial {
	newKeyer, _ := s.Keyers(store.Range{}) // only reading can fail
	keyer, needed := newKeyer(), index.Always(1)
	if counted, ok := s.Filter.(index.SharedKeys); ok {
		needed = counted.Needed
	}
	return Trial{RowKeys: keyer.Keys, ProbeKeys: Probing(keyer), Needed: needed}
}

// Trial returns that of the Whole scheme, in which the sample tells which chunks are rare.
func (c Chunks) Trial(sample [][]byte) Trial {
	keyer := &chunkKeyer{Chunks: c, hash: c.hasher(c.Q), newKey: index.NewKeyAt}
	var hashes []uint64
	if c.Rare {
		keyer.frequencies = countGramsOf(sample, &keyer.hash)
	}
	everyGram := func(dst []index.Key, letters []byte) []index.Key {
		hashes = keyer.hash.Grams(hashes[:0], letters)
		for offset, hash := range hashes {
			dst = append(dst, index.NewKeyAt(hash, offset, len(letters)))
		}
		return dst
	}
	return Trial{RowKeys: keyer.Keys, ProbeKeys: everyGram, Needed: c.needed}
}
