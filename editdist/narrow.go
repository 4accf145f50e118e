package editdist

import "math/bits"

// narrowDistance is Hyyrö's (2003) diagonal band in a single word, which slides
// down one row per column. It requires a limit below 64, and that b is longer
// than a by 0 to limit letters.
func narrowDistance(a, b []byte, limit int) int {
	gap := len(b) - len(a)
	goalBit := uint(limit-gap) / 2 % wordBits
	top := gap + int(goalBit)

	// peq is a ring: row i has bit i%64 while it is in the band.
	var peq [256]uint64
	entering := wordBits - 1 - top
	for i, letter := range a[:min(entering, len(a))] {
		peq[letter] |= 1 << (uint(i) % wordBits)
	}
	// The band starts above the matrix, where D[i][j] = j - i whatever matches.
	vp := ^uint64(0) << top
	vn := ^vp
	spare := limit - gap
	for _, letter := range b {
		if entering < len(a) {
			bit := uint64(1) << (uint(entering) % wordBits)
			if entering >= wordBits {
				peq[a[entering-wordBits]] &^= bit
			}
			peq[a[entering]] |= bit
		}
		entering++
		eq := bits.RotateLeft64(peq[letter], -entering)
		d0 := ((eq&vp + vp) ^ vp) | (eq | vn)
		notHP := (d0 | vp) &^ vn
		vp, vn = d0&vp|notHP&^(d0>>1), d0>>1&^notHP
		if spare -= int(^d0 >> goalBit & 1); spare < 0 {
			return exceeded
		}
	}
	return limit - spare
}

// narrowPlace is the same band for a clipped window of at most 64 diagonals.
// Inner gives the columns, and the first column is all zero.
func narrowPlace(w *Window) Place {
	width := w.Last - w.First + 1
	inBand := ^uint64(0) >> (wordBits - width)
	var peq [256]uint64
	for i := max(w.First, 0); i < min(w.Last, len(w.Outer)); i++ {
		peq[w.Outer[i]] |= 1 << (uint(i) % wordBits)
	}
	var vp, vn uint64
	top := 0
	for column, letter := range w.Inner {
		leaving, entering := w.First+column, w.Last+column
		if uint(entering) < uint(len(w.Outer)) {
			peq[w.Outer[entering]] |= 1 << (uint(entering) % wordBits)
		}
		eq := bits.RotateLeft64(peq[letter], -leaving)
		if uint(leaving) < uint(len(w.Outer)) {
			peq[w.Outer[leaving]] &^= 1 << (uint(leaving) % wordBits)
		}
		d0 := ((eq&vp + vp) ^ vp) | (eq | vn)
		notHP := (d0 | vp) &^ vn
		vp, vn = d0&vp|notHP&^(d0>>1), d0>>1&^notHP
		if top += int(^d0 & 1); column%8 == 7 && top-bits.OnesCount64(vn&inBand) > w.Limit {
			return nowhere
		}
	}
	best := Place{Edits: w.Limit + 1}
	for bit := range width {
		if top < best.Edits {
			best = Place{Edits: top, End: min(len(w.Inner)+w.First+bit, len(w.Outer))}
		}
		top += int(vp>>bit&1) - int(vn>>bit&1)
	}
	if best.Edits > w.Limit {
		return nowhere
	}
	return best
}
