package editdist

// maxScreenedLimit is the highest limit at which 16 letters refute most unrelated pairs.
const maxScreenedLimit = 5

// refuted reports whether more than limit of 16 sampled letters of a match on no
// diagonal of the band; each such letter costs an edit. It requires that b is
// longer than a by 0 to limit letters.
func refuted(a, b []byte, limit int) bool {
	gap := len(b) - len(a)
	reach := (limit - gap) >> 1
	return unmatched(a, b, span{-reach, gap + reach}) > limit
}

// refuted is the same test for a clipped window.
func (w *Window) refuted() bool {
	return unmatched(w.Inner, w.Outer, span{w.First, w.Last}) > w.Limit
}

// unmatched counts how many of up to 16 letters of a match b on none of the diagonals.
func unmatched(a, b []byte, diagonals span) int {
	const (
		ones = 0x0101010101010101
		low7 = 0x7f * ones
	)
	// Sample the two ends of the stretch whose diagonals all lie inside b.
	head, tail := max(-diagonals.low, 0), min(len(a), len(b)-diagonals.high)-8
	if tail < head {
		return 0
	}
	first, last := load64(a, head), load64(a, tail)
	unmatchedFirst, unmatchedLast := ^uint64(0), ^uint64(0)
	for d := diagonals.low; d <= diagonals.high; d++ {
		// The sum sets the high bit of each byte that differs in its low seven.
		unmatchedFirst &= (first^load64(b, head+d))&low7 + low7
		unmatchedLast &= (last^load64(b, tail+d))&low7 + low7
	}
	if tail-head < 8 {
		unmatchedFirst &= 1<<(8*uint(tail-head)) - 1 // count the overlap once
	}
	counts := unmatchedFirst>>7&ones + unmatchedLast>>7&ones
	return int(counts * ones >> 56)
}
