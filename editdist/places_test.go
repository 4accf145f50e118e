package editdist

import (
	"math"
	"slices"
	"testing"
)

// plainPlace is the textbook dynamic program on the window's diagonals, with
// Outer set between letters that equal nothing.
func plainPlace(eq *Equality, w Window) Place {
	first, last := max(w.First, 1-len(w.Inner)), min(w.Last, len(w.Outer)-1)
	if len(w.Inner) == 0 || len(w.Outer) == 0 || first > last {
		return nowhere
	}
	row := make([]int, last-first+1)
	for i, letter := range w.Inner {
		for d := range row {
			if j := i + first + d; j < 0 || j >= len(w.Outer) || !eq.Equal(letter, w.Outer[j]) {
				row[d]++
			}
			if d > 0 {
				row[d] = min(row[d], row[d-1]+1)
			}
			if d+1 < len(row) {
				row[d] = min(row[d], row[d+1]+1)
			}
		}
	}
	edits := slices.Min(row)
	return Place{Edits: edits, End: min(len(w.Inner)+first+slices.Index(row, edits), len(w.Outer))}
}

// placeCases are windows with their expected answers.
type placeCases struct {
	eq      *Equality
	windows []Window
	want    []Place
}

// add tries a window at the limits around its edits, and at any others given.
func (c *placeCases) add(w Window, limits ...int) {
	place := plainPlace(c.eq, w)
	for _, w.Limit = range append(limits, place.Edits-1, place.Edits, place.Edits+1) {
		c.windows = append(c.windows, w)
		if place.Edits > w.Limit {
			c.want = append(c.want, nowhere)
		} else {
			c.want = append(c.want, place)
		}
	}
}

// check runs every kernel over the cases, once for each batch size.
func (c *placeCases) check(t *testing.T, batchSizes ...int) {
	t.Helper()
	for _, kernel := range Kernels() {
		v := NewVerifier(kernel)
		v.Equality = c.eq
		for _, size := range append(batchSizes, len(c.windows)) {
			got := slices.Repeat([]Place{{Edits: math.MinInt}}, len(c.windows))
			for start := 0; start < len(c.windows); start += size {
				v.Places(c.windows[start:min(start+size, len(c.windows))], got[start:])
			}
			for i, w := range c.windows {
				if got[i] != c.want[i] {
					t.Fatalf("%s, batches of %d, window %d: got %v, want %v on diagonals %d to %d at limit %d\nInner (%d) %.200q\nOuter (%d) %.200q",
						kernel, size, i, got[i], c.want[i], w.First, w.Last, w.Limit, len(w.Inner), w.Inner, len(w.Outer), w.Outer)
				}
			}
		}
	}
}

// window plants a relative of Inner in Outer, and looks near it or anywhere.
func (s source) window(length int) Window {
	inner, relative := s.relatives(length)
	flank := func() []byte { return s.sequence(s.IntN(3) * s.IntN(60)) }
	before := flank()
	w := Window{Inner: inner, Outer: slices.Concat(before, relative, flank())}
	switch reach := 1 + s.IntN([]int{4, 20, 100}[s.IntN(3)]); s.IntN(6) {
	case 0:
		w.First, w.Last = math.MinInt, math.MaxInt
	case 1:
		w.First = s.IntN(len(w.Outer)+len(inner)+4) - len(inner) - 2
		w.Last = w.First + reach - 2
	default:
		w.First, w.Last = len(before)-s.IntN(reach), len(before)+s.IntN(reach)
	}
	return w
}

func TestPlacesMatchPlainPlaces(t *testing.T) {
	var c placeCases
	for seed := range rounds(5000) {
		s := newSource(uint64(seed), alphabets[seed%len(alphabets)])
		w := s.window(s.IntN([]int{6, 20, 40, 100, 300}[seed%5]))
		c.add(w, 0, s.IntN(8), math.MaxInt, math.MinInt)
	}
	c.check(t, 1, 37)
}

// checkStart compares Start with a trial of every start, and the place with a trial of every substring.
func checkStart(t *testing.T, v *Verifier, inner, outer []byte) {
	t.Helper()
	var place [1]Place
	v.Places([]Window{{inner, outer, math.MinInt, math.MaxInt, math.MaxInt}}, place[:])
	best, bestStart := Place{Edits: math.MaxInt}, 0
	for end := 1; end <= len(outer); end++ {
		for start := range end {
			edits := plainDistanceUnder(v.Equality, inner, outer[start:end])
			nearer := abs(end-start-len(inner)) < abs(end-bestStart-len(inner))
			if edits < best.Edits || best == (Place{edits, end}) && nearer {
				best, bestStart = Place{edits, end}, start
			}
		}
	}
	if start := v.Start(inner, outer, best); place[0] != best || start != bestStart {
		t.Fatalf("%q in %q: got %v from %d, want %v from %d", inner, outer, place[0], start, best, bestStart)
	}
}

func TestStartNamesTheNearestSubstring(t *testing.T) {
	v := NewVerifier(Portable)
	for seed := range rounds(1500) {
		s := newSource(uint64(seed), alphabets[seed%4])
		length := s.IntN(14)
		if seed%100 == 0 {
			length = 70
		}
		inner, relative := s.relatives(length)
		if outer := slices.Concat(s.sequence(s.IntN(5)), relative, s.sequence(s.IntN(5))); len(inner) > 0 && len(outer) > 0 {
			checkStart(t, v, inner, outer)
		}
	}
}

// Each copy is planted across a seam between pieces, with gaps that need its overlap.
func TestPlacesInWideWindows(t *testing.T) {
	s := newSource(10, protein)
	var c placeCases
	for offset := pieceDiagonals - 24; offset < pieceDiagonals+8; offset++ {
		inner := s.sequence(70)
		outer := slices.Concat(s.sequence(offset), inner[:35], s.sequence(6), inner[35:], s.sequence(s.IntN(2000)))
		c.add(Window{Inner: inner, Outer: outer, First: 0, Last: math.MaxInt}, 30)
	}
	inner := s.sequence(4200)
	c.add(Window{Inner: inner, Outer: s.sequence(6000), First: -4200, Last: 4300}, math.MaxInt)
	c.check(t, 1)
}

func TestPlacesFarIntoAGenome(t *testing.T) {
	skipLong(t)
	const letters, at = 1 << 24, 1<<24 - 1000
	s := newSource(11, dna)
	read, genome := s.sequence(150), slices.Repeat(s.sequence(1<<12), letters>>12)
	copy(genome[at:], read)
	genome[at+20] = 'N'
	c := placeCases{
		windows: []Window{{read, genome, math.MinInt, math.MaxInt, 2}, {read, genome, at - 4, at + 4, 4}},
		want:    slices.Repeat([]Place{{Edits: 1, End: at + len(read)}}, 2),
	}
	c.check(t)
}

func TestAbsurdDiagonalsHaveNoPlace(t *testing.T) {
	a := []byte(protein + protein)
	var c placeCases
	for _, first := range []int{math.MinInt, math.MinInt32, -1 << 20, 1 << 20, math.MaxInt32, math.MaxInt} {
		c.windows = append(c.windows, Window{a, a, first, first, 2}, Window{a, a, first, first + 1, 2})
	}
	c.want = slices.Repeat([]Place{nowhere}, len(c.windows))
	c.check(t)
}

// Repeats and long gaps are where the quick search can lose the path.
func TestStartOfLongPlaces(t *testing.T) {
	v := NewVerifier(Portable)
	for seed := range rounds(1000) {
		s := newSource(uint64(seed), alphabets[seed%4])
		repeat := s.mutate(slices.Repeat(s.sequence(1+s.IntN(60)), s.IntN(6)), 0.03, 0.3)
		inner := slices.Concat(s.sequence(s.IntN(2)*s.IntN(99)), repeat, s.sequence(1+s.IntN(99)))
		outer := slices.Concat(repeat, s.relative(inner), s.sequence(1))
		var place [1]Place
		v.Places([]Window{{inner, outer, math.MinInt, math.MaxInt, math.MaxInt}}, place[:])
		start := v.Start(inner, outer, place[0])
		if start >= place[0].End || plainDistance(inner, outer[start:place[0].End]) != place[0].Edits {
			t.Fatalf("%q in %q: %v does not start at %d", inner, outer, place[0], start)
		}
	}
}
