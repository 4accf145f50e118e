package editdist

import "iter"

// Window asks where Inner lies in Outer. A diagonal is an offset in Outer minus
// an offset in Inner; only letters on the diagonals First to Last can match.
// These may be negative, reach past the end, or span all of Outer.
type Window struct {
	Inner, Outer []byte
	First, Last  int
	Limit        int
}

// Place is the answer for a [Window].
type Place struct {
	Edits int // -1 when over the limit, and then End is 0
	End   int // exclusive, in Outer; at least 1
}

var nowhere = Place{Edits: exceeded}

// Places sets places[i] to the fewest edits that turn Inner into a substring of
// Outer within windows[i], and to the least end that has so few. An empty
// sequence has no place. It panics if places is shorter than windows.
//
// The cost goes with the window and with Inner, not with Outer.
func (v *Verifier) Places(windows []Window, places []Place) {
	places = places[:len(windows):len(places)]
	for i := range places {
		places[i] = nowhere
	}
	if v.vector == nil {
		for i := range windows {
			v.portablePlace(&windows[i], &places[i])
		}
		return
	}
	for len(windows) > 0 {
		n := min(len(windows), maxBatch)
		v.vectorPlaces(windows[:n], places[:n])
		windows, places = windows[n:], places[n:]
	}
}

// improve keeps the better of two places.
func (p *Place) improve(other Place) {
	if uint(other.Edits) < uint(p.Edits) || other.Edits == p.Edits && other.End < p.End {
		*p = other
	}
}

// pieceDiagonals is the width to which a window is cut: enough that the overlaps
// cost little, and few enough that the band of all lanes fits the first cache.
const pieceDiagonals = 1024

// pieces cuts a clipped window into overlapping spans. An alignment within the
// limit touches at most Limit+1 diagonals, so some piece holds it whole.
func (w *Window) pieces() iter.Seq[span] {
	return func(yield func(span) bool) {
		width := max(pieceDiagonals, 4*min(w.Limit, maxWords*laneBits/4), 2*w.Limit)
		first := w.First
		for ; w.Last-first >= width; first += width - w.Limit {
			if !yield(span{first, first + width - 1}) {
				return
			}
		}
		yield(span{first, w.Last})
	}
}

func (v *Verifier) portablePlace(window *Window, place *Place) {
	w, ok := window.clipped()
	if !ok {
		return
	}
	for piece := range w.pieces() {
		place.improve(v.scalar.place(&Window{w.Inner, w.Outer, piece.low, piece.high, w.Limit}, v.Equality))
	}
}

// vectorPlaces makes Inner the columns, so that the band slides down Outer.
func (v *Verifier) vectorPlaces(windows []Window, places []Place) {
	s := &v.vector.scheduler
	for _, i := range v.vector.windows(windows, v.Equality) {
		w, ok := windows[i].clipped()
		if !ok {
			continue
		}
		for piece := range w.pieces() {
			width := piece.high - piece.low + 1
			if width > maxWords*laneBits {
				v.portablePlace(&w, &places[i])
				break
			}
			if len(s.jobs) == maxBatch {
				v.finishPlaces(places)
			}
			j := s.add(false)
			j.rows, j.columns, j.index = w.Outer, w.Inner, i
			j.top, j.goalBit, j.limit, j.words = int32(-piece.low), int32(width), int32(w.Limit), uint16((width-1)/laneBits+1)
		}
	}
	v.finishPlaces(places)
}

func (v *Verifier) finishPlaces(places []Place) {
	s := &v.vector.scheduler
	s.run(s.jobs, lastColumn, v.Equality)
	for i := range s.jobs {
		j := &s.jobs[i]
		switch first := int(-j.top); j.edits {
		case exceeded:
		case undecided:
			v.portablePlace(&Window{j.columns, j.rows, first, first + int(j.goalBit) - 1, int(j.limit)}, &places[j.index])
		default:
			places[j.index].improve(Place{Edits: int(j.edits), End: min(len(j.columns)+first+int(j.endBit), len(j.rows))})
		}
	}
	clear(s.jobs)
	s.jobs = s.jobs[:0]
}

// clipped returns the window without the diagonals that no alignment within the
// limit needs, and reports whether any is left.
func (w *Window) clipped() (Window, bool) {
	inner, outer := len(w.Inner), len(w.Outer)
	limit := max(min(w.Limit, inner), -1)
	first, last := max(w.First, -limit, 1-inner), min(w.Last, outer-inner+limit, outer-1)
	return Window{w.Inner, w.Outer, first, last, limit}, limit >= 0 && first <= last && inner > 0 && outer > 0
}
