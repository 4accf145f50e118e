package index

import (
	"math/bits"

	"seqjoin/editdist"
)

// The AVX-512 kernel uses the AVX2 code, which mostly waits for memory.

//go:noescape
func lineLookupsAVX2(lookups *lookup, hashes []uint64, test *lineTest)

//go:noescape
func scanLinesAVX2(rows *uint32, lookups []lookup, test *lineTest, lanes *[256][8]uint8) (matches, full int)

//go:noescape
func scanRestsAVX2(rows *uint32, lookups []lookup, buckets *bucket, test *lineTest, lanes *[256][8]uint8) (matches int)

// laneLists holds, for each set of eight lanes, the numbers of those lanes.
var laneLists = func() (table [256][8]uint8) {
	for set := range table {
		for n, rest := 0, uint(set); rest != 0; n, rest = n+1, rest&(rest-1) {
			table[set][n] = uint8(bits.TrailingZeros(rest))
		}
	}
	return table
}()

func scanLines(kernel editdist.Kernel, rows []uint32, lookups []lookup, hashes []uint64, test *lineTest) ([]uint32, []lookup) {
	if kernel == editdist.Portable {
		return portableScanLines(rows, lookups, hashes, test)
	}
	lineLookupsAVX2(&lookups[0], hashes, test)
	if lookups = test.keepPromising(lookups); len(lookups) == 0 {
		return rows, lookups
	}
	prefetch(test.buckets, lookups[:min(keysAhead, len(lookups))], 32)
	n := len(rows)
	matches, full := scanLinesAVX2(&rows[:n+1][n], lookups, test, &laneLists)
	return rows[:n+matches], lookups[:full]
}

func scanRests(kernel editdist.Kernel, rows []uint32, lookups []lookup, buckets []bucket, test *lineTest) []uint32 {
	if kernel == editdist.Portable {
		return portableScanRests(rows, lookups, buckets, test)
	}
	n := len(rows)
	return rows[:n+scanRestsAVX2(&rows[:n+1][n], lookups, &buckets[0], test, &laneLists)]
}
