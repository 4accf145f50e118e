// Package kmers is the filter for loose thresholds: a pair is a candidate when it
// shares enough short k-mers at about the same places.
//
// Where half the letters may differ, no long piece survives, and a few sampled
// keys tell nothing. But a protein of 400 letters still shares a dozen 5-mers
// with such a partner, and hardly ever one with a stranger. So every k-mer, or a
// large share of them, is a key, and the work is in counting some billions of
// matches. Keys and postings are therefore 32 bits, eight to a vector.
//
// The filter is not lossless. How many keys a pair shares depends on the pair
// alone: not on the block, on which of the two is indexed, or on the kernel. That
// lets a planner measure what it misses on a sample of pairs.
//
// shape.go and keys.go make keys, table.go stores them, and match.go counts matches.
package kmers

import (
	"context"
	"slices"

	"seqjoin/editdist"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
)

// MostNeeded is the most matches that a filter may ask for.
const MostNeeded = 255

// A Filter passes the pairs that have enough matching keys.
type Filter struct {
	Sampling
	// Needed returns how many make a candidate, from 1 to MostNeeded, given the
	// longer length of the pair, or with a Stretch the row's. It must not fall as that rises.
	Needed func(length int) int
}

// Probing implements index.Filter.
func (*Filter) Probing() index.Probing { return index.ByOwnKeys }

// Bytes implements index.Filter.
func (*Filter) Bytes(rows, keys, workers int) int {
	const alignment = 64 // of each slice
	return tableBytes(rows, keys, workers) + rows + workers*(rows*(2+4)+2*alignment) + 8*alignment
}

// Build implements index.Filter.
func (f *Filter) Build(ctx context.Context, site *index.Site, block *index.Block) (index.Index, error) {
	rows := block.Letters.Len()
	x := &blockIndex{Filter: f, kernel: site.Kernel, needed: offheap.Take[uint8](site.Arena, rows), matchers: make([]matcher, site.Pool.Workers())}
	for row := range x.needed {
		x.needed[row] = uint8(f.Needed(len(block.Letters.At(row))))
	}
	for i := range x.matchers {
		x.matchers[i].rowCounts = rowCounts{counts: offheap.Take[uint16](site.Arena, rows), reached: offheap.Take[uint32](site.Arena, rows)}
	}
	return x, x.buildTable(ctx, site, block)
}

// A blockIndex is a block as the filter has prepared it.
type blockIndex struct {
	*Filter
	table
	kernel   editdist.Kernel
	needed   []uint8 // by row
	matchers []matcher
}

// matcher returns the worker's own.
func (x *blockIndex) matcher(worker int) *matcher {
	m := &x.matchers[worker]
	if m.keyer == nil {
		m.keyer, m.rows = newKeyer(x.Sampling, x.kernel), make([]uint32, matchesPerRound+lanes)
	}
	return m
}

// Match implements index.Index.
func (x *blockIndex) Match(worker int, probe *index.Probe, found index.Found) error {
	rows, m, own := probe.Rows, x.matcher(worker), 0
	if x.Stretch == 0 {
		own = x.Needed(len(probe.Letters))
	}
	candidates := m.passed[:0]
	for window := range x.windowsOf(probe.Letters) {
		m.begin(max(own, int(x.needed[rows.First])), max(own, int(x.needed[rows.End-1])))
		m.count(&x.table, m.keyer.keysOf(window, probe.Group), rows)
		inWindow := m.candidates(rows.First, x.needed)
		if len(window) == len(probe.Letters) {
			candidates = inWindow
		} else if len(inWindow) > 0 {
			candidates = append(candidates, inWindow...)
			slices.Sort(candidates)
			candidates = slices.Compact(candidates)
			m.passed = candidates
		}
	}
	if len(candidates) == 0 {
		return nil
	}
	return found(candidates, nil)
}
