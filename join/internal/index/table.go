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
	rowMask       = 1<<rowBits - 1
	tagMask       = rowMask << rowBits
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
	partitionBits     = 8
	partitions        = 1 << partitionBits

	// KeySlack is how many words a kernel may read or write past the end of a slice.
	KeySlack = 8
)

// A table finds the postings of a key. Those of a bucket are in order of row.
type table struct {
	directory []slot // one a bucket, and one that marks the end
	shift     uint   // from a key to its bucket
	postings  []posting
	spare     []posting // as many again, which building has no more use for
}

func bucketBits(keys int) int { return max(bits.Len(uint(keys/postingsPerBucket)), leastBucketBits) }

// tableBytes returns what a table takes beside its keys: a posting and a byte for
// each while it is built, and the directory.
func tableBytes(keys int) int { return 9*keys + 8<<bucketBits(keys) + 1<<10 }

// buildTable is a counting sort in two rounds: into partitions by the hash's top
// byte, then each partition on its own, within the cache. The sorted postings
// take the place of the keys.
func buildTable(ctx context.Context, site *Site, keys *offheap.Lists[Key]) (*table, error) {
	const tasksPerWorker, leastKeys = 4, 1 << 14 // level workers, and tasks worth starting
	tasks := min(tasksPerWorker*site.Pool.Workers(), len(keys.Values)/leastKeys+1)
	share := func(task, of int) (first, end int) { return task * of / tasks, (task + 1) * of / tasks }
	cursors := make([][partitions]uint32, tasks)
	err := site.Pool.Each(ctx, tasks, func(_ context.Context, _, task int) error {
		counts := &cursors[task]
		for row, end := share(task, keys.Len()); row < end; row++ {
			for _, key := range keys.At(row) {
				counts[key>>(64-partitionBits)]++
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var bounds [partitions + 1]uint32
	for p := range partitions {
		bounds[p+1] = bounds[p]
		for i := range cursors {
			cursors[i][p], bounds[p+1] = bounds[p+1], bounds[p+1]+cursors[i][p]
		}
	}
	total := int(bounds[partitions])
	postings, secondBytes := offheap.Take[posting](site.Arena, total), offheap.Take[uint8](site.Arena, total)
	if err := site.Arena.Prepare(ctx, site.Pool, offheap.BytesOf(postings)); err != nil {
		return nil, err
	}
	err = site.Pool.Each(ctx, tasks, func(_ context.Context, _, task int) error {
		next := &cursors[task]
		for row, end := share(task, keys.Len()); row < end; row++ {
			for _, key := range keys.At(row) {
				at := &next[key>>(64-partitionBits)]
				postings[*at], secondBytes[*at] = posting(key<<positionShift|key&tagMask)|posting(row), uint8(key>>48)
				*at++
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	t := &table{
		directory: offheap.Take[slot](site.Arena, 1<<bucketBits(total)+1),
		shift:     uint(64 - bucketBits(total)),
		postings:  offheap.Words[posting](keys.Values[:total+KeySlack]),
		spare:     postings,
	}
	t.directory[len(t.directory)-1] = slot(total) * onePosting
	return t, site.Pool.Each(ctx, tasks, func(_ context.Context, _, task int) error {
		for p, end := share(task, partitions); p < end; p++ {
			t.sortPartition(p, bounds[p], postings[bounds[p]:bounds[p+1]], secondBytes[bounds[p]:bounds[p+1]])
		}
		return nil
	})
}

// sortPartition takes the second byte of each posting's hash, since the tag lacks it.
func (t *table) sortPartition(p int, first uint32, postings []posting, secondBytes []uint8) {
	buckets, shift, sorted := len(t.directory)/partitions, t.shift%64, t.postings
	directory := t.directory[p*buckets:][:buckets]
	clear(directory)
	secondBytes = secondBytes[:len(postings)]
	slotOf := func(i int) *slot { return &directory[(uint64(secondBytes[i])<<48|uint64(postings[i])&tagMask)>>shift] }
	for i := range postings {
		s := slotOf(i)
		a, b := bloomBits(postings[i])
		*s = (*s | 1<<a | 1<<b) + onePosting
	}
	end := slot(first) * onePosting
	for bucket, s := range directory {
		directory[bucket], end = s+end, end+s&^(onePosting-1)
	}
	for i := len(postings) - 1; i >= 0; i-- { // which leaves each bucket's end at its start
		s := slotOf(i)
		*s -= onePosting
		sorted[s.first()] = postings[i]
	}
}
