package editdist

import "slices"

// All paths with the fewest edits lie between the leftmost and the rightmost.
// Where those two pair the same letters, every one does, and no gap runs through.
// So the stretches in between, the forks, can be solved one by one, each for the
// fewest edits and then the fewest gaps (Gotoh 1982) on the diagonals that it
// spans. Most forks are a few letters long; a tandem repeat makes a long one.

// A path with one gap cannot be bettered, since its two ends are on different diagonals.
const unbeatableGaps = 1

// maxMoveBytes bounds the table of moves. A larger fork is solved in parts, last
// first, from rows that a pass over the whole has saved.
const maxMoveBytes = 1 << 20

// cost has the edits in its high half and the gaps in its low, so that it orders by both.
// Neither half can overflow, as the sequences have fewer than 2³¹ letters together.
type cost uint64

const (
	gapCost    cost = 1
	editCost   cost = 1 << 32
	impossible cost = 1 << 63
)

// cell has the least cost of a path to it, and of one that ends in a vertical gap.
type cell struct{ best, vertical cost }

const cellBytes = 16

// move says how a cell's paths arrive.
type move byte

const (
	bestIsVertical move = 1 << iota
	bestIsHorizontal
	verticalGoesOn // the vertical gap that ends here is longer than a letter
	horizontalGoesOn
)

// mender finds the path with the fewest gaps between two routes.
type mender struct {
	eq   *Equality
	path path

	// The fork at hand. Its shorter side gives the rows.
	rows, columns        []byte
	vertical, horizontal byte // the kinds of the two gaps
	low                  int  // diagonal of each row's first cell
	cells                []cell
	moves                []move

	// Where the traceback stands, and the gap that it is in, if any.
	row, column int
	within      move
}

// walker goes back along a path.
type walker struct {
	rest        path
	done        int // of rest[0]
	row, column int
}

func (w *walker) onDiagonal() bool { return len(w.rest) > 0 && !isGap(w.rest[0].Kind) }
func (w *walker) left() int        { return w.rest[0].Len - w.done }

// back takes steps of the current run, and returns its kind.
func (w *walker) back(steps int) (kind byte) {
	kind = w.rest[0].Kind
	if kind != 'D' {
		w.row -= steps
	}
	if kind != 'I' {
		w.column -= steps
	}
	w.done += steps
	if w.left() == 0 {
		w.rest, w.done = w.rest[1:], 0
	}
	return kind
}

// mend returns a path that lasts until the next call.
func (m *mender) mend(a, b []byte, leftmost, rightmost path, eq *Equality) path {
	m.eq, m.path = eq, m.path[:0]
	left, right := walker{leftmost, 0, len(a), len(b)}, walker{rightmost, 0, len(a), len(b)}
	for len(left.rest) > 0 {
		if left.onDiagonal() && right.onDiagonal() {
			steps := min(left.left(), right.left())
			right.back(steps)
			m.path = m.path.add(left.back(steps), steps)
			continue
		}
		row, column, before := left.row, left.column, m.path
		var lastRun Op
		if len(before) > 0 {
			lastRun = before[len(before)-1]
		}
		if diagonals := m.crossFork(&left, &right); m.path[len(before):].gaps() > unbeatableGaps {
			m.path = m.path[:len(before)]
			if len(before) > 0 {
				m.path[len(before)-1] = lastRun
			}
			origin := left.column - left.row
			m.solve(a[left.row:row], b[left.column:column], span{diagonals.low - origin, diagonals.high - origin})
		}
	}
	m.rows, m.columns = nil, nil
	return m.path
}

// crossFork moves both walkers to where they next pair the same letters, or to
// the start. It adds the steps of the left one to the path.
func (m *mender) crossFork(left, right *walker) (diagonals span) {
	diagonals = span{left.column - left.row, left.column - left.row}
	for {
		if left.row+left.column >= right.row+right.column {
			m.path = m.path.add(left.back(1), 1)
			diagonals.low = min(diagonals.low, left.column-left.row)
		} else {
			right.back(1)
			diagonals.high = max(diagonals.high, right.column-right.row)
		}
		met := left.row == right.row && left.column == right.column
		if met && (len(left.rest) == 0 || left.onDiagonal() && right.onDiagonal()) {
			return diagonals
		}
	}
}

// solve adds the best path through a fork.
func (m *mender) solve(a, b []byte, diagonals span) {
	m.rows, m.columns, m.vertical, m.horizontal, m.low = a, b, 'I', 'D', diagonals.low
	if len(a) > len(b) {
		m.rows, m.columns, m.vertical, m.horizontal, m.low = b, a, 'D', 'I', -diagonals.high
	}
	m.cells = m.cells[:0]
	// One more cell, which no path reaches, spares the last its edge case.
	for i := range diagonals.high - diagonals.low + 2 {
		m.cells = append(m.cells, cell{impossible, impossible})
		if column := m.low + i; column >= 0 && i <= diagonals.high-diagonals.low {
			m.cells[i].best = cost(column)*editCost + cost(min(column, 1))*gapCost
		}
	}
	m.row, m.column, m.within = len(m.rows), len(m.columns), 0
	m.traceTo(0, m.cells)
	m.path = m.path.add(m.horizontal, m.column)
}

// traceTo takes the traceback up to a row, given that row's cells, which it overwrites.
func (m *mender) traceTo(top int, cells []cell) {
	width, height := len(cells), m.row-top
	tableRows := max(maxMoveBytes/width, 1)
	m.moves = slices.Grow(m.moves[:0], min(height, tableRows)*width)[:min(height, tableRows)*width]
	if height <= tableRows {
		for i := range height {
			m.advance(top+i, cells, m.moves[i*width:])
		}
		for m.row > top {
			m.stepBack(m.moves[(m.row-top-1)*width+m.column-m.row-m.low])
		}
		return
	}
	parts := min((height-1)/tableRows+1, max(tableRows/cellBytes, 2))
	partRows := (height-1)/parts + 1
	saved := [][]cell{cells}
	for row := top; row+partRows < m.row; row += partRows {
		cells = slices.Clone(cells)
		for i := range partRows {
			m.advance(row+i, cells, m.moves)
		}
		saved = append(saved, cells)
	}
	for part, cells := range slices.Backward(saved) {
		m.traceTo(top+part*partRows, cells)
	}
}

// advance turns the cells of a row into those of the next. Gaps win ties, which puts them late.
func (m *mender) advance(row int, cells []cell, moves []move) {
	letter, firstColumn := m.rows[row], row+1+m.low
	left, horizontal := impossible, impossible
	for i := max(-firstColumn, 0); i < len(cells)-1 && firstColumn+i <= len(m.columns); i++ {
		var how move
		best := cells[i].best
		if column := firstColumn + i; column > 0 && !m.eq.Equal(letter, m.columns[column-1]) {
			best += editCost
		}
		vertical := cells[i+1].best + gapCost
		if cells[i+1].vertical <= vertical {
			vertical, how = cells[i+1].vertical, verticalGoesOn
		}
		if horizontal <= left+gapCost {
			how |= horizontalGoesOn
		}
		vertical, horizontal = vertical+editCost, min(horizontal, left+gapCost)+editCost
		left = min(best, vertical, horizontal)
		if vertical == left {
			how |= bestIsVertical
		}
		if horizontal == left {
			how |= bestIsHorizontal
		}
		cells[i], moves[i] = cell{left, vertical}, how
	}
}

// stepBack leaves the traceback's cell, whose move is given.
func (m *mender) stepBack(how move) {
	switch {
	case m.within == verticalGoesOn || m.within == 0 && how&bestIsVertical != 0:
		m.path, m.within = m.path.add(m.vertical, 1), how&verticalGoesOn
		m.row--
	case m.within == horizontalGoesOn || how&bestIsHorizontal != 0:
		m.path, m.within = m.path.add(m.horizontal, 1), how&horizontalGoesOn
		m.column--
	default:
		m.row, m.column = m.row-1, m.column-1
		if m.eq.Equal(m.rows[m.row], m.columns[m.column]) {
			m.path = m.path.add('=', 1)
		} else {
			m.path = m.path.add('X', 1)
		}
	}
}
