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

// counters know the matches that each row of a block needs, and have each worker's
// count of those that it has.
type counters struct {
	needed      []int32
	leastNeeded int32
	byWorker    []rowCounts
}

func countersBytes(rows, workers int) int {
	const cacheLines = 2 * 64 // each slice starts on one
	return 4*rows + workers*(12*rows+cacheLines+4)
}

// newCounters must see the block's keys before a table takes their place.
func newCounters(ctx context.Context, site *Site, block *Block, needed Needed) (*counters, error) {
	const rowsPerTask = 1 << 12
	rows := block.Keys.Len()
	x := &counters{needed: offheap.Take[int32](site.Arena, rows), byWorker: make([]rowCounts, site.Pool.Workers())}
	for i := range x.byWorker {
		x.byWorker[i] = rowCounts{cells: offheap.Take[cell](site.Arena, rows), reached: offheap.Take[uint32](site.Arena, rows+1)}
	}
	least := make([]int32, (rows+rowsPerTask-1)/rowsPerTask)
	err := site.Pool.Each(ctx, len(least), func(_ context.Context, _, task int) error {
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
	x.leastNeeded = slices.Min(least)
	return x, err
}

// never is more matches than a row can be given.
const never = 1 << 30

// begin returns the worker's counts, ready for a probe that is granted some matches with every row.
func (x *counters) begin(worker int, rows Rows, granted int) *rowCounts {
	t := &x.byWorker[worker]
	if !t.ready {
		for row, needed := range x.needed {
			t.cells[row] = cell{needed, needed}
		}
		t.ready = true
	}
	t.rows, t.found, t.counted, t.granted = rows, 0, 0, int32(granted)
	if t.granted >= x.leastNeeded {
		for row := rows.First; row < rows.End; row++ {
			if x.needed[row] <= t.granted {
				t.reached[t.found] = row
				t.found++
			}
		}
	}
	return t
}

// rowCounts count one probe's matches with each row.
type rowCounts struct {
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

// count counts matches, each a word with its row from bit rowShift on.
func count[W uint32 | match](t *rowCounts, matches []W, rowShift uint) {
	t.counted += len(matches)
	if t.counted > never {
		t.reinIn()
	}
	cells, granted := t.cells, t.granted
	for _, m := range matches {
		row := uint64(m) >> (rowShift % 64)
		cells[row][lacking]--
		if cells[row][lacking] == granted {
			t.reached[t.found] = uint32(row)
			t.found++
		}
	}
}

// reinIn stops the rows that lack nothing from counting further down. They would
// wrap around, and be found a second time.
func (t *rowCounts) reinIn() {
	for row := t.rows.First; row < t.rows.End; row++ {
		t.cells[row][lacking] = max(t.cells[row][lacking], -1)
	}
	t.counted = 0
}

// forget undoes the counting of the matches.
func forget[W uint32 | match](t *rowCounts, matches []W, rowShift uint) {
	cells := t.cells
	for _, m := range matches {
		c := &cells[uint64(m)>>(rowShift%64)]
		c[lacking] = c[inAll]
	}
}

// forgetAll undoes all counting for the probe.
func (t *rowCounts) forgetAll() {
	cells := t.cells[t.rows.First:t.rows.End]
	for i := range cells {
		cells[i][lacking] = cells[i][inAll]
	}
}

// A matchList lists the rows of one probe's matches, and counts them at the end. The
// list also tells which counts to forget, unless it grows so long that forgetting
// those of all the probe's rows is cheaper.
type matchList struct {
	*Scratch
	counts   *rowCounts
	complete bool // the list still has every row that was counted
}

func newMatchList(s *Scratch, counts *rowCounts) matchList {
	s.rows = s.rows[:0]
	return matchList{s, counts, true}
}

// makeRoom sees to it that a kernel can append more matches.
func (l *matchList) makeRoom(more int) {
	const rowsPerMatch, mostListed = 2, 1 << 17 // the list stays in the second-level cache
	if len(l.rows) > min(max(l.counts.rows.Len()/rowsPerMatch, matchesPerRound), mostListed) {
		count(l.counts, l.rows, 0)
		l.rows, l.complete = l.rows[:0], false
	}
	l.rows = slices.Grow(l.rows, more+KeySlack)
}

// end passes on the rows that matched enough keys.
func (l *matchList) end(found Found) error {
	t := l.counts
	count(t, l.rows, 0)
	if l.complete {
		forget(t, l.rows, 0)
	} else {
		t.forgetAll()
	}
	if t.found == 0 {
		return nil
	}
	return found(t.reached[:t.found], nil)
}
