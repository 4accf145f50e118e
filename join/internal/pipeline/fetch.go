package pipeline

import (
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/store"
)

// Fetching a short sequence costs more than keying or verifying it, unless many are
// fetched at once, so that their cache misses overlap.

const (
	cachedRows = 1 << 12 // a block of so few stays in the cache
	// Up to this length a sequence spans two cache lines at most. A longer one streams.
	shortLetters = 64
)

// A fetcher lists offsets in bytes, to bring them into the cache together.
type fetcher struct{ offsets []uint64 }

// add lists the first and the last of some bytes.
func (f *fetcher) add(start, size int) {
	f.offsets = append(f.offsets, uint64(start), uint64(start+size-1))
}

func (f *fetcher) fetch(data []byte) {
	index.Touch(data, f.offsets, 0)
	f.offsets = f.offsets[:0]
}

// fetchPortion fetches the letters of a portion's sequences, if they are short.
func (f *fetcher) fetchPortion(c *store.Portion) {
	if c.Spilled() || c.Longest() > 2*shortLetters {
		return
	}
	for i := range c.Sequences {
		f.add(int(c.Sequences[i].Offset), int(c.Sequences[i].Length))
	}
	f.fetch(c.ResidentLetters())
}

// fetchLetters fetches the start of each candidate's row.
func (f *fetcher) fetchLetters(b *block, candidates []measure.Candidate) {
	if b.Len() <= cachedRows {
		return
	}
	for i := range candidates {
		span := b.letters.Spans[candidates[i].Indexed]
		f.add(span.Start, min(span.End-span.Start, shortLetters))
	}
	f.fetch(b.letters.Values)
}

// fetchSimilar fetches the sequences of the similar rows, and returns how many those are.
func (f *fetcher) fetchSimilar(b *block, candidates []measure.Candidate, scores []measure.Score) (similar int) {
	size := offheap.SizeOf[store.Sequence]()
	for i := range candidates {
		f.offsets = f.offsets[:2*similar]
		if f.add(int(candidates[i].Indexed)*size, size); scores[i].Similar {
			similar++
		}
	}
	f.offsets = f.offsets[:2*similar]
	f.fetch(offheap.BytesOf(b.sequences))
	return similar
}
