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

// A Queue is probes that are looked up together.
type Queue struct {
	Keys      []Key
	firstRows []uint32 // of each probe
	rows      Rows     // of any
}

// A QueueIndex can also take a queue.
type QueueIndex interface {
	// MatchQueue passes on the candidates of each probe that has any, with its place in the queue.
	MatchQueue(worker int, queue *Queue, found func(place int, rows []uint32) error) error
}

// Full tells whether the queue should be looked up before a probe of these rows joins.
func (q *Queue) Full(rows Rows) bool {
	const enough = keysPerRound / 2 // which leaves room in the round for the last probe's
	return len(q.firstRows) > 0 && (max(len(q.Keys), len(q.firstRows)) >= enough || rows.End != q.rows.End)
}

// Add takes a probe, whose keys have been appended from a place on.
func (q *Queue) Add(firstKey int, rows Rows) {
	place, keys := Key(len(q.firstRows)), q.Keys[firstKey:]
	for i := range keys {
		keys[i] |= place
	}
	if place > 0 {
		q.rows.First = min(q.rows.First, rows.First)
	} else {
		q.rows = rows
	}
	q.firstRows = append(q.firstRows, rows.First)
}

// Reset empties the queue.
func (q *Queue) Reset() { q.Keys, q.firstRows = q.Keys[:0], q.firstRows[:0] }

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
	alone Queue
	_     [64]byte // workers must not share a cache line
}

func (x *anyKeyIndex) Match(worker int, probe *Probe, found Found) error {
	queue := &x.met[worker].alone
	queue.Reset()
	queue.Keys = append(queue.Keys, probe.Keys...)
	queue.Add(0, probe.Rows)
	return x.MatchQueue(worker, queue, func(_ int, rows []uint32) error { return found(rows, nil) })
}

func (x *anyKeyIndex) MatchQueue(worker int, queue *Queue, found func(place int, rows []uint32) error) error {
	s, met := &x.site.Scratch[worker], &x.met[worker]
	s.use(x.table, x.site.Kernel)
	if !met.ready {
		clear(met.bits)
		met.ready = true
	}
	test := matchTest{first: uint64(queue.rows.First), rows: uint64(queue.rows.Len())}
	bits, rows, place, n := met.bits, met.rows, uint32(0), 0
	for round := range slices.Chunk(queue.Keys, keysPerRound) {
		s.lookUpKeys(round)
		for !s.done() {
			lookups, buckets := s.next(queue.rows)
			s.matches = scanMatches(s.kernel, slices.Grow(s.matches[:0], matchesPerRound+KeySlack), lookups, buckets, x.postings, &test)
			for _, m := range queue.keepWanted(s.matches) {
				if uint32(m) != place {
					if err := met.pass(place, n, found); err != nil {
						return err
					}
					place, n = uint32(m), 0
				}
				row := m.row()
				word := bits[row/64]
				bits[row/64], rows[n] = word|1<<(row%64), row
				n += int(^word >> (row % 64) & 1)
			}
		}
	}
	return met.pass(place, n, found)
}

// keepWanted drops the matches with rows before their own probe's first. The lower
// half of a match is its probe's place here.
func (q *Queue) keepWanted(matches []match) []match {
	n, firstRows := 0, q.firstRows
	for _, m := range matches {
		matches[n] = m
		n += int((firstRows[uint32(m)] - 1 - m.row()) >> 31)
	}
	return matches[:n]
}

// pass hands over the n rows that a probe has met, and forgets them.
func (m *metRows) pass(place uint32, n int, found func(place int, rows []uint32) error) error {
	if n == 0 {
		return nil
	}
	for _, row := range m.rows[:n] {
		m.bits[row/64] = 0
	}
	return found(int(place), m.rows[:n])
}
