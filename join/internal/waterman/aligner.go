package waterman

import (
	"bytes"
	"math"
	"math/bits"
	"slices"

	"seqjoin/editdist"
	"seqjoin/join/internal/offheap"
)

// An Alignment joins the letters of A from StartA up to EndA with those of B from StartB up to EndB.
type Alignment struct {
	Score                      int
	StartA, EndA, StartB, EndB int
	Identical, Columns         int   // the columns include gaps
	Gaps                       []Gap // from the last to the first; the Aligner reuses them
}

// A Gap is a run of columns in which one of the two proteins has no letters.
type Gap struct {
	InB     bool
	Letters int
	Before  int // the number of columns that follow it
}

// An Aligner finds best local alignments, for one goroutine.
type Aligner struct {
	unit   *unit
	narrow matrix[int16]
	wide   matrix[int32]

	down    []byte // the longer of the pair
	swapped bool   // that is B
	isWide  bool

	striped []byte
	profile []int8
	columns []byte
	gaps    []Gap
}

// NewAligner returns an Aligner that uses a kernel which the processor has.
func NewAligner(kernel editdist.Kernel) *Aligner {
	u := unitOf(kernel)
	return &Aligner{unit: u, narrow: matrix[int16]{fill: u.fill16, lanes: 2 * u.fillLanes}, wide: matrix[int32]{fill: u.fill32, lanes: u.fillLanes}}
}

// AlignerBytes returns the most memory that an Aligner holds for proteins of up to this length.
func AlignerBytes(length int) int {
	column := 4 * (length + 4*mostLanes)
	kept := min(max(keptBytes, (1+leastKept)*column), (1+length)*column)
	checkpoints := 2 * column * bits.Len(uint(length/(kept/column)))
	return ((1+codes)*length + 2*column + kept + checkpoints) / 4 * 5 // slices grow by up to a quarter
}

// Score returns the score of the best alignment of two proteins, and bounds on its ends:
// neither protein has a letter in it from there on.
func (al *Aligner) Score(a, b []byte) (score, endA, endB int) {
	if al.swapped = len(a) < len(b) || len(a) == len(b) && bytes.Compare(a, b) < 0; al.swapped {
		a, b = b, a
	}
	al.down = a
	highest := MostScore(b) + len(a) + mostLanes + len(b) + diagonalStep // that any cell can hold
	if al.isWide = al.narrow.fill == nil || highest > math.MaxInt16; al.isWide {
		score, endA, endB = scoreWith(al, &al.wide, b)
	} else {
		score, endA, endB = scoreWith(al, &al.narrow, b)
	}
	if al.swapped {
		return score, endB, endA
	}
	return score, endA, endB
}

func scoreWith[T cell](al *Aligner, m *matrix[T], across []byte) (score, endDown, endAcross int) {
	segments := max((len(al.down)+m.lanes-1)/m.lanes, 1)
	al.stripe(m.lanes, segments)
	column := (1 + segments) * m.lanes * offheap.SizeOf[T]()
	al.columns = resize(al.columns, column*(1+min(len(across), max(keptBytes/column-1, leastKept))))
	m.start(al.profile, across, segments, offheap.As[T](al.columns))
	m.advance(len(across))
	score, last, lane := m.best()
	return score, min((lane+1)*segments, len(al.down)), last + 1
}

// stripe makes the profile: the scores of each code with the rows, in the order of a column.
func (al *Aligner) stripe(lanes, segments int) {
	al.striped = resize(al.striped, roundUp(lanes*segments, al.unit.bytes))
	striped := al.striped
	fillWith(striped, padding)
	for lane, rest := 0, al.down; len(rest) > 0; lane++ {
		stretch, at := rest[:min(segments, len(rest))], lane
		for _, letter := range stretch {
			striped[at] = letter
			at += lanes
		}
		rest = rest[len(stretch):]
	}
	al.profile = resize(al.profile, codes*len(striped))
	al.unit.profile(al.profile, striped, steppedScores[:codes])
}

// Align is Score and Trace. Two copies that score nothing are still aligned from end to end.
func (al *Aligner) Align(a, b []byte) Alignment {
	copies := bytes.Equal(a, b)
	whole := Alignment{EndA: len(a), EndB: len(a), Identical: len(a), Columns: len(a)}
	if copies && !slices.ContainsFunc(a, prefersOthers) {
		whole.Score = MostScore(a)
		return whole
	}
	if score, _, _ := al.Score(a, b); score > 0 {
		return al.Trace()
	} else if copies {
		return whole
	}
	return Alignment{}
}

// prefersOthers tells whether a letter scores less with itself than with some other, as X does.
func prefersOthers(letter byte) bool { return Score(letter, letter) < int(mostByLetter[letter]) }

// Trace returns the alignment that Score has just found, if its score was above 0.
// It may be called once.
func (al *Aligner) Trace() (a Alignment) {
	if al.isWide {
		a = al.wide.trace(al.down, al.gaps)
	} else {
		a = al.narrow.trace(al.down, al.gaps)
	}
	al.gaps = a.Gaps
	if al.swapped {
		a.StartA, a.EndA, a.StartB, a.EndB = a.StartB, a.EndB, a.StartA, a.EndA
		for i := range a.Gaps {
			a.Gaps[i].InB = !a.Gaps[i].InB
		}
	}
	return a
}
