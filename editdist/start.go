package editdist

import (
	"math"
	"math/bits"
	"slices"
)

// maxLag is how many rows a diagonal may fall behind the best one before the
// quick search for a start drops it. Only a repeat lets one catch up from there.
const maxLag = 32

// Start returns where a place that [Verifier.Places] found begins: inner is
// place.Edits from outer[start:place.End], which is not empty. Of several starts
// it prefers the one that makes the lengths most alike, and then the earlier.
// Equal arguments give equal results.
//
// If the window cut off a better alignment, the substring may be nearer than that.
func (v *Verifier) Start(inner, outer []byte, place Place) (start int) {
	if start = place.End - len(inner); start >= 0 && v.Equality.mismatches(inner, outer[start:place.End], place.Edits) == place.Edits {
		return start
	}
	for _, lag := range []int{maxLag, math.MaxInt32} {
		if length := v.scalar.wavefront.suffixLength(inner, outer[:place.End], place.Edits, lag, v.Equality); length > 0 {
			return place.End - length
		}
	}
	return max(start, 0)
}

// suffixLength is diagonal transition from the ends of a and b. It returns the
// length of a suffix of b that is within the given edits of a, or 0 if it finds none.
func (w *wavefront) suffixLength(a, b []byte, edits, lag int, eq *Equality) (length int) {
	// One front, updated in place, has room for every diagonal and a margin.
	zero := edits + frontMargin
	w.rows = slices.Grow(w.rows[:0], 2*zero+1)
	rows := w.rows[:2*zero+1]
	low, high := 0, 0
	rows[zero] = int32(eq.commonSuffix(a, b))
	for range edits {
		rows[zero+low-1], rows[zero+high+1], rows[zero+high+2] = unreached, unreached, unreached
		low, high = max(low-1, -len(a)), min(high+1, len(b))
		before, best := int32(unreached), 0
		for diagonal := low; diagonal <= high; diagonal++ {
			here := rows[zero+diagonal]
			row := min(int(max(before, here+1, rows[zero+diagonal+1]+1)), len(a), len(b)-diagonal)
			if i, j := len(a)-row, len(b)-row-diagonal; i > 0 && j > 0 && eq.Equal(a[i-1], b[j-1]) {
				row += eq.commonSuffix(a[:i], b[:j])
			}
			before, rows[zero+diagonal], best = here, int32(row), max(best, row)
		}
		for int(rows[zero+low]) < best-lag {
			low++
		}
		for int(rows[zero+high]) < best-lag {
			high--
		}
	}
	for diagonal := low; diagonal <= high; diagonal++ {
		if int(rows[zero+diagonal]) == len(a) && (length == 0 || abs(diagonal) <= abs(length-len(a))) {
			length = len(a) + diagonal
		}
	}
	return length
}

func (e *Equality) commonSuffix(a, b []byte) int {
	length, i := min(len(a), len(b)), 0
	for ; e == nil && i+8 <= length; i += 8 {
		if differ := load64(a, len(a)-i-8) ^ load64(b, len(b)-i-8); differ != 0 {
			return i + bits.LeadingZeros64(differ)/8
		}
	}
	for i < length && e.Equal(a[len(a)-1-i], b[len(b)-1-i]) {
		i++
	}
	return i
}
