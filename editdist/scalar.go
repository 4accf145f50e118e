package editdist

import "math"

// firstSweepLimit is the band that a sweep tries before any wider one. A sweep
// that fails stops early, so guessing low costs little.
const firstSweepLimit = 4096

// wavefrontCost times the square of its limit is what a wavefront costs, in the
// word operations that the bit-parallel methods spend on a pair they reject halfway.
const wavefrontCost = 2

// scalar is the portable kernel: one pair at a time, by the cheapest of its methods.
type scalar struct {
	sweep     sweep
	wavefront wavefront
}

func (s *scalar) distance(a, b []byte, limit int, eq *Equality) int {
	if len(a) > len(b) {
		a, b = b, a
	}
	gap := len(b) - len(a)
	if gap > limit {
		return exceeded
	}
	if len(a) == 0 {
		return gap
	}
	limit = min(limit, len(b))

	if limit < wordBits && eq == nil {
		if limit*limit*wavefrontCost > len(a) {
			return narrowDistance(a, b, limit)
		}
		return s.wavefront.distance(a, b, limit, eq)
	}
	trial := affordableEdits(len(a), limit)
	if trial >= limit {
		return s.wavefront.distance(a, b, limit, eq)
	}
	// A wavefront that may not settle the pair gets a fraction of a sweep's time.
	if trial /= 4; trial >= max(gap, wordBits) {
		if edits := s.wavefront.distance(a, b, trial, eq); edits != exceeded {
			return edits
		}
	}
	for bound := gap + firstSweepLimit; bound < limit/2; bound *= 4 {
		if edits := s.sweep.distance(a, b, bound, eq); edits != exceeded {
			return edits
		}
	}
	return s.sweep.distance(a, b, limit, eq)
}

// place requires a clipped window.
func (s *scalar) place(w *Window, eq *Equality) Place {
	switch {
	case eq != nil || w.Last-w.First >= wordBits:
		return s.sweep.place(w, eq)
	case w.Limit <= maxScreenedLimit && w.refuted():
		return nowhere
	default:
		return narrowPlace(w)
	}
}

// affordableEdits returns how many edits a wavefront, whose cost is their
// square, explores in the time that a sweep of the given rows takes.
func affordableEdits(rows, limit int) int {
	return int(math.Sqrt(float64(rows/wordBits+1) * float64(limit+wordBits) / wavefrontCost))
}

func abs(x int) int { return max(x, -x) }
