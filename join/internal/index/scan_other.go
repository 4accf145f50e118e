//go:build !amd64

package index

import (
	"sync/atomic"

	"seqjoin/editdist"
	"seqjoin/join/internal/offheap"
)

// prefetch asks for table[key>>shift] of every key. It makes do with loads,
// which the compiler keeps if they are atomic.
func prefetch[T, K ~uint64](table []T, keys []K, shift uint) {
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

func scanLines(_ editdist.Kernel, rows []uint32, lookups []lookup, hashes []uint64, test *lineTest) ([]uint32, []lookup) {
	return portableScanLines(rows, lookups, hashes, test)
}

func scanRests(_ editdist.Kernel, rows []uint32, lookups []lookup, buckets []bucket, test *lineTest) []uint32 {
	return portableScanRests(rows, lookups, buckets, test)
}
