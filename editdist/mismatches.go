package editdist

// Mismatches sets edits[i] to the number of positions at which the sequences of
// pairs[i] differ (their Hamming distance), or to -1 when that exceeds the
// pair's Limit or their lengths differ. It panics if edits is shorter than pairs.
func (v *Verifier) Mismatches(pairs []Pair, edits []int) {
	for i := range pairs {
		p := &pairs[i]
		edits[i] = exceeded
		if len(p.A) == len(p.B) {
			edits[i] = v.Equality.mismatches(p.A, p.B, p.Limit)
		}
	}
}

func (e *Equality) mismatches(a, b []byte, limit int) int {
	count := 0
	for i := e.commonPrefix(a, b); i < len(a) && count <= limit; count++ {
		i += 1 + e.commonPrefix(a[i+1:], b[i+1:])
	}
	if count > limit {
		return exceeded
	}
	return count
}
