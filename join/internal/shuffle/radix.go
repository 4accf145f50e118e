package shuffle

import (
	"math/bits"

	"seqjoin/join/internal/offheap"
)

// An Entry is a few packed words, ordered by the first word that differs.
type Entry interface {
	~[1]uint64 | ~[2]uint64 | ~[3]uint64 | ~[4]uint64 | ~[5]uint64
}

const (
	insertionSortMax = 32
	maxDigitBits     = 10
)

// Sort orders entries, with a scratch at least as long.
func Sort[E Entry](entries, scratch []E) { radixSort(entries, scratch, 0) }

// radixSort splits on the leading bits of the range that a word really spans,
// so that the constant bits of packed fields cost no pass.
func radixSort[E Entry](entries, scratch []E, word int) {
	if len(entries) <= insertionSortMax {
		insertionSort(entries)
		return
	}
	least, most := entries[0][word], entries[0][word]
	for i := range entries {
		least, most = min(least, entries[i][word]), max(most, entries[i][word])
	}
	if least == most {
		if word+1 < len(entries[0]) {
			radixSort(entries, scratch, word+1)
		}
		return
	}
	digitBits := min(bits.Len(uint(len(entries)))-1, maxDigitBits)
	shift := uint(max(bits.Len64(most-least)-digitBits, 0)) % 64

	var table [1 << maxDigitBits]uint32
	ends := table[:(most-least)>>shift+1]
	for i := range entries {
		ends[(entries[i][word]-least)>>shift]++
	}
	var sum, largest uint32
	for digit, count := range ends {
		ends[digit], sum, largest = sum, sum+count, max(largest, count)
	}
	for i := range entries {
		end := &ends[(entries[i][word]-least)>>shift]
		scratch[*end] = entries[i]
		*end++
	}
	copy(entries, scratch)
	if largest <= insertionSortMax {
		insertionSort(entries)
		return
	}
	var start uint32
	for _, end := range ends {
		if end-start > 1 {
			radixSort(entries[start:end], scratch, word)
		}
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
	for word := range len(*a) {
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
