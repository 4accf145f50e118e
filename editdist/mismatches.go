package editdist

// Mismatches sets edits[i] to the number of positions at which the sequences of
// pairs[i] differ (their Hamming distance), or to -1 when that exceeds the
// pair's Limit or their lengths differ. It panics if edits is shorter than pairs.
func (v *Verifier) Mismatches(pairs []Pair, edits []int) {
	edits = edits[:len(pairs):len(edits)]
	if v.vector == nil {
		for i := range pairs {
			edits[i] = v.Equality.mismatches(pairs[i].A, pairs[i].B, pairs[i].Limit)
		}
		return
	}
	for len(pairs) > 0 {
		n := min(len(pairs), maxBatch)
		for _, i := range v.vector.mismatches(pairs[:n], edits, v.Equality) {
			edits[i] = v.Equality.mismatches(pairs[i].A, pairs[i].B, pairs[i].Limit)
		}
		pairs, edits = pairs[n:], edits[n:]
	}
}

func (e *Equality) mismatches(a, b []byte, limit int) int {
	if len(a) != len(b) {
		return exceeded
	}
	count := 0
	for i := e.commonPrefix(a, b); i < len(a) && count <= limit; count++ {
		i += 1 + e.commonPrefix(a[i+1:], b[i+1:])
	}
	if count > limit {
		return exceeded
	}
	return count
}
