package index

import (
	"context"
	"slices"
)

// SharedKeys is the filter in which probes are keyed like rows, and a candidate
// shares enough keys at about the same positions.
type SharedKeys struct{ Needed Needed }

// Probing implements Filter.
func (SharedKeys) Probing() Probing { return ByKeys }

// Bytes implements Filter.
func (SharedKeys) Bytes(rows, keys, workers int) int {
	return countersBytes(rows, workers) + tableBytes(keys)
}

// Build implements Filter.
func (f SharedKeys) Build(ctx context.Context, site *Site, block *Block) (_ Index, err error) {
	x := &keyIndex{site: site}
	if x.counters, err = newCounters(ctx, site, block, f.Needed); err != nil {
		return nil, err
	}
	x.table, err = buildTable(ctx, site, &block.Keys)
	return x, err
}

type keyIndex struct {
	*table
	*counters
	site *Site
}

func (x *keyIndex) Match(worker int, probe *Probe, found Found) error {
	s, test := &x.site.Scratch[worker], newPostingTest(probe.Rows, probe.Reach)
	s.use(x.table, x.site.Kernel)
	list := newMatchList(s, x.begin(worker, probe.Rows, 0))
	for round := range slices.Chunk(probe.Keys, keysPerRound) {
		s.lookUpKeys(round)
		for !s.done() {
			list.makeRoom(matchesPerRound)
			lookups, buckets := s.next(probe.Rows)
			s.rows = scanRows(s.kernel, s.rows, lookups, buckets, x.postings, &test)
		}
	}
	return list.end(found)
}
