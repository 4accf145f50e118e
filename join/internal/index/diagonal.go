package index

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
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
	// A section is at least this many letters, and this many times its overlap.
	leastSection, overlapsPerSection = 4 * keysPerRound, 8
	// The list may have this many matches, or so many for each key of the longest row.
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
	x, err := buildCounted(ctx, site, block, f.Needed)
	return &diagonalIndex{x, f, block.Letters.Spans}, err
}

type diagonalIndex struct {
	*countedTable
	filter  *SharedDiagonal
	letters []offheap.Span
}

func (x *diagonalIndex) length(row uint32) int { return x.letters[row].End - x.letters[row].Start }

// A match is a posting's row and its diagonal, which is biased to be positive.
//
//	63           32 31                     0
//	|     row      | diagonal + diagonalBias |
type match uint64

const matchRowShift, diagonalBias = 32, 1 << 30

func (m match) row() uint32     { return uint32(m >> matchRowShift) }
func (m match) diagonal() int32 { return int32(uint32(m)) - diagonalBias }

// A locator holds a worker's matches and bands.
type locator struct {
	matches, spare []match
	spreads        []Diagonals // of each candidate's matches
	bandRows       []uint32
	bands          []Diagonals
}

func (x *diagonalIndex) Match(worker int, probe *Probe, found Found) error {
	longest := x.length(probe.Rows.End - 1)
	overlap := longest + x.filter.Edits(longest)
	size := max(leastSection, overlapsPerSection*overlap)
	for from := 0; ; from += size - overlap {
		to := min(from+size, len(probe.Letters))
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
	scratch, t := s.begin(s.worker, rows, s.filter.Hidden(s.probe.Letters[s.from:s.to]))
	scratch.bandRows, scratch.bands = scratch.bandRows[:0], scratch.bands[:0]
	switch {
	case s.listMatches(scratch, rows):
		s.findBands(scratch, t)
	case rows.Len() == 1:
		s.addWhole(scratch, rows.First)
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
	f, most := s.filter, max(listedMatches, listedPerKey*s.length(rows.End-1)/s.filter.Q)
	scratch.matches = scratch.matches[:0]
	for from := s.from; from+f.Q <= s.to; from += keysPerRound {
		scratch.lookUpGrams(&f.Grams, s.probe.Letters[from:s.to], s.probe.Group, 1)
		test := matchTest{uint64(rows.First), uint64(rows.Len()), uint64(from + diagonalBias), uint64(f.coarseness())}
		for !scratch.done() {
			lookups, buckets := scratch.next(rows, matchesPerRound)
			scratch.matches = slices.Grow(scratch.matches, matchesPerRound+KeySlack)
			scratch.matches = scanMatches(scratch.kernel, scratch.matches, lookups, buckets, s.postings, &test)
			if len(scratch.matches) > most {
				return false
			}
		}
	}
	return true
}

// A matchTest accepts the postings of so many rows from the first, at any position.
// A lookup's position counts from origin.
type matchTest struct{ first, rows, origin, coarseness uint64 }

// portableScanMatches appends a match for each posting that has its lookup's hash.
func portableScanMatches(matches []match, lookups []lookup, buckets []bucket, postings []posting, test *matchTest) []match {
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

// findBands counts the listed matches by row, and then looks at the diagonals of
// the rows that have enough.
func (s *section) findBands(scratch *Scratch, t *tally) {
	sure := t.found // these rows need no match at all
	count(t, scratch.matches, matchRowShift)
	forget(t, scratch.matches, matchRowShift)
	short := t.reached[:0]
	for i, row := range t.reached[:t.found] {
		if i < sure || s.nearlyFills(row) {
			s.addWhole(scratch, row)
		} else {
			short = append(short, row)
		}
	}
	if len(short) == 0 {
		return
	}
	// Most have all their matches close together, and need no sorting.
	scratch.measureSpreads(short, t.counts)
	scattered := false
	for i, row := range short {
		if spread, slack := scratch.spreads[i], s.slack(row); spread.Last-spread.First <= slack {
			s.addBand(scratch, row, int(spread.First-slack), int(spread.Last+slack))
			t.counts[row] = 0
		} else {
			scattered = true
		}
	}
	if scattered {
		scratch.keepMarked(t.counts)
		forget(t, short, 0)
		s.addRuns(scratch, t)
	}
}

// nearlyFills tells that a row has so few places in the section that its matches
// could narrow them by little: by half a word of the verifier's band, or by a third.
func (s *section) nearlyFills(row uint32) bool {
	const fewDiagonals = 16
	length := s.length(row)
	return s.to-s.from-length <= max(fewDiagonals, s.filter.Edits(length))
}

// measureSpreads drops the matches of other rows, and sets the least and greatest
// diagonal of each candidate. It marks those in marks, by their places from 1.
func (l *locator) measureSpreads(candidates []uint32, marks []int32) {
	l.spreads = l.spreads[:0]
	for i, row := range candidates {
		marks[row], l.spreads = int32(i+1), append(l.spreads, Diagonals{math.MaxInt32, math.MinInt32})
	}
	l.keepMarked(marks)
	for _, m := range l.matches {
		spread := &l.spreads[marks[m.row()]-1]
		spread.First, spread.Last = min(spread.First, m.diagonal()), max(spread.Last, m.diagonal())
	}
}

func (l *locator) keepMarked(marks []int32) {
	matches, n := l.matches, 0
	for _, m := range matches {
		matches[n] = m
		n += int(uint32(-marks[m.row()]) >> 31)
	}
	l.matches = matches[:n]
}

// addRuns adds a band around each run of enough matches on near diagonals.
func (s *section) addRuns(scratch *Scratch, t *tally) {
	matches := scratch.matches
	scratch.spare = slices.Grow(scratch.spare[:0], len(matches))[:len(matches)]
	shuffle.SortWords(offheap.Words[uint64](matches), offheap.Words[uint64](scratch.spare))
	for len(matches) > 0 {
		row, n := matches[0].row(), 1
		for n < len(matches) && matches[n].row() == row {
			n++
		}
		needed, slack := int(t.needed[row]-t.granted), s.slack(row)
		for i := 0; i+needed <= n; i++ {
			if first, last := matches[i].diagonal(), matches[i+needed-1].diagonal(); last-first <= slack {
				s.addBand(scratch, row, int(last-slack), int(first+slack))
			}
		}
		matches = matches[n:]
	}
}

// slack returns how far apart the listed diagonals of one alignment can be.
func (s *section) slack(row uint32) int32 {
	return int32(s.filter.Edits(s.length(row)) + 1<<s.filter.coarseness() - 1)
}

func (s *section) addWhole(scratch *Scratch, row uint32) {
	s.addBand(scratch, row, math.MinInt32, math.MaxInt32)
}

// addBand adds those of the diagonals on which the row fits into the section, and
// joins them to the band before if the two meet.
func (s *section) addBand(scratch *Scratch, row uint32, first, last int) {
	length := s.length(row)
	edits := s.filter.Edits(length)
	band := Diagonals{int32(max(first, s.from-edits)), int32(min(last, s.to-length+edits))}
	switch n := len(scratch.bands) - 1; {
	case band.First > band.Last:
	case n >= 0 && scratch.bandRows[n] == row && band.First <= scratch.bands[n].Last+1:
		scratch.bands[n].Last = band.Last
	default:
		scratch.bandRows, scratch.bands = append(scratch.bandRows, row), append(scratch.bands, band)
	}
}
