package pipeline

import (
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/store"
)

// Fetching a short sequence costs more than keying it or passing it on, unless many are
// fetched at once, so that their cache misses overlap.

// Up to shortLetters a sequence spans two cache lines at most. A longer one streams.
const shortLetters = 64

// A fetcher lists offsets in bytes, to bring them into the cache together.
type fetcher struct {
	offsets []int
	sum     byte // of what was fetched, so that the compiler keeps the loads
}

// add lists the first and the last of some bytes.
func (f *fetcher) add(start, size int) {
	f.offsets = append(f.offsets, start, start+size-1)
}

// fetch loads the listed bytes. The loads do not depend on each other, so their misses
// overlap. Of a long burst of prefetch instructions the processor may drop half.
func (f *fetcher) fetch(data []byte) {
	var sum byte
	for _, offset := range f.offsets {
		sum += data[offset]
	}
	f.offsets, f.sum = f.offsets[:0], sum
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

// fetchSimilar fetches the sequences of the similar rows, and returns how many those are.
func (f *fetcher) fetchSimilar(b *block, candidates []measure.Candidate, scores []measure.Score) (similar int) {
	size := offheap.SizeOf[store.Sequence]()
	for i := range candidates {
		f.offsets = f.offsets[:2*similar]
		f.add(int(candidates[i].Indexed)*size, size)
		if scores[i].Similar {
			similar++
		}
	}
	f.offsets = f.offsets[:2*similar]
	f.fetch(offheap.BytesOf(b.sequences))
	return similar
}
