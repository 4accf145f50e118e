package index

import (
	"context"
	"slices"

	"seqjoin/join/internal/offheap"
)

// Needed returns how many of a row's keys a probe must match. At 0 or less the
// row is a candidate with every probe.
//
// The keys are those that were indexed. When probing ByKeys that leaves out most
// lone ones, and how many depends on the memory: only a lossless scheme may look
// at their number.
type Needed func(keys int, letters []byte) int

// Always needs the same number of matches of every row.
func Always(matches int) Needed { return func(int, []byte) int { return matches } }

// A countedTable is a table, the matches that each row needs, and each worker's
// count of those that it has.
type countedTable struct {
	*table
	site        *Site
	needed      []int32
	leastNeeded int32
	tallies     []tally
}

func countedBytes(rows, keys, workers int) int {
	const cacheLines = 2 * 64 // each slice starts on one
	return tableBytes(keys) + 4*rows + workers*(8*rows+cacheLines+4)
}

func buildCounted(ctx context.Context, site *Site, block *Block, needed Needed) (x *countedTable, err error) {
	const rowsPerTask = 1 << 12
	rows := block.Keys.Len()
	x = &countedTable{site: site, needed: offheap.Take[int32](site.Arena, rows), tallies: make([]tally, site.Pool.Workers())}
	for i := range x.tallies {
		x.tallies[i] = tally{needed: x.needed, counts: offheap.Take[int32](site.Arena, rows), reached: offheap.Take[uint32](site.Arena, rows+1)}
	}
	least := make([]int32, (rows+rowsPerTask-1)/rowsPerTask)
	err = site.Pool.Each(ctx, len(least), func(_ context.Context, _, task int) error {
		least[task] = never
		for row := task * rowsPerTask; row < min((task+1)*rowsPerTask, rows); row++ {
			x.needed[row] = never
			if !block.LeftOut[row] {
				x.needed[row] = int32(min(needed(len(block.Keys.At(row)), block.Letters.At(row)), never))
			}
			least[task] = min(least[task], x.needed[row])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	x.leastNeeded = slices.Min(least)
	x.table, err = buildTable(ctx, site, &block.Keys)
	return x, err
}

// never is more matches than a row can be given.
const never = 1 << 30

// begin returns the worker's scratch and tally, ready for a probe that is taken
// to match every row so many times already.
func (x *countedTable) begin(worker int, rows Rows, granted int) (*Scratch, *tally) {
	s, t := &x.site.Scratch[worker], &x.tallies[worker]
	s.use(x.table, x.site.Kernel)
	if !t.cleared {
		clear(t.counts)
		t.cleared = true
	}
	t.found, t.granted = 0, int32(granted)
	if t.granted >= x.leastNeeded {
		for row := rows.First; row < rows.End; row++ {
			if t.reached[t.found] = row; x.needed[row] <= t.granted {
				t.found++
			}
		}
	}
	return s, t
}

// A tally counts one probe's matches with each row.
type tally struct {
	needed  []int32
	counts  []int32  // zero between probes
	reached []uint32 // the rows that have all they need, in the order of getting there
	found   int      // how many those are
	granted int32
	cleared bool
	_       [40]byte // workers must not share a cache line
}

// count counts matches, each a word with its row above so many bits. A count stops
// at never, so that it cannot wrap around and reach what is needed a second time.
func count[W uint32 | match](t *tally, matches []W, rowShift uint) {
	counts, reached, found, granted := t.counts, t.reached, t.found, t.granted
	needed := t.needed[:len(counts)]
	for _, m := range matches {
		row := uint64(m) >> (rowShift % 64)
		n := min(counts[row], never) + 1
		counts[row], reached[found] = n, uint32(row)
		if n+granted == needed[row] {
			found++
		}
	}
	t.found = found
}

// forget sets the counts of the matches' rows back to zero.
func forget[W uint32 | match](t *tally, matches []W, rowShift uint) {
	counts := t.counts
	for _, m := range matches {
		counts[uint64(m)>>(rowShift%64)] = 0
	}
}
