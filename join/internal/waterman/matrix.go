package waterman

// The longer protein of a pair runs down the rows of the matrix, and is cut into one stretch
// for each lane of a vector (Farrar's striped layout). A column is then a few vectors, its
// segments, and cells that depend on each other are never in the same one.
//
// Only a gap down the column crosses from one lane to the next. Since cells hold their score
// plus their row and column (see diagonalStep), such a gap has the same value all the way down.
// So one vector, the carry, tells the best that enters each lane from above. It is stored with
// the column, and a cell's true value is the greatest of what is stored, the carry, and zero.
//
//	a column    | carry | segment 0 | segment 1 | ...
//	the state   | row + column | best score | row + column of that | gaps along each segment ...
//
// A large matrix is not kept. The way back through it then computes its columns again from
// checkpoints, each halfway from the one before to the column that is wanted.

// A cell is wide enough for the pair, as the Aligner has made sure beforehand.
type cell interface{ int16 | int32 }

// A fillFunc computes a column for each letter. The first of columns is the one before those,
// and each next one is written step cells further on: 0 keeps only the last.
type fillFunc[T cell] func(state, columns []T, profile []int8, letters []byte, segments, step int)

// The vectors at the head of the state.
const (
	placeVector = iota
	bestVector
	bestPlaceVector
	stateVectors
)

// keptBytes of columns hold the whole matrix of most pairs. Tests lower it.
var keptBytes = 2 << 20

// leastKept columns are held however long they are.
const leastKept = 4

// A matrix holds some successive columns of the scores of one pair.
type matrix[T cell] struct {
	fill            fillFunc[T]
	lanes, segments int
	profile         []int8
	across          []byte // the letters of the columns

	state   []T
	columns []T // from the one before first, up to end
	room    int // for so many besides that one
	first   int

	checkpoints []T   // each a state and a column
	resumeAt    []int // the column that follows each
}

func (m *matrix[T]) columnCells() int { return (1 + m.segments) * m.lanes }

// start prepares for a pair, given memory for the columns.
func (m *matrix[T]) start(profile []int8, across []byte, segments int, columns []T) {
	m.profile, m.across, m.segments, m.columns = profile, across, segments, columns
	m.room = len(columns)/m.columnCells() - 1
	m.state = resize(m.state, (stateVectors+segments)*m.lanes)
	m.checkpoints, m.resumeAt = m.checkpoints[:0], m.resumeAt[:0]
	m.resume()
}

// resume goes back to the last checkpoint, or to the start.
func (m *matrix[T]) resume() {
	column := m.columns[:m.columnCells()]
	if n := len(m.resumeAt); n > 0 {
		saved := m.checkpoints[(n-1)*(len(m.state)+len(column)):]
		copy(column, saved[copy(m.state, saved):])
		m.first = m.resumeAt[n-1]
		return
	}
	m.first = 0
	clear(column)
	clear(m.state)
	for lane := range m.lanes {
		m.state[placeVector*m.lanes+lane] = T(lane * m.segments)
	}
}

// advance computes the columns from first up to end, and keeps the last of them.
func (m *matrix[T]) advance(end int) {
	for end-m.first > m.room {
		loads := (end - m.first + m.room - 1) / m.room
		halfway := end - loads/2*m.room
		m.fillUpTo(halfway, 0)
		m.checkpoints = append(append(m.checkpoints, m.state...), m.columns[:m.columnCells()]...)
		m.first, m.resumeAt = halfway, append(m.resumeAt, halfway)
	}
	m.fillUpTo(end, m.columnCells())
}

func (m *matrix[T]) fillUpTo(end, step int) {
	const cellsPerCall = 1 << 24 // the scheduler cannot interrupt assembly
	most := max(cellsPerCall/m.columnCells(), 1)
	for at := m.first; at < end; at += most {
		m.fill(m.state, m.columns[(at-m.first)*step:], m.profile, m.across[at:min(at+most, end)], m.segments, step)
	}
}

// reach makes sure that a column is held, and the one before it. Columns are asked for in falling order.
func (m *matrix[T]) reach(column int) {
	if column >= m.first {
		return
	}
	for n := len(m.resumeAt); n > 0 && m.resumeAt[n-1] > column; n-- {
		m.resumeAt = m.resumeAt[:n-1]
	}
	m.checkpoints = m.checkpoints[:len(m.resumeAt)*(len(m.state)+m.columnCells())]
	m.resume()
	m.advance(column + 1)
}

// best returns the highest score so far, the first column that has it, and there the first lane.
func (m *matrix[T]) best() (score, column, lane int) {
	for l := range m.lanes {
		s, c := int(m.state[bestVector*m.lanes+l])-diagonalStep, int(m.state[bestPlaceVector*m.lanes+l])-l*m.segments
		if s > score || s == score && c < column {
			score, column, lane = s, c, l
		}
	}
	return score, column, lane
}

// portableFill has one lane, so its carry is 0.
func portableFill(state, columns []int32, profile []int8, letters []byte, segments, step int) {
	along := state[stateVectors:][:segments]
	for j, letter := range letters {
		before, column := columns[j*step+1:][:segments], columns[(j+1)*step+1:][:segments]
		scores, place := profile[code(letter)*segments:][:segments], state[placeVector]
		columns[(j+1)*step] = 0
		var diagonal, down, best int32
		for i, score := range scores {
			value := max(max(diagonal, place)+int32(score), along[i])
			diagonal, column[i] = before[i], max(value, down)
			along[i], down = max(along[i], value-gapOpen), max(down, value-gapOpen)
			best = max(best, value-place)
			place++
		}
		if best > state[bestVector] {
			state[bestVector], state[bestPlaceVector] = best, state[placeVector]
		}
		state[placeVector]++
	}
}
