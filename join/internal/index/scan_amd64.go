package index

import (
	"math/bits"

	"golang.org/x/sys/cpu"

	"seqjoin/editdist"
	"seqjoin/join/internal/offheap"
)

// prefetch asks for table[key>>shift] of every key.
func prefetch[T, K ~uint64](table []T, keys []K, shift uint) {
	prefetchEach(offheap.Words[uint64](table), offheap.Words[uint64](keys), shift)
}

//go:noescape
func prefetchEach(table, keys []uint64, shift uint)

//go:noescape
func filterKeysAVX512(kept *lookup, keys []Key, directory *slot, shift uint, mask, step uint64) int

//go:noescape
func scanRowsAVX512(rows *uint32, lookups []lookup, buckets *bucket, postings *posting, test *postingTest) int

//go:noescape
func scanRowsAVX2(rows *uint32, lookups []lookup, buckets *bucket, postings *posting, test *postingTest, packings *[16][8]uint32) int

//go:noescape
func filterKeysBMI2(kept *lookup, keys []Key, directory *slot, shift uint, mask, step uint64) int

//go:noescape
func scanMatchesAVX2(matches *match, lookups []lookup, buckets *bucket, postings *posting, test *matchTest, packings *[16][8]uint32) int

// packings holds, for each set of four words, the shuffle that packs their low halves.
var packings = func() (table [16][8]uint32) {
	for set := range table {
		for n, rest := 0, uint(set); rest != 0; n, rest = n+1, rest&(rest-1) {
			table[set][n] = 2 * uint32(bits.TrailingZeros(rest))
		}
	}
	return table
}()

// wholePackings is like packings, for both halves of each word.
var wholePackings = func() (table [16][8]uint32) {
	for set := range table {
		for n, low := range packings[set][:4] {
			table[set][2*n], table[set][2*n+1] = low, low+1
		}
	}
	return table
}()

func filterKeys(kernel editdist.Kernel, kept []lookup, keys []Key, t *table, mask, step uint64) int {
	if kernel == editdist.Portable || !cpu.X86.HasBMI2 || len(keys) == 0 {
		return portableFilterKeys(kept, keys, t, mask, step)
	}
	t.prefetchSlots(keys[:min(keysAhead, len(keys))])
	if kernel == editdist.AVX512 {
		return filterKeysAVX512(&kept[0], keys, &t.directory[0], t.shift, mask, step)
	}
	return filterKeysBMI2(&kept[0], keys, &t.directory[0], t.shift, mask, step)
}

// scanMatches has no form of its own for AVX-512: most buckets fit one step of AVX2.
func scanMatches(kernel editdist.Kernel, matches []match, lookups []lookup, buckets []bucket, postings []posting, test *matchTest) []match {
	if n := len(matches); kernel != editdist.Portable {
		prefetchBuckets(postings, buckets[:min(bucketsAhead, len(buckets))])
		return matches[:n+scanMatchesAVX2(&matches[:n+1][n], lookups, &buckets[0], &postings[0], test, &wholePackings)]
	}
	return portableScanMatches(matches, lookups, buckets, postings, test)
}

func scanRows(kernel editdist.Kernel, rows []uint32, lookups []lookup, buckets []bucket, postings []posting, test *postingTest) []uint32 {
	if kernel == editdist.Portable {
		return portableScanRows(rows, lookups, buckets, postings, test)
	}
	prefetchBuckets(postings, buckets[:min(bucketsAhead, len(buckets))])
	n, end := len(rows), &rows[:cap(rows)][len(rows)]
	if kernel == editdist.AVX512 {
		return rows[:n+scanRowsAVX512(end, lookups, &buckets[0], &postings[0], test)]
	}
	return rows[:n+scanRowsAVX2(end, lookups, &buckets[0], &postings[0], test, &packings)]
}
