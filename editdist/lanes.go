package editdist

import "math/bits"

// The vector kernels give each job one 32-bit lane. A job's band is the
// diagonals that a path within the limit can touch, held as words of 32
// diagonals that slide down one row per column (Hyyrö 2003).
//
// There is no table of matches per job. Each step of 32 columns transposes the
// letters it needs into bit planes and compares those, so a lane can take a new
// job at any step for the price of a few stores.
const (
	maxLanes  = 16
	laneBits  = 32
	maxPlanes = 8 // seven of a code, and one for the rows that exist
	maxWords  = 256
)

// goal says where an alignment ends.
type goal int

const (
	corner     goal = iota // from corner to corner, for a distance
	lastColumn             // from anywhere in the first column to anywhere in the last, for a place
	goals
)

// advanceFunc runs steps until some active lanes finish, and returns them as a
// bit set; on long jobs it also returns now and then with none. band has
// words+1 elements, of which the last holds only planes.
type advanceFunc func(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

// vectorUnit is the assembly of one vector kernel.
type vectorUnit struct {
	kernel  Kernel
	lanes   int
	advance [goals][codings]advanceFunc
	blocks  blockFuncs
}

// laneSet is the state of each lane. Its layout, like that of bandWord, is repeated in
// gen. The assembly reads letters in idle lanes too, so their pointers must stay valid.
type laneSet struct {
	rowLetters, columnLetters [maxLanes]*byte
	lastRow, lastColumn       [maxLanes]int32 // last offset from which 32 letters can be read
	columns                   [maxLanes]int32
	column                    [maxLanes]int32 // 0 asks the kernel to initialise the lane's band
	top, goalBit, limit       [maxLanes]int32 // as in job
	topScore                  [maxLanes]int32
	score                     [maxLanes]int32  // no path to the goal has fewer edits
	foreign                   [maxLanes]uint32 // not zero after a letter outside the coding
	codes                     codeTables
}

// bandWord is 32 diagonals of every lane. It is padded to a size at which
// allocations of it start on a cache line.
type bandWord struct {
	vp, vn [maxLanes]uint32            // vertical deltas of +1 and -1
	inBand [maxLanes]uint32            // for a place, the diagonals of its window
	planes [maxPlanes][maxLanes]uint32 // bits of the letters of 32 rows
	_      [maxLanes]uint32
}

// filler precedes a sequence that is too short for a vector load. It is never
// compared, but is seen, so it is a letter of every coding.
var filler = [laneBits]byte([]byte("AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"))

// prefetchAhead is how many jobs before its turn a job's letters are requested.
const prefetchAhead = 8

// laneRunner keeps the lanes of a vector unit full.
type laneRunner struct {
	set    laneSet // first, so that its vectors do not straddle cache lines
	unit   vectorUnit
	band   []bandWord
	seated [maxLanes]uint16    // each lane's job
	busy   [maxWords + 1]uint8 // number of lanes, by the words they need
	padded [maxLanes][2][laneBits]byte
}

// run answers the jobs in the queue, except that it returns, in the queue's
// memory, those that need a second opinion.
//
// The queue has the widest bands first: a band may be given more words than it
// needs, so narrower jobs fill the lanes that wider ones leave, and words are
// dropped once no lane needs them.
func (r *laneRunner) run(g goal, c coding, jobs []job, queue []uint16) (unsettled []uint16) {
	unsettled = queue[:0]
	words := int(jobs[queue[0]].words)
	if len(r.band) <= words {
		r.band = make([]bandWord, 1<<bits.Len(uint(words)))
	}
	r.set.releaseLetters()
	advance, all := r.unit.advance[g][c], uint32(1)<<r.unit.lanes-1
	idle := all
	for {
		for ; idle != 0 && len(queue) > 0; idle &= idle - 1 {
			if len(queue) > prefetchAhead {
				next := &jobs[queue[prefetchAhead]]
				prefetch(&next.rows[max(-next.top, 0)], &next.columns[0])
			}
			lane := bits.TrailingZeros32(idle) % maxLanes
			r.seated[lane], queue = queue[0], queue[1:]
			r.load(lane, &jobs[r.seated[lane]])
		}
		if idle == all {
			break
		}
		for r.busy[words] == 0 {
			words--
		}
		finished := advance(&r.set, &r.band[0], words, all&^idle)
		idle |= finished
		for ; finished != 0; finished &= finished - 1 {
			lane := bits.TrailingZeros32(finished) % maxLanes
			if !r.unload(g, lane, &jobs[r.seated[lane]]) {
				unsettled = append(unsettled, r.seated[lane])
			}
		}
	}
	r.set.releaseLetters()
	return unsettled
}

func (r *laneRunner) load(lane int, j *job) {
	lane &= maxLanes - 1
	r.busy[j.words]++
	s := &r.set
	s.column[lane], s.columns[lane] = 0, int32(len(j.columns))
	s.top[lane], s.goalBit[lane], s.limit[lane], s.foreign[lane] = j.top, j.goalBit, j.limit, 0
	s.rowLetters[lane], s.lastRow[lane] = padded(j.rows, &r.padded[lane][0])
	s.columnLetters[lane], s.lastColumn[lane] = padded(j.columns, &r.padded[lane][1])
}

// padded returns the first of the letters and the last offset for a vector load.
// If they are too few for one it copies them, and that offset is negative.
func padded(letters []byte, buffer *[laneBits]byte) (first *byte, last int32) {
	if len(letters) < laneBits {
		*buffer = filler
		copy(buffer[laneBits-len(letters):], letters)
		letters = buffer[laneBits-len(letters):]
	}
	return &letters[0], int32(len(letters) - laneBits)
}

// unload copies a finished lane's answer to its job, and reports whether that is certain.
func (r *laneRunner) unload(g goal, lane int, j *job) bool {
	lane &= maxLanes - 1
	r.busy[j.words]--
	j.edits, j.reached = r.set.score[lane], r.set.column[lane]
	if g == lastColumn && j.edits <= j.limit {
		j.edits, j.endBit = r.leastCell(lane, j)
	}
	if j.edits > j.limit {
		j.edits = exceeded
	} else if r.set.foreign[lane] != 0 {
		j.edits = undecided
	}
	return j.edits != undecided
}

// leastCell returns the score and the bit of the first of a lane's least cells.
// A diagonal outside the window has no matches, so it is never lower than all inside.
func (r *laneRunner) leastCell(lane int, j *job) (score, bit int32) {
	above := int(r.set.topScore[lane])
	least, at := above, 0
	for w := range int(j.words) {
		vp, vn := r.band[w].vp[lane], r.band[w].vn[lane]
		for falls := vn &^ (vn >> 1); falls != 0; falls &= falls - 1 {
			upTo := falls ^ (falls - 1)
			if cell := above + bits.OnesCount32(vp&upTo) - bits.OnesCount32(vn&upTo); cell < least {
				least, at = cell, w*laneBits+bits.Len32(upTo)
			}
		}
		above += bits.OnesCount32(vp) - bits.OnesCount32(vn)
	}
	return int32(least), int32(at)
}

// releaseLetters points every lane away from the caller's memory.
func (s *laneSet) releaseLetters() {
	for lane := range maxLanes {
		s.rowLetters[lane], s.lastRow[lane] = &filler[0], 0
		s.columnLetters[lane], s.lastColumn[lane] = &filler[0], 0
	}
}
