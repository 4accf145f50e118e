package kmers

import (
	"math"

	"seqjoin/join/internal/index"
)

const (
	matchesPerRound = 2048
	// The vector kernel asks for a key's place in the directory keysAhead keys early,
	// and for its postings half as many. It reads that far beyond the last key.
	keysAhead = 16
)

// A matcher counts the matches of one probe at a time, for one worker.
type matcher struct {
	rowCounts
	keyer  *keyer
	rows   []uint32 // of a round's matches, counted from the first row in question
	passed []uint32 // the candidates of all of a probe's windows
}

// A scan is the listing of a probe's matches, a round at a time.
//
// One subtraction tells a match. Less least and the rest of its key, a matching
// posting has a place below places, and below rows in all its other bits.
type scan struct {
	table
	keys                []key  // yet to be looked up
	skip                uint32 // postings of the first that an earlier round has seen
	least, places, rows uint32
}

func (m *matcher) count(t *table, keys []key, rows index.Rows) {
	reach := uint32(m.keyer.Reach)
	s := scan{table: *t, keys: keys, least: rows.First - reach<<HashBits, places: 2*reach + 1, rows: uint32(rows.Len())}
	for len(s.keys) > 0 {
		m.add(m.rows[:listMatches(m.keyer.vector, m.rows, &s)], rows.First)
	}
}

// portableListMatches goes on until it has listed a round, and returns how many rows it has.
func portableListMatches(rows []uint32, s *scan) (n int) {
	for ; len(s.keys) > 0; s.keys, s.skip = s.keys[1:], 0 {
		bucket, least := s.keys[0]&s.bucketMask, s.least+uint32(s.keys[0]&^s.bucketMask)
		postings := s.postings[s.directory[bucket]+s.skip : s.directory[bucket+1]]
		seen := min(len(postings), matchesPerRound-n)
		for _, posting := range postings[:seen] {
			excess := uint32(posting) - least
			rows[n] = excess & hashMask
			n += int((excess&hashMask - s.rows) & (excess>>HashBits - s.places) >> 31)
		}
		if seen < len(postings) {
			s.skip += uint32(seen)
			break
		}
	}
	return n
}

// rowCounts count matches by row. To spare clearing the counts, each probe starts
// from a floor above all that are left from those before.
type rowCounts struct {
	counts  []uint16
	reached []uint32 // the rows with enough matches, counted from the first in question
	found   int

	floor, enough, ceiling uint32
}

// begin starts a probe whose rows need from the least to the most matches.
func (t *rowCounts) begin(least, most int) {
	if t.floor = t.ceiling; t.floor == 0 || t.floor > math.MaxUint16-MostNeeded {
		t.floor = 0
		clear(t.counts)
	}
	t.enough, t.ceiling, t.found = t.floor+uint32(least), t.floor+uint32(most), 0
}

// add counts matches, whose rows count from the first. It stays apart so that its
// variables have the registers to themselves.
//
//go:noinline
func (t *rowCounts) add(rows []uint32, first uint32) {
	counts, floor, enough, ceiling := t.counts[first:], t.floor, t.enough, t.ceiling
	for _, row := range rows {
		count := max(uint32(counts[row]), floor) + 1
		counts[row] = uint16(min(count, ceiling))
		if count == enough {
			t.reached[t.found] = row
			t.found++
		}
	}
}

// candidates returns the rows that have all the matches that they need.
func (t *rowCounts) candidates(first uint32, needed []uint8) []uint32 {
	rows := t.reached[:0]
	for _, row := range t.reached[:t.found] {
		if row += first; uint32(t.counts[row])-t.floor >= uint32(needed[row]) {
			rows = append(rows, row)
		}
	}
	return rows
}
