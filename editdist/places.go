package editdist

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
	for i := range windows {
		places[i] = nowhere
		if w, ok := windows[i].clipped(); ok {
			places[i] = v.scalar.sweep.place(&w, v.Equality)
		}
	}
}

// clipped returns the window without the diagonals that no alignment within the
// limit needs, and reports whether any is left.
func (w *Window) clipped() (Window, bool) {
	inner, outer := len(w.Inner), len(w.Outer)
	limit := max(min(w.Limit, inner), -1)
	first, last := max(w.First, -limit, 1-inner), min(w.Last, outer-inner+limit, outer-1)
	return Window{w.Inner, w.Outer, first, last, limit}, limit >= 0 && first <= last && inner > 0 && outer > 0
}

// Start returns where a place that [Verifier.Places] found begins: inner is
// place.Edits from outer[start:place.End], which is not empty. Of several starts
// it takes the one that makes the lengths most alike, and then the earlier.
func (v *Verifier) Start(inner, outer []byte, place Place) (start int) {
	outer = outer[max(0, place.End-len(inner)-place.Edits):place.End]
	return place.End - v.scalar.sweep.suffixLength(inner, outer, place.Edits, v.Equality)
}
