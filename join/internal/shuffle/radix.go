package shuffle

import (
	"math/bits"

	"seqjoin/join/internal/offheap"
)

// Comparing entries mispredicts every other branch, and a radix sort of whole words
// wastes most passes: on the constant bits of packed fields, or on the low bits of
// hashes that the high ones have already told apart. So Sort looks only at the
// leading bits that vary, a few more than it takes to number the entries, and then
// goes back for the few that are still tied.

// An Entry is a few packed words, ordered by the first word that differs.
type Entry interface {
	~[1]uint64 | ~[2]uint64 | ~[3]uint64 | ~[4]uint64 | ~[5]uint64
}

const (
	insertionSortMax = 32
	cachedBytes      = 384 << 10 // of entries, which fit the second-level cache with most of their scratch
	splitBits        = 8         // outside the cache, more streams would thrash the TLB
	maxDigitBits     = 11        // two tables of these fit the first-level cache
	digits           = 1 << maxDigitBits
	oneDigitMax      = 512 // up to here, a second pass costs more than the ties
	spareBits        = 6   // leave one entry in 64 tied, where values are even
)

// counts are for two digits. Entries that fit the cache can be counted in 16 bits.
type counts [2][digits]uint16

const _ = uint16(cachedBytes / 8)

// Sort orders entries, with a scratch at least as long.
func Sort[E Entry](entries, scratch []E) {
	if len(entries) <= insertionSortMax {
		insertionSort(entries)
		return
	}
	sortFrom(0, entries, scratch[:len(entries)], new(counts))
}

// sortFrom orders entries that are equal before a word.
func sortFrom[E Entry](word int, entries, scratch []E, table *counts) {
	if len(entries) <= insertionSortMax {
		insertionSort(entries)
		return
	}
	k, width := keyOf(entries, word)
	for ; width == 0; k, width = keyOf(entries, word) {
		if word++; word == len(entries[0]) {
			return
		}
	}
	switch n := len(entries); {
	case n*len(entries[0]) > cachedBytes/8:
		split(word, entries, scratch, k.without(width-splitBits), table)
		return
	case n <= oneDigitMax:
		used := min(width, bits.Len(uint(n)))
		k = k.without(width - used)
		sortByOneDigit(word, entries, scratch, k, used, &table[0])
	default:
		used := min(width, bits.Len(uint(n))+spareBits, 2*maxDigitBits)
		k = k.without(width - used)
		sortByTwoDigits(word, entries, scratch, k, used, table)
	}
	// Every long row of ties spans one of these steps.
	const step = insertionSortMax / 2
	for i := 0; i+step < len(entries); i += step {
		if tie := k.of(entries[i][word]); tie == k.of(entries[i+step][word]) {
			start, end := i, i+step
			for ; start > 0 && k.of(entries[start-1][word]) == tie; start-- {
			}
			for ; end < len(entries) && k.of(entries[end][word]) == tie; end++ {
			}
			sortFrom(word, entries[start:end], scratch[:end-start], table)
			i = end - step
		}
	}
	insertionSort(entries)
}

// A key is the leading bits that vary in a word. A word often holds two small
// numbers, so the key leaves out what lies between them.
//
//	word - base   | 0 ... 0 | upper | constant | lower |
//	key                           | upper | lo..|
type key struct {
	base, lowerMask uint64
	gap, shift      uint8
}

func keyOf[E Entry](entries []E, word int) (k key, width int) {
	first := entries[0][word]
	least, most, varying := first, first, uint64(0)
	for i := range entries {
		w := entries[i][word]
		least, most, varying = min(least, w), max(most, w), varying|(w^first)
	}
	upper, lower := bits.Len64(most>>32-least>>32), bits.Len32(uint32(varying))
	mask := uint64(1)<<lower - 1
	return key{base: least &^ mask, lowerMask: mask, gap: uint8(32 - lower)}, upper + lower
}

// without returns the key with the given number of its last bits dropped.
func (k key) without(last int) key {
	k.shift += uint8(max(last, 0))
	return k
}

func (k key) of(word uint64) uint64 {
	return ((word-k.base)>>(k.gap%64)&^k.lowerMask | word&k.lowerMask) >> (k.shift % 64)
}

func sortByOneDigit[E Entry](word int, entries, scratch []E, k key, width int, next *[digits]uint16) {
	clear(next[:1<<width])
	for i := range entries {
		next[k.of(entries[i][word])%digits]++
	}
	toStarts(next[:1<<width])
	deal(word, scratch, entries, k, digits-1, next)
	copy(entries, scratch)
}

func sortByTwoDigits[E Entry](word int, entries, scratch []E, k key, width int, table *counts) {
	lowBits := width / 2 & 63
	highs, lows, lowMask := &table[0], &table[1], uint64(1)<<lowBits-1
	clear(highs[:1<<(width-lowBits)])
	clear(lows[:lowMask+1])
	for i := range entries {
		both := k.of(entries[i][word])
		highs[both>>lowBits%digits]++
		lows[both&lowMask%digits]++
	}
	toStarts(highs[:1<<(width-lowBits)])
	toStarts(lows[:lowMask+1])
	deal(word, scratch, entries, k, lowMask, lows)
	deal(word, entries, scratch, k.without(lowBits), digits-1, highs)
}

func toStarts[Count uint16 | uint32 | int](counts []Count) {
	var sum Count
	for i, count := range counts {
		counts[i], sum = sum, sum+count
	}
}

func deal[E Entry](word int, dst, src []E, k key, mask uint64, next *[digits]uint16) {
	for i := range src {
		at := &next[k.of(src[i][word])&mask%digits]
		dst[*at] = src[i]
		*at++
	}
}

// split deals entries into heaps by a short key, and sorts each on its own.
func split[E Entry](word int, entries, scratch []E, k key, table *counts) {
	var next [1 << splitBits]int
	for i := range entries {
		next[uint8(k.of(entries[i][word]))]++
	}
	toStarts(next[:])
	for i := range entries {
		at := &next[uint8(k.of(entries[i][word]))]
		scratch[*at] = entries[i]
		*at++
	}
	start := 0
	for _, end := range next {
		copy(entries[start:end], scratch[start:end])
		sortFrom(word, entries[start:end], scratch[:end-start], table)
		start = end
	}
}

func insertionSort[E Entry](entries []E) {
	for i := 1; i < len(entries); i++ {
		if entries[i][0] > entries[i-1][0] {
			continue
		}
		entry, j := entries[i], i
		for ; j > 0 && less(&entry, &entries[j-1]); j-- {
			entries[j] = entries[j-1]
		}
		entries[j] = entry
	}
}

func less[E Entry](a, b *E) bool {
	if (*a)[0] != (*b)[0] {
		return (*a)[0] < (*b)[0]
	}
	for word := 1; word < len(*a); word++ {
		if (*a)[word] != (*b)[word] {
			return (*a)[word] < (*b)[word]
		}
	}
	return false
}

// SortWords is Sort for plain words.
func SortWords(words, scratch []uint64) {
	Sort(offheap.As[[1]uint64](offheap.BytesOf(words)), offheap.As[[1]uint64](offheap.BytesOf(scratch)))
}
