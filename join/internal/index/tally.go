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
	return tableBytes(keys) + 4*rows + workers*(12*rows+cacheLines+4)
}

func buildCounted(ctx context.Context, site *Site, block *Block, needed Needed) (x *countedTable, err error) {
	const rowsPerTask = 1 << 12
	rows := block.Keys.Len()
	x = &countedTable{site: site, needed: offheap.Take[int32](site.Arena, rows), tallies: make([]tally, site.Pool.Workers())}
	for i := range x.tallies {
		x.tallies[i] = tally{cells: offheap.Take[cell](site.Arena, rows), reached: offheap.Take[uint32](site.Arena, rows+1)}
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
	if !t.ready {
		for row, needed := range x.needed {
			t.cells[row] = cell{needed, needed}
		}
		t.ready = true
	}
	t.rows, t.found, t.counted, t.granted = rows, 0, 0, int32(granted)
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
	cells   []cell
	reached []uint32 // the rows that have all they need, in the order of getting there
	found   int      // how many those are

	rows    Rows // of the probe
	counted int  // its matches since the cells were last reined in
	granted int32
	ready   bool
	_       [64]byte // workers must not share a cache line
}

// A cell is the matches that a row still lacks, and those that it needs in all.
// They are equal between probes, and lie side by side to share a cache miss.
type cell [2]int32

const lacking, inAll = 0, 1

// count counts matches, each a word with its row above so many bits.
func count[W uint32 | match](t *tally, matches []W, rowShift uint) {
	if t.counted += len(matches); t.counted > never {
		t.reinIn()
	}
	cells, granted := t.cells, t.granted
	for _, m := range matches {
		row := uint64(m) >> (rowShift % 64)
		if cells[row][lacking]--; cells[row][lacking] == granted {
			t.reached[t.found] = uint32(row)
			t.found++
		}
	}
}

// reinIn stops the rows that lack nothing from counting further down. They would
// wrap around, and be found a second time.
func (t *tally) reinIn() {
	for row := t.rows.First; row < t.rows.End; row++ {
		t.cells[row][lacking] = max(t.cells[row][lacking], -1)
	}
	t.counted = 0
}

// forget undoes the counting of the matches.
func forget[W uint32 | match](t *tally, matches []W, rowShift uint) {
	cells := t.cells
	for _, m := range matches {
		c := &cells[uint64(m)>>(rowShift%64)]
		c[lacking] = c[inAll]
	}
}

// forgetAll undoes all counting for the probe.
func (t *tally) forgetAll() {
	cells := t.cells[t.rows.First:t.rows.End]
	for i := range cells {
		cells[i][lacking] = cells[i][inAll]
	}
}
