package index

import (
	"math"
	"math/bits"
	"slices"
)

// A locator holds a worker's matches, and turns them into bands.
type locator struct {
	matches   []match
	diagonals []int32 // of the matches of the rows to locate, one row's after another's
	ends      []int32 // of each row's diagonals
	bins      []int32
	bandRows  []uint32
	bands     []Diagonals
}

// findBands counts the listed matches by row, and then looks at the diagonals of
// the rows that have enough.
func (s *section) findBands(l *locator, t *rowCounts) {
	sure := t.found // these rows need no match at all
	count(t, l.matches, matchRowShift)
	short, total := t.reached[:0], int32(0)
	l.ends = l.ends[:0]
	for i, row := range t.reached[:t.found] {
		if i < sure || s.nearlyFills(row) {
			s.addWhole(l, row)
			continue
		}
		short, l.ends = append(short, row), append(l.ends, total)
		total += t.cells[row][inAll] - t.cells[row][lacking]
	}
	if len(short) == 0 {
		forget(t, l.matches, matchRowShift)
		return
	}
	l.diagonals = slices.Grow(l.diagonals[:0], int(total))[:total]
	l.dealOut(short, t.cells)
	start := int32(0)
	for i, row := range short {
		s.addRuns(l, row, l.diagonals[start:l.ends[i]], t.cells[row][inAll]-t.granted)
		start = l.ends[i]
	}
}

// nearlyFills tells that a row has so few places in the section that its matches
// could narrow them by little: by half a word of the verifier's band, or by a third.
func (s *section) nearlyFills(row uint32) bool {
	const fewDiagonals = 16
	return s.to-s.from-s.sizes[row].length() <= max(fewDiagonals, s.sizes[row].edits())
}

// dealOut gives each of the rows its diagonals, moving its entry of ends from their
// start to their end, and forgets all counts. Meanwhile the cells of these rows
// are marked with their places, above any count.
func (l *locator) dealOut(rows []uint32, cells []cell) {
	const marked = never + 1
	for i, row := range rows {
		cells[row][lacking] = marked + int32(i)
	}
	for _, m := range l.matches {
		if c := &cells[m.row()]; c[lacking] < marked {
			c[lacking] = c[inAll]
		} else {
			end := &l.ends[c[lacking]-marked]
			l.diagonals[*end] = m.diagonal()
			*end++
		}
	}
	for _, row := range rows {
		cells[row][lacking] = cells[row][inAll]
	}
}

// addRuns adds a band around each run of enough matches on near diagonals. It
// counts them in bins, which is cheaper than sorting.
func (s *section) addRuns(l *locator, row uint32, diagonals []int32, needed int32) {
	const leastBinBits, binsPerSlack = 3, 4 // finer bins would save the verifier nothing
	// The listed diagonals of one alignment are no further apart than this.
	slack := s.sizes[row].edits() + 1<<s.filter.coarseness() - 1
	first, last := int(slices.Min(diagonals)), int(slices.Max(diagonals))
	if last-first <= slack {
		s.addBand(l, row, first-slack, last+slack)
		return
	}
	binBits := max(bits.Len(uint(slack/binsPerSlack)), leastBinBits)
	bins, reach := (last-first)>>binBits+1, slack>>binBits+2
	l.bins = slices.Grow(l.bins[:0], bins+reach)[:bins+reach]
	clear(l.bins)
	for _, diagonal := range diagonals {
		l.bins[(int(diagonal)-first)>>binBits]++
	}
	var inReach int32
	for _, n := range l.bins[:reach] {
		inReach += n
	}
	for bin, n := range l.bins[:bins] {
		if inReach >= needed && n > 0 { // an alignment's least match may be in this bin
			start := first + bin<<binBits
			s.addBand(l, row, start-slack, start+1<<binBits-1+slack)
		}
		inReach += l.bins[bin+reach] - n
	}
}

func (s *section) addWhole(l *locator, row uint32) { s.addBand(l, row, math.MinInt32, math.MaxInt32) }

// addBand adds those of the diagonals on which the row fits into the section, and
// joins them to the band before if the two meet.
func (s *section) addBand(l *locator, row uint32, first, last int) {
	length, edits := s.sizes[row].length(), s.sizes[row].edits()
	band := Diagonals{int32(max(first, s.from-edits)), int32(min(last, s.to-length+edits))}
	switch n := len(l.bands) - 1; {
	case band.First > band.Last:
	case n >= 0 && l.bandRows[n] == row && band.First <= l.bands[n].Last+1:
		l.bands[n].Last = band.Last
	default:
		l.bandRows, l.bands = append(l.bandRows, row), append(l.bands, band)
	}
}
