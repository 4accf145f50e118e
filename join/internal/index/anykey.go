package index

import (
	"context"
	"slices"

	"seqjoin/join/internal/offheap"
)

// AnyKey is the filter in which probes are keyed like rows, and one shared key makes
// a candidate. Its keys come from NewKey, and have no position.
//
// It needs no counts, only a bit for each row that tells whether the probe has met
// it. And a short sequence has too few keys for their cache misses to overlap, so it
// looks up those of many probes together, each with its probe's number for a position.
type AnyKey struct{}

// Probing implements Filter.
func (AnyKey) Probing() Probing { return ByKeys }

// Bytes implements Filter.
func (AnyKey) Bytes(rows, keys, workers int) int {
	const cacheLines = 3 * 64 // each slice starts on one
	return tableBytes(keys) + workers*(rows/8+4*rows+cacheLines)
}

// Build implements Filter.
func (AnyKey) Build(ctx context.Context, site *Site, block *Block) (_ Index, err error) {
	x, rows := &anyKeyIndex{site: site, met: make([]metRows, site.Pool.Workers())}, block.Keys.Len()
	for i := range x.met {
		x.met[i] = metRows{bits: offheap.Take[uint64](site.Arena, rows/64+1), rows: offheap.Take[uint32](site.Arena, rows+1)}
	}
	x.table, err = buildTable(ctx, site, &block.Keys)
	return x, err
}

// A Party is probes that are looked up together.
type Party struct {
	Keys      []Key
	firstRows []uint32 // of each probe
	rows      Rows     // of any
}

// A PartyIndex can also take a party.
type PartyIndex interface {
	// MatchParty passes on the candidates of each probe that has any, with its place in the party.
	MatchParty(worker int, party *Party, found func(member int, rows []uint32) error) error
}

// Full tells whether the party should be looked up before a probe of these rows joins.
func (p *Party) Full(rows Rows) bool {
	const enough = keysPerRound / 2 // which leaves room in the round for the last probe's
	return len(p.firstRows) > 0 && (max(len(p.Keys), len(p.firstRows)) >= enough || rows.End != p.rows.End)
}

// Join adds a probe, whose keys have been appended from a place on.
func (p *Party) Join(firstKey int, rows Rows) {
	member, keys := Key(len(p.firstRows)), p.Keys[firstKey:]
	for i := range keys {
		keys[i] |= member
	}
	if member > 0 {
		p.rows.First = min(p.rows.First, rows.First)
	} else {
		p.rows = rows
	}
	p.firstRows = append(p.firstRows, rows.First)
}

// Reset empties the party.
func (p *Party) Reset() { p.Keys, p.firstRows = p.Keys[:0], p.firstRows[:0] }

type anyKeyIndex struct {
	*table
	site *Site
	met  []metRows // one a worker
}

// metRows are those that one probe has met so far.
type metRows struct {
	bits  []uint64 // clear between probes
	rows  []uint32
	ready bool
	alone Party
	_     [64]byte // workers must not share a cache line
}

func (x *anyKeyIndex) Match(worker int, probe *Probe, found Found) error {
	party := &x.met[worker].alone
	party.Reset()
	party.Keys = append(party.Keys, probe.Keys...)
	party.Join(0, probe.Rows)
	return x.MatchParty(worker, party, func(_ int, rows []uint32) error { return found(rows, nil) })
}

func (x *anyKeyIndex) MatchParty(worker int, party *Party, found func(member int, rows []uint32) error) error {
	s, met := &x.site.Scratch[worker], &x.met[worker]
	if s.use(x.table, x.site.Kernel); !met.ready {
		clear(met.bits)
		met.ready = true
	}
	test := matchTest{first: uint64(party.rows.First), rows: uint64(party.rows.Len())}
	bits, rows, member, n := met.bits, met.rows, uint32(0), 0
	for round := range slices.Chunk(party.Keys, keysPerRound) {
		s.lookUpKeys(round)
		for !s.done() {
			lookups, buckets, postings := s.next(party.rows)
			s.matches = scanMatches(s.kernel, slices.Grow(s.matches[:0], matchesPerRound+KeySlack), lookups, buckets, postings, &test)
			for _, m := range party.keepWanted(s.matches) {
				if uint32(m) != member {
					if err := met.pass(member, n, found); err != nil {
						return err
					}
					member, n = uint32(m), 0
				}
				row := m.row()
				word := bits[row/64]
				bits[row/64], rows[n] = word|1<<(row%64), row
				n += int(^word >> (row % 64) & 1)
			}
		}
	}
	return met.pass(member, n, found)
}

// keepWanted drops the matches with rows before their own probe's first. The lower
// half of a match is its probe's place here.
func (p *Party) keepWanted(matches []match) []match {
	n, firstRows := 0, p.firstRows
	for _, m := range matches {
		matches[n] = m
		n += int((firstRows[uint32(m)] - 1 - m.row()) >> 31)
	}
	return matches[:n]
}

// pass hands over so many rows that a probe has met, and forgets them.
func (m *metRows) pass(member uint32, n int, found func(member int, rows []uint32) error) error {
	if n == 0 {
		return nil
	}
	for _, row := range m.rows[:n] {
		m.bits[row/64] = 0
	}
	return found(int(member), m.rows[:n])
}
