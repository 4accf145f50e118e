package index

import (
	"context"
	"math/bits"
	"slices"

	"seqjoin/join/internal/offheap"
)

// A row that lies somewhere inside a probe can match at any position. But an
// alignment with k edits keeps within k diagonals, and so do the keys that it
// leaves intact. So matches are listed with their diagonals, and first counted
// by row alone, which dismisses nearly all rows. For each of the rest, every run
// of enough matches on near diagonals gives a band to verify. A repeat gives several.
//
// A long probe is taken in overlapping sections, each of which holds whole every
// alignment that starts in its first part. That keeps the list short, and keeps
// matches from all over a genome from adding up.

const (
	// A section is at least leastSection letters, and overlapsPerSection times its overlap.
	leastSection, overlapsPerSection = 4 * keysPerRound, 8
	// The list may have listedMatches, or listedPerKey for each key of the longest row.
	listedMatches, listedPerKey = 1 << 17, 4
)

// SharedDiagonal is the filter in which a probe offers all its q-grams, and a
// candidate has enough of them as keys on nearly one diagonal. Its keys come from Key.
type SharedDiagonal struct {
	Grams
	Edits   func(length int) int // the most that a row may have
	Longest int                  // of all rows
}

// coarseness returns how many low bits of an offset do not fit a key's position.
func (f *SharedDiagonal) coarseness() uint {
	return uint(max(bits.Len(uint(f.Longest))-positionBits, 0))
}

// Key returns the key of the q-gram at an offset in a row.
func (f *SharedDiagonal) Key(hash uint64, offset int) Key {
	return NewKey(hash) | Key(offset>>f.coarseness())
}

// Build implements Filter.
func (f *SharedDiagonal) Build(ctx context.Context, site *Site, block *Block) (Index, error) {
	const rowsPerTask = 1 << 14
	sizes := offheap.Take[size](site.Arena, block.Letters.Len())
	err := site.Pool.Each(ctx, len(sizes)/rowsPerTask+1, func(_ context.Context, _, task int) error {
		var last size
		for row := task * rowsPerTask; row < min((task+1)*rowsPerTask, len(sizes)); row++ {
			if length := len(block.Letters.At(row)); length != last.length() {
				last = size{int32(length), int32(f.Edits(length))}
			}
			sizes[row] = last
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	x := &diagonalIndex{site: site, filter: f, sizes: sizes}
	if x.counters, err = newCounters(ctx, site, block, f.Needed); err != nil {
		return nil, err
	}
	x.table, err = buildTable(ctx, site, &block.Keys)
	return x, err
}

// Bytes implements Filter.
func (f *SharedDiagonal) Bytes(rows, keys, workers int) int {
	return countersBytes(rows, workers) + tableBytes(keys) + (rows+8)*offheap.SizeOf[size]()
}

// A size is a row's length, and the most edits that it may have.
type size [2]int32

func (s size) length() int { return int(s[0]) }
func (s size) edits() int  { return int(s[1]) }

type diagonalIndex struct {
	*table
	*counters
	site   *Site
	filter *SharedDiagonal
	sizes  []size
}

// A match is a posting's row and its diagonal, which is biased to be positive.
//
//	63           32 31                     0
//	|     row      | diagonal + diagonalBias |
type match uint64

const matchRowShift, diagonalBias = 32, 1 << 30

func (m match) row() uint32     { return uint32(m >> matchRowShift) }
func (m match) diagonal() int32 { return int32(uint32(m)) - diagonalBias }

func (x *diagonalIndex) Match(worker int, probe *Probe, found Found) error {
	longest := x.sizes[probe.Rows.End-1]
	overlap := longest.length() + longest.edits()
	letters := max(leastSection, overlapsPerSection*overlap)
	for from := 0; ; from += letters - overlap {
		to := min(from+letters, len(probe.Letters))
		s := section{diagonalIndex: x, worker: worker, probe: probe, from: from, to: to, found: found}
		if err := s.search(probe.Rows); err != nil || to == len(probe.Letters) {
			return err
		}
	}
}

// A section is the letters of a probe from one offset up to another.
type section struct {
	*diagonalIndex
	worker   int
	probe    *Probe
	from, to int
	found    Found
}

// search finds the bands of some rows. If they have too many matches to list, it
// takes half of the rows at a time, and of a single row verifies every diagonal.
func (s *section) search(rows Rows) error {
	scratch, t := &s.site.Scratch[s.worker], s.begin(s.worker, rows, s.filter.Hidden(s.probe.Letters[s.from:s.to]))
	scratch.use(s.table, s.site.Kernel)
	scratch.bandRows, scratch.bands = scratch.bandRows[:0], scratch.bands[:0]
	switch {
	case s.listMatches(scratch, rows):
		s.findBands(&scratch.locator, t)
	case rows.Len() == 1:
		s.addWhole(&scratch.locator, rows.First)
	default:
		middle := rows.First + uint32(rows.Len()/2)
		if err := s.search(Rows{rows.First, middle}); err != nil {
			return err
		}
		return s.search(Rows{middle, rows.End})
	}
	if len(scratch.bands) == 0 {
		return nil
	}
	return s.found(scratch.bandRows, scratch.bands)
}

func (s *section) listMatches(scratch *Scratch, rows Rows) (fitted bool) {
	f, most := s.filter, max(listedMatches, listedPerKey*s.sizes[rows.End-1].length()/s.filter.Q)
	scratch.matches = scratch.matches[:0]
	for from := s.from; from+f.Q <= s.to; from += keysPerRound {
		scratch.hashGrams(&f.Grams, s.probe.Letters[from:s.to], s.probe.Group)
		scratch.lookUpGrams()
		test := matchTest{uint64(rows.First), uint64(rows.Len()), uint64(from + diagonalBias), uint64(f.coarseness())}
		for !scratch.done() {
			lookups, buckets := scratch.next(rows)
			scratch.matches = slices.Grow(scratch.matches, matchesPerRound+KeySlack)
			scratch.matches = scanMatches(scratch.kernel, scratch.matches, lookups, buckets, s.postings, &test)
			if len(scratch.matches) > most {
				return false
			}
		}
	}
	return true
}

// A matchTest accepts the postings of a number of rows from the first, at any position.
// A lookup's position counts from origin.
type matchTest struct{ first, rows, origin, coarseness uint64 }

// portableScanMatches appends a match for each posting that has its lookup's hash.
func portableScanMatches(matches []match, lookups []lookup, buckets []bucket, postings []posting, test *matchTest) []match {
	prefetchBuckets(postings, buckets)
	n, matches := len(matches), matches[:cap(matches)]
	for i, l := range lookups {
		least, offset := test.first+uint64(l&tagMask), test.origin+uint64(l&positionMask)
		for _, p := range postings[buckets[i].first():buckets[i].end()] {
			matches[n] = match(uint64(p.row())<<matchRowShift + offset - uint64(p>>positionShift)<<(test.coarseness%64))
			n += int(((uint64(p)-least)%(1<<positionShift) - test.rows) >> 63)
		}
	}
	return matches[:n]
}
