package editdist

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// unreached marks a diagonal that a front does not touch. Adding 1 leaves it negative.
const unreached = math.MinInt32 / 2

// frontMargin is the number of unreached entries stored on each side of a
// front, so that the next one, a diagonal wider, is computed without edge cases.
const frontMargin = 2

// front holds, for one number of edits, the furthest row reached on each
// diagonal (column minus row) from low to high.
type front struct {
	low, high int
	start     int // index in wavefront.rows of diagonal low
}

// wavefront is diagonal transition (Ukkonen 1985). It takes about edits² steps
// plus one pass over the letters, which suits long, nearly identical pairs.
type wavefront struct {
	rows    []int32
	fronts  []front // by number of edits; filled only by trace
	reached int     // the row on the goal's diagonal at which the last run ended
}

// distance and trace require that the lengths differ by no more than limit.
func (w *wavefront) distance(a, b []byte, limit int, eq *Equality) int {
	return w.run(a, b, limit, false, eq)
}

// trace is distance, but keeps every front for a traceback.
func (w *wavefront) trace(a, b []byte, limit int, eq *Equality) int {
	return w.run(a, b, limit, true, eq)
}

func (w *wavefront) run(a, b []byte, limit int, keep bool, eq *Equality) int {
	goal := len(b) - len(a)
	w.rows, w.fronts = w.rows[:0], w.fronts[:0]
	f := w.push(0, 0)
	w.rows[f.start] = int32(eq.commonPrefix(a, b))
	for edits := 0; ; edits++ {
		if keep {
			w.fronts = append(w.fronts, f)
		} else {
			w.rows = w.rows[:copy(w.rows, w.rows[f.start-frontMargin:])]
			f.start = frontMargin
		}
		if w.reached = w.row(f, goal); w.reached == len(a) {
			return edits
		}
		spare := limit - edits - 1
		if spare < 0 {
			return exceeded
		}
		next := w.push(max(f.low-1, goal-spare, -len(a)), min(f.high+1, goal+spare, len(b)))
		advanceFront(w.rows[next.start:len(w.rows)-frontMargin], w.rows[f.start+next.low-f.low-1:], a, b, next.low, eq)
		f = next
	}
}

// push makes room for a front and sets its margins.
func (w *wavefront) push(low, high int) front {
	start := len(w.rows) + frontMargin
	end := start + high - low + 1
	w.rows = slices.Grow(w.rows, end+frontMargin-len(w.rows))[:end+frontMargin]
	for i := range frontMargin {
		w.rows[start-1-i], w.rows[end+i] = unreached, unreached
	}
	return front{low: low, high: high, start: start}
}

func (w *wavefront) row(f front, diagonal int) int {
	if diagonal < f.low || diagonal > f.high {
		return unreached
	}
	return int(w.rows[f.start+diagonal-f.low])
}

// advanceFront fills next, which starts at diagonal low, from previous, which
// starts one diagonal lower.
func advanceFront(next, previous []int32, a, b []byte, low int, eq *Equality) {
	previous = previous[:len(next)+2]
	for i := range next {
		diagonal := low + i
		row := int(max(previous[i], previous[i+1]+1, previous[i+2]+1))
		end := min(len(a), len(b)-diagonal)
		if row+8 > end || eq != nil {
			row = min(row, end)
			row += eq.commonPrefix(a[row:], b[row+diagonal:])
		} else if differ := load64(a, row) ^ load64(b, row+diagonal); differ != 0 {
			row += bits.TrailingZeros64(differ) / 8
		} else {
			row += commonPrefix(a[row:], b[row+diagonal:])
		}
		next[i] = int32(row)
	}
}

func commonPrefix(a, b []byte) int {
	length := min(len(a), len(b))
	i := 0
	for ; i+8 <= length; i += 8 {
		if differ := load64(a, i) ^ load64(b, i); differ != 0 {
			return i + bits.TrailingZeros64(differ)/8
		}
	}
	for i < length && a[i] == b[i] {
		i++
	}
	return i
}

func load64(s []byte, i int) uint64 { return binary.LittleEndian.Uint64(s[i : i+8 : i+8]) }
