//go:build !amd64

package index

import (
	"sync/atomic"

	"seqjoin/editdist"
	"seqjoin/join/internal/offheap"
)

// Prefetch asks for table[key>>shift] of every key. It makes do with loads,
// which the compiler keeps if they are atomic.
func Prefetch[T, K ~uint64](table []T, keys []K, shift uint) {
	words := offheap.Words[uint64](table)
	for _, key := range keys {
		atomic.LoadUint64(&words[key>>shift])
	}
}

func filterKeys(_ editdist.Kernel, kept []lookup, keys []Key, t *table, mask, step uint64) int {
	return portableFilterKeys(kept, keys, t, mask, step)
}

func scanRows(_ editdist.Kernel, rows []uint32, lookups []lookup, buckets []bucket, postings []posting, test *postingTest) []uint32 {
	return portableScanRows(rows, lookups, buckets, postings, test)
}

func scanMatches(_ editdist.Kernel, matches []match, lookups []lookup, buckets []bucket, postings []posting, test *matchTest) []match {
	return portableScanMatches(matches, lookups, buckets, postings, test)
}

func copyBuckets(_ editdist.Kernel, copies []posting, lookups []lookup, buckets []bucket, postings []posting, sheet []uint64, longest uint64) []posting {
	return portableCopyBuckets(copies, lookups, buckets, postings, sheet, longest)
}

func pickUp(_ editdist.Kernel, lookups []lookup, buckets []bucket, hashes []uint64, places Gathered, sheets []uint64, step uint64) int {
	return portablePickUp(lookups, buckets, hashes, places, sheets, step)
}
