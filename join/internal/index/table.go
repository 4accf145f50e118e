package index

import (
	"context"
	"math/bits"

	"seqjoin/join/internal/offheap"
)

// A posting says that a row has a key. The tag is the low 24 bits of the key's
// hash; the posting's bucket gives the other 16.
//
//	63      48 47        24 23         0
//	| position |    tag    |    row     |
type posting uint64

const (
	rowBits       = 24
	tagBits       = 24
	rowMask       = 1<<rowBits - 1
	tagMask       = (1<<tagBits - 1) << rowBits
	positionShift = 64 - positionBits
)

func (p posting) row() uint32 { return uint32(p) & rowMask }

// A slot is a bucket's word in the directory. Most lookups end at its Bloom
// filter, after one cache miss.
//
//	63                32 31                           0
//	|   first posting   | Bloom filter of their hashes |
type slot uint64

const onePosting slot = 1 << 32

func (s slot) first() uint64 { return uint64(s >> 32) }

// bloomBits returns the two bits of a slot that stand for a key's or a posting's hash.
func bloomBits[W Key | posting](word W) (a, b uint64) {
	return uint64(word) >> hashShift % 32, uint64(word) >> (hashShift + 5) % 32
}

const (
	leastBucketBits   = 16 // the bits of a hash that its tag lacks
	postingsPerBucket = 3  // at most, on average: a cache line holds them

	// KeySlack is how many words a kernel may read or write past the end of a slice.
	KeySlack = 8
)

// A table finds the postings of a key. Those of a bucket are in order of row.
type table struct {
	directory []slot // one a bucket, and one that marks the end
	shift     uint   // from a key to its bucket
	postings  []posting
}

func bucketBits(keys int) int { return max(bits.Len(uint(keys/postingsPerBucket)), leastBucketBits) }

// tableBytes returns what a table takes beside its keys.
func tableBytes(keys int) int { return partitionedBytes(keys) + 8<<bucketBits(keys) }

// buildTable sorts each partition into its buckets. The sorted postings take the place of the keys.
func buildTable(ctx context.Context, site *Site, keys *offheap.Lists[Key]) (*table, error) {
	parted, err := partitionKeys(ctx, site, keys)
	if err != nil {
		return nil, err
	}
	total := len(parted.postings)
	t := &table{
		directory: offheap.Take[slot](site.Arena, 1<<bucketBits(total)+1),
		shift:     uint(64 - bucketBits(total)),
		postings:  offheap.Words[posting](keys.Values[:total+KeySlack]),
	}
	t.directory[len(t.directory)-1] = slot(total) * onePosting
	return t, parted.each(ctx, site, t.sortPartition)
}

func (t *table) sortPartition(p onePartition) {
	buckets, shift, sorted := len(t.directory)/partitions, t.shift%64, t.postings
	directory := t.directory[p.number*buckets:][:buckets]
	clear(directory)
	postings, secondBytes := p.postings, p.secondBytes[:len(p.postings)]
	slotOf := func(i int) *slot { return &directory[(uint64(secondBytes[i])<<48|uint64(postings[i])&tagMask)>>shift] }
	for i := range postings {
		s := slotOf(i)
		a, b := bloomBits(postings[i])
		*s = (*s | 1<<a | 1<<b) + onePosting
	}
	end := slot(p.first) * onePosting
	for bucket, s := range directory {
		directory[bucket], end = s+end, end+s&^(onePosting-1)
	}
	for i := len(postings) - 1; i >= 0; i-- { // which leaves each bucket's end at its start
		s := slotOf(i)
		*s -= onePosting
		sorted[s.first()] = postings[i]
	}
}
