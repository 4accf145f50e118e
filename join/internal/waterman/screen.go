package waterman

import "seqjoin/editdist"

// Nearly all pairs of a complete search are unrelated, and need only be proved so. A Screen
// holds one protein, the probe, against a vector's worth of others, one to each byte (the layout
// of Rognes's SWIPE), and takes several of their letters at a time through all of the probe.
//
// It computes a bound on the score, in five instructions a vector where the score takes nine:
//
//   - Cells hold their score plus their row and column (see diagonalStep), counted from the corner
//     of a small tile. A gap then keeps its value as it goes on.
//   - One gap may skip letters of both proteins, so one vector stands for gaps in either.
//   - Zero is not enforced in each cell, but once for a strip of rows, by a gap that enters it high
//     enough to leave every cell at 0 or more.
//   - Nor is each cell held against the best. The gap that leaves the strip is, and that is at most
//     a gap's cost below any of its cells.
//
// A byte can wrap around, but only after the best has passed the score that is asked for.

// These mirror gen/screen.go.
const (
	tileRows, stripRows = 32, 4
	tileZero            = 16 // what a score of 0 is in a tile's corner, so that no cell falls below 0
)

const (
	// mostScreened leaves room in a byte for tileZero, tileRows and one more step. A higher score is screened as this.
	mostScreened = 190
	// LongestProbe keeps the edges within a megabyte.
	LongestProbe = 8192
	// Letters are turned into columns in stretches that are a multiple of 16 and of every unit's screenColumns.
	stretchLetters = 224
)

// A Screen tells which proteins may reach a score with a probe. It serves one goroutine.
type Screen struct {
	kernel editdist.Kernel
	unit   *unit

	probe []uint16   // where each letter's scores are in the profile; padded to whole strips
	rows  []scoreRow // of the letters that it has

	edges     []byte // for each letter of the probe, the last cell of its row and the gap that leaves it
	firstEdge []byte // of a tile, before the first column
	stretches []byte // of each protein
	columns   []byte // the same, turned
	profile   []int8 // of some columns: for the padding, and then for each of rows
}

// NewScreen returns a Screen, or nil if the kernel has none that beats an Aligner.
func NewScreen(kernel editdist.Kernel) *Screen {
	u := unitOf(kernel)
	if u.screen == nil {
		return nil
	}
	s := &Screen{kernel: kernel, unit: u, firstEdge: make([]byte, tileRows*2*u.bytes), profile: resize([]int8{}, (1+codes)*u.screenColumns*u.bytes)}
	s.stretches, s.columns = resize(s.stretches, stretchLetters*u.bytes), resize(s.columns, stretchLetters*u.bytes)
	fillWith(s.profile[:s.rowBytes()], worstScore+diagonalStep)
	for row := range tileRows {
		fillWith(s.firstEdge[2*row*u.bytes:][:u.bytes], byte(tileZero+row-1))
	}
	return s
}

func (s *Screen) rowBytes() int { return s.unit.screenColumns * s.unit.bytes }

// ScreenBytes returns the most memory that a Screen holds for proteins of up to this length.
func ScreenBytes(length int) int { return min(length, LongestProbe)*2*mostLanes/4*5 + 64<<10 }

// LikelyScreened tells whether a Screen mostly drops a protein of this score, when asked for least.
func LikelyScreened(score, least int) bool {
	const slack = 40 // the bound gains a strip at each end, and a little on each gap
	return score < min(least, mostScreened)-slack
}

// Lanes returns how many proteins one call of Passing takes.
func (s *Screen) Lanes() int { return s.unit.bytes }

// SetProbe sets the protein that others are held against. It has 1 to LongestProbe letters.
func (s *Screen) SetProbe(letters []byte) {
	var places [len(scoreRow{})]uint16
	s.probe, s.rows = resize(s.probe, roundUp(len(letters), stripRows)), s.rows[:0]
	clear(s.probe[len(letters):])
	for i, letter := range letters {
		c := code(letter)
		if places[c] == 0 {
			s.rows = append(s.rows, steppedScores[c])
			places[c] = uint16(len(s.rows) * s.rowBytes())
		}
		s.probe[i] = places[c]
	}
	s.edges = resize(s.edges, len(s.probe)*2*s.unit.bytes)
}

// Passing returns a bit for each protein, which is 0 only if it scores below least with the probe.
// It takes as long as if all were as long as the longest.
func (s *Screen) Passing(proteins [][]byte, least int) (passing uint64) {
	lanes, width, longest := s.unit.bytes, s.unit.screenColumns, 0
	for _, letters := range proteins {
		longest = max(longest, len(letters))
	}
	for at := 0; at < len(s.edges); {
		at += copy(s.edges[at:], s.firstEdge)
	}
	var best [mostLanes]byte
	for start := 0; start < longest; start += stretchLetters {
		n := roundUp(min(longest-start, stretchLetters), width)
		s.turn(proteins, start, n)
		for column := 0; column < n; column += width {
			s.unit.profile(s.profile[s.rowBytes():], s.columns[column*lanes:][:width*lanes], s.rows)
			s.unit.screen(s.edges, s.probe, s.profile, &best)
		}
	}
	for i := range proteins {
		if int(best[i]) >= min(least, mostScreened)-gapOpen-(width-1)-(stripRows-1) {
			passing |= 1 << i
		}
	}
	return passing
}

// turn writes n letters of each protein, from start on, as columns.
func (s *Screen) turn(proteins [][]byte, start, n int) {
	for i, letters := range proteins {
		stretch := s.stretches[i*stretchLetters:][:n]
		copy(stretch[copy(stretch, letters[min(start, len(letters)):]):], paddings[:])
	}
	for lane := 0; lane < len(proteins); lane += 16 {
		for column := 0; column < n; column += 16 {
			Transpose(s.kernel, s.columns[column*s.unit.bytes+lane:], s.unit.bytes, s.stretches[lane*stretchLetters+column:], stretchLetters)
		}
	}
}

var paddings = func() (letters [stretchLetters]byte) {
	fillWith(letters[:], padding)
	return letters
}()
