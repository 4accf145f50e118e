package editdist

import (
	"cmp"
	"math/bits"
	"slices"
)

// A cohort is a job for each lane, all with the same sequence A, which gives the
// columns. Every lane then asks for the same letter at a column, so its matches
// are one load from a table, and a cell costs half of what it does in lanes.go.
// The lanes also share their band: blocks of rows (Myers 1999), on the diagonals
// from which some lane can still reach its goal (Ukkonen 1985). That band
// narrows as edits are spent.
//
// Each lane's rows are moved down so that the middles of the bands coincide.
// Above a lane's first row, D[i][j] = j - i, whatever the letters. In this file
// rows count from the top of the first block, and a diagonal is row minus column.
const (
	blockRows = laneBits - 1 // the top bit takes the carry

	// A block is these vectors. They are as wide as the unit, so that more blocks fit the cache.
	blockVP      = 0
	blockVN      = 1
	blockMatches = 2 // one for each of the bytes '@' to '_'
	blockVectors = blockMatches + 32

	// In a narrower band, the rows that whole blocks add cost what the table saves.
	minCohortWords = 3
	// maxCohortWords keeps the blocks within about half a megabyte.
	maxCohortWords = 128
)

// farAway is beyond any diagonal of a cohort.
const farAway = 1 << 30

// cohortSet is the state of each lane; its layout is repeated in gen. Of the
// laneSet it uses the rows, limit and foreign, top for how far the rows are moved
// down, and topScore for the score above the first block.
type cohortSet struct {
	laneSet
	goal        [maxLanes]int32 // diagonal of the far corner
	low, high   [maxLanes]int32 // diagonals from which it may still be reached; crossed once it cannot
	bottomScore [maxLanes]int32 // below the last block
	reached     [maxLanes]int32 // as in job
}

// blockFuncs is the assembly for cohorts.
type blockFuncs struct {
	// add starts a block at the bottom, at the given row, and drop ends the one at the top.
	add  func(l *cohortSet, block *uint32, row int32)
	drop func(l *cohortSet, block *uint32)
	// advance takes the blocks through columns. After that, done counts all columns so far, and
	// the first block's top is on diagonal above. It returns the band that some
	// lane still needs, the set of lanes that need none, and the union of the bits of each letter ^ '@'.
	advance func(l *cohortSet, first *uint32, blocks int, columns []byte, done, above int32) (low, high int32, lost uint32, seen byte)
}

// cohort runs one cohort after another.
type cohort struct {
	set    cohortSet
	unit   vectorUnit
	padded [maxLanes][laneBits]byte

	// Of the blocks, those from first up to end are in the band; memory starts with block base.
	memory           []uint32
	base, first, end int

	// Of the recent jobs that were wide enough, the columns that they had and that they needed.
	had, needed int64
}

// learn notes how long jobs lasted, wherever they ran.
func (c *cohort) learn(jobs []job) {
	c.had, c.needed = c.had/2, c.needed/2
	for i := range jobs {
		if j := &jobs[i]; j.fitsCohort() {
			c.had, c.needed = c.had+int64(len(j.columns)), c.needed+int64(min(int(j.reached), len(j.columns)))
		}
	}
}

// runCohorts answers the jobs that can form cohorts, or leaves them to the
// portable kernel, and returns the rest of the queue in its memory.
func (c *cohort) runCohorts(jobs []job, queue []uint16) (rest []uint16) {
	// A cohort lasts as long as its last job, so it loses where many are rejected early.
	if 3*c.needed < 2*c.had {
		return queue
	}
	// With fewer, the idle lanes cost what a cohort saves.
	fewest := c.unit.lanes * 3 / 4
	rest = queue[:0]
	for len(queue) > 0 {
		n := 1
		for n < len(queue) && jobs[queue[0]].canJoin(&jobs[queue[n]]) {
			n++
		}
		group := queue[:n]
		queue = queue[n:]
		if n >= fewest {
			slices.SortFunc(group, func(x, y uint16) int { return cmp.Compare(jobs[y].limit, jobs[x].limit) })
		}
		for len(group) >= fewest {
			n = min(len(group), c.unit.lanes)
			rest = c.run(jobs, group[:n], rest)
			group = group[n:]
		}
		rest = append(rest, group...)
	}
	return rest
}

func (j *job) fitsCohort() bool { return j.words >= minCohortWords && j.words <= maxCohortWords }

func (j *job) canJoin(other *job) bool {
	a, _ := j.pair()
	otherA, _ := other.pair()
	return j.fitsCohort() && other.fitsCohort() && &a[0] == &otherA[0] && len(a) == len(otherA)
}

// run appends to rest the jobs that it gives up.
func (c *cohort) run(jobs []job, indexes, rest []uint16) []uint16 {
	columns, _ := jobs[indexes[0]].pair()
	band, lastRow := c.seat(jobs, indexes, len(columns))
	column, foreign := 0, false
	for worthwhile := true; worthwhile; {
		c.cover(column+band.low, min(column+band.high+1, lastRow))
		// Go on until the band has to take another block, or can drop one.
		next := min(len(columns), (c.first+1)*blockRows-band.low)
		if c.end*blockRows < lastRow {
			next = min(next, c.end*blockRows-band.high)
		}
		low, high, lost, seen := c.unit.blocks.advance(&c.set, &c.block(c.first)[0], c.end-c.first, columns[column:next], int32(next), int32(c.first*blockRows-next))
		column, band, foreign = next, span{int(low), int(high)}, foreign || seen > '_'^'@'
		// What is left here costs about two fifths of the same columns in a lane each, so a few jobs had better start over there.
		left, live := len(columns)-column, c.unit.lanes-bits.OnesCount32(lost)
		worthwhile = left > 0 && live > 0 && 2*left*c.unit.lanes <= 5*len(columns)*live
	}
	for lane, i := range indexes {
		j := &jobs[i]
		j.reached = c.set.reached[lane]
		if c.set.low[lane] > c.set.high[lane] {
			j.edits = exceeded
		} else if column < len(columns) {
			rest = append(rest, i)
		} else if edits := c.score(lane, column); edits > j.limit {
			j.edits = exceeded
		} else if !foreign && c.set.foreign[lane] == 0 {
			j.edits = edits
		}
	}
	c.set.releaseLetters()
	return rest
}

// seat gives each job a lane. It returns the band, and the lowest row of any goal.
func (c *cohort) seat(jobs []job, indexes []uint16, columns int) (band span, lastRow int) {
	s, longest := &c.set, 0
	s.releaseLetters()
	for lane := len(indexes); lane < c.unit.lanes; lane++ {
		s.goal[lane], s.low[lane], s.high[lane] = 0, farAway, -farAway
	}
	for _, i := range indexes {
		_, rows := jobs[i].pair()
		longest = max(longest, len(rows))
	}
	band = span{farAway, -farAway}
	for lane, i := range indexes {
		_, rows := jobs[i].pair()
		gap, limit, moved := len(rows)-columns, int(jobs[i].limit), (longest-len(rows))/2
		low, high := moved+(gap-limit+1)>>1, moved+(gap+limit)>>1
		band, lastRow = span{min(band.low, low), max(band.high, high)}, max(lastRow, moved+len(rows))
		s.rowLetters[lane], s.lastRow[lane] = padded(rows, &c.padded[lane])
		s.goal[lane], s.low[lane], s.high[lane], s.limit[lane] = int32(moved+gap), int32(low), int32(high), int32(limit)
		s.top[lane], s.topScore[lane], s.bottomScore[lane], s.foreign[lane] = int32(moved), int32(moved), int32(moved), 0
	}
	// The band's blocks move to the front when they reach the end: with this much room, seldom.
	if size := (2*(band.high-band.low)/blockRows + 8) * blockVectors * c.unit.lanes; len(c.memory) < size {
		c.memory = make([]uint32, 1<<bits.Len(uint(size)))
	}
	c.base, c.first, c.end = 0, 0, 0
	return band, lastRow
}

func (c *cohort) block(i int) []uint32 { return c.memory[(i-c.base)*blockVectors*c.unit.lanes:] }

// cover moves the blocks down so that they hold just the rows from one up to another.
func (c *cohort) cover(from, to int) {
	for ; (c.first+1)*blockRows <= from; c.first++ {
		c.unit.blocks.drop(&c.set, &c.block(c.first)[0])
	}
	for ; c.end*blockRows < to; c.end++ {
		if len(c.block(c.end)) < blockVectors*c.unit.lanes {
			copy(c.memory, c.block(c.first))
			c.base = c.first
		}
		c.unit.blocks.add(&c.set, &c.block(c.end)[0], int32(c.end*blockRows))
	}
}

// score returns that of a lane's far corner, after the last column.
func (c *cohort) score(lane, columns int) int32 {
	score, row := c.set.topScore[lane], columns+int(c.set.goal[lane])
	for i := c.first; i*blockRows < row; i++ {
		block, rows := c.block(i)[lane:], uint32(1)<<min(row-i*blockRows, blockRows)-1
		score += int32(bits.OnesCount32(block[blockVP*c.unit.lanes]&rows) - bits.OnesCount32(block[blockVN*c.unit.lanes]&rows))
	}
	return score
}
