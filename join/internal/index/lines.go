package index

import (
	"context"
	"math"
	"math/bits"
	"sync/atomic"

	"seqjoin/join/internal/offheap"
)

// Among millions of proteins nearly every short q-gram is some row's key, so a table's
// Bloom filters dismiss nothing, and each letter of a probe costs a miss for the
// directory and more for the bucket. A table of lines has no directory: a hash leads
// straight to one cache line, which holds the postings themselves. Only a line that is
// full, as with a large family's key, points to the rest of them.
//
// For that a posting has just 32 bits, and so matches some keys that are not its own.
// How many depends on the size of the block. Only a lossless filter can allow that,
// since there a further match can cost time, but cannot change the result.

// A narrowPosting has a row, as much of the hash as that leaves room for, and the
// position rounded to a cell. Cells wrap around, which can only let more through.
//
//	31    26 25              0
//	| cell  |   tag   |  row  |
type narrowPosting uint32

const (
	cellBits  = 6
	cellShift = 32 - cellBits
	belowCell = 1<<cellShift - 1

	// noPosting fills what is free. Its row is beyond those of the block.
	noPosting narrowPosting = math.MaxUint32

	// A line is linePostings postings, and then the bucket of its rest.
	lineWords, linePostings = 16, 14
	lineBuckets             = lineWords / 2
	// With this many postings a line on average, about one in seven has a rest.
	postingsPerLine = 8
	// A rest is padded to whole vectors.
	restStep = 8

	// A line's summary has a bit for each value of the six bits at the top of a tag.
	summaryShift = cellShift - 6
	// In a larger table the summaries leave the cache too, and dismiss few q-grams.
	mostSummaries = 1 << 19
)

// A lineTable finds the postings of a hash. Those of a rest are in order of row.
type lineTable struct {
	lines   []narrowPosting
	buckets []bucket // the lines again, for the last word of each
	rests   []narrowPosting
	// summaries, one a line, take an eighth of its room and spare most visits to it. A large table has none.
	summaries []uint64

	rowBits   uint
	cellScale uint // shifts a position so that its cell is on top
}

// lineCount gives each partition the same number of lines.
func lineCount(keys int) int { return max(keys/postingsPerLine/partitions, 1) * partitions }

// lineTableBytes returns what a table takes beside its keys, in whose place the lines go
// unless they are very few. A line's rest, padding included, is shorter than all its postings.
func lineTableBytes(keys int) int {
	return partitionedBytes(keys) + 4*keys + 4*lineWords*partitions + 8*min(lineCount(keys), mostSummaries)
}

func buildLineTable(ctx context.Context, site *Site, block *Block) (*lineTable, error) {
	parted, err := partitionKeys(ctx, site, &block.Keys)
	if err != nil {
		return nil, err
	}
	total, rows := len(parted.postings), block.Letters.Len()
	t := &lineTable{
		lines:   offheap.As[narrowPosting](offheap.BytesOf(block.Keys.Values)),
		rests:   offheap.Take[narrowPosting](site.Arena, total+restStep),
		rowBits: uint(max(bits.Len(uint(rows)), cellShift-tagBits)),
		// The cells go round about once in the positions of a usual row.
		cellScale: uint(32 - min(max(bits.Len(uint(3*len(block.Letters.At(rows/2))/2)), cellBits), positionBits)),
	}
	if words := lineCount(total) * lineWords; words <= len(t.lines) {
		t.lines = t.lines[:words]
	} else {
		t.lines = offheap.Take[narrowPosting](site.Arena, words)
	}
	t.buckets = offheap.As[bucket](offheap.BytesOf(t.lines))
	if lineCount(total) <= mostSummaries && t.rowBits <= summaryShift {
		t.summaries = offheap.Take[uint64](site.Arena, lineCount(total))
	}
	var restsEnd atomic.Uint64
	return t, parted.each(ctx, site, func(p onePartition) { t.fill(p, &restsEnd) })
}

func (t *lineTable) rowMask() narrowPosting { return 1<<t.rowBits - 1 }

// fill puts a partition's postings into its lines. While it does, a line's bucket
// counts its postings, and those that found it full wait at the start of the partition.
func (t *lineTable) fill(p onePartition, restsEnd *atomic.Uint64) {
	n := len(t.lines) / lineWords / partitions
	lines, buckets := t.lines[p.number*n*lineWords:][:n*lineWords], t.buckets[p.number*n*lineBuckets:][:n*lineBuckets]
	for i := 0; i < len(buckets); i += lineBuckets {
		const free = math.MaxUint64
		*(*[lineBuckets]bucket)(buckets[i:]) = [lineBuckets]bucket{free, free, free, free, free, free, free, 0}
	}
	var summaries []uint64
	if t.summaries != nil {
		summaries = t.summaries[p.number*n:][:n]
		clear(summaries)
	}
	rowBits, cellScale, waiting := t.rowBits%32, t.cellScale%32, 0
	for i, wide := range p.postings {
		const lineBits = 24 // those of the hash's upper half that follow the partition's
		tag := uint64(wide & tagMask >> hashShift)
		line := (uint64(p.secondBytes[i])<<16 | tag>>8) * uint64(n) >> lineBits
		narrow := uint32(wide>>positionShift)<<cellScale&^belowCell | uint32(tag)<<rowBits&belowCell | wide.row()
		if line < uint64(len(summaries)) {
			summaries[line] |= 1 << (narrow >> summaryShift % 64)
		}
		// Without a branch, which would often be mispredicted: a posting too many lands on the count.
		held := &buckets[line*lineBuckets+lineBuckets-1]
		before := uint64(*held)
		lines[line*lineWords+min(before, linePostings)] = narrowPosting(narrow)
		*held, p.postings[waiting] = bucket(before+1), posting(line<<32|uint64(narrow))
		waiting += int((linePostings - 1 - before) >> 63)
	}
	t.fillRests(buckets, p.postings[:waiting], restsEnd)
}

// fillRests takes the postings that wait, each with its line in its upper half.
func (t *lineTable) fillRests(buckets []bucket, waiting []posting, restsEnd *atomic.Uint64) {
	var size uint64
	for i := lineBuckets - 1; i < len(buckets); i += lineBuckets {
		rest := (max(uint64(buckets[i]), linePostings) - linePostings + restStep - 1) &^ (restStep - 1)
		buckets[i], size = bucket(rest), size+rest
	}
	first := restsEnd.Add(size) - size
	for i := range t.rests[first:][:size] {
		t.rests[first+uint64(i)] = noPosting
	}
	for i := lineBuckets - 1; i < len(buckets); i += lineBuckets {
		buckets[i], first = newBucket(first, first), first+uint64(buckets[i])
	}
	for _, w := range waiting {
		b := &buckets[w>>32*lineBuckets+lineBuckets-1]
		t.rests[b.end()] = narrowPosting(w)
		*b++
	}
}

// keepPromising returns the lookups that their lines' summaries do not rule out.
func (t *lineTable) keepPromising(lookups []lookup) []lookup {
	summaries, n := t.summaries, 0
	if summaries == nil {
		return lookups
	}
	for _, l := range lookups {
		lookups[n] = l
		n += int(summaries[l>>32/lineBuckets] >> (l >> summaryShift % 64) & 1)
	}
	return lookups[:n]
}
