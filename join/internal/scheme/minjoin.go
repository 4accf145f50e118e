package scheme

import (
	"github.com/cespare/xxhash/v2"

	"seqjoin/join/internal/index"
	"seqjoin/minhash"
	"seqjoin/partition"
)

// MinJoin is the scheme of that name (Zhang and Zhang 2019). The keys are the
// pieces between the anchors of a sequence, with their positions. An anchor depends
// only on the letters near it, so similar sequences are mostly cut alike, and so
// is a fragment and its parent.
type MinJoin struct {
	Hashing
	Q, Radius, Repeats int
	// A shorter piece would match by chance, so its key takes in the letters after it.
	ShortestPiece int
	Shared        int // keys that make a candidate
}

// Scheme returns it.
func (m MinJoin) Scheme() Scheme {
	return Scheme{
		Filter:  index.SharedKeys{Needed: index.Always(m.Shared)},
		MaxKeys: func(length int) int { return m.Repeats * (length/(m.Radius+1) + 2) },
		Keyers: plain(func() Keyer {
			k := &minJoinKeyer{shortestPiece: m.ShortestPiece}
			for repeat := range uint64(m.Repeats) {
				k.cutters = append(k.cutters, partition.NewCutter(m.Q, m.Radius, minhash.Mix(m.Seed)+repeat, m.Kernel))
			}
			return k
		}),
	}
}

type minJoinKeyer struct {
	cutters       []*partition.Cutter // one for each repeat
	shortestPiece int
	pieces        []partition.Piece
}

func (k *minJoinKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	for repeat, cutter := range k.cutters {
		k.pieces = cutter.Cut(k.pieces[:0], letters)
		for _, p := range k.pieces {
			piece := letters[p.Start:min(max(p.End, p.Start+k.shortestPiece), len(letters))]
			dst = append(dst, index.NewKeyAt(xxhash.Sum64(piece)+uint64(repeat)<<48, p.Start, len(letters)))
		}
	}
	return dst
}
