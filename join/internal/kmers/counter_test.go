package kmers

import (
	"math/bits"
	"slices"

	"seqjoin/editdist"
)

// A Counter counts the matches of one pair at a time, just as a Filter would. It is for one worker.
type Counter struct {
	keyer *keyer
	held  []key
	// The held keys of each bucket are a chain. Its links count from 1.
	first, next []uint32
}

// NewCounter returns a counter of the matches under a sampling.
func NewCounter(s Sampling, kernel editdist.Kernel) *Counter {
	return &Counter{keyer: newKeyer(s, kernel)}
}

// Matches returns how many pairs of keys match between a row and a probe, up to MostNeeded.
func (c *Counter) Matches(row, probe []byte) (most int) {
	const bucketsPerKey = 8 // so that nearly every key without a match meets an empty bucket
	c.held = append(c.held[:0], c.keyer.keysOf(row, 0)...)
	buckets := 1 << bits.Len(uint(len(c.held)*bucketsPerKey))
	c.first, c.next = slices.Grow(c.first[:0], buckets)[:buckets], slices.Grow(c.next[:0], len(c.held))[:len(c.held)]
	clear(c.first)
	held, first, next, mask, reach := c.held, c.first, c.next, key(buckets-1)&hashMask, key(c.keyer.Reach)
	for i, k := range held {
		first[k&mask], next[i] = uint32(i+1), first[k&mask]
	}
	for window := range c.keyer.windowsOf(probe) {
		matches := 0
		for _, k := range c.keyer.keysOf(window, 0) {
			for link := first[k&mask]; link != 0 && matches < MostNeeded; link = next[link-1] {
				if excess := held[link-1] - k + reach<<HashBits; excess&hashMask == 0 && excess>>HashBits <= 2*reach {
					matches++
				}
			}
		}
		most = max(most, matches)
	}
	return most
}
