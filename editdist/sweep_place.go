package editdist

// place finds the best place in a clipped window. Inner gives the rows, and the
// first row is all zero, since an alignment may start anywhere.
func (s *sweep) place(w *Window, eq *Equality) Place {
	columns := len(w.Outer)
	s.first, s.left, s.right = max(w.First, 0), 0, 0
	s.deltas = append(s.deltas[:0], make([]byte, max(w.Last, 0)-s.first)...)
	for row := 0; row < len(w.Inner); {
		height := min(wordBits, len(w.Inner)-row)
		s.extend(height+w.Limit, min(columns, max(s.last(), row+height+w.Last)))
		s.block(w.Inner[row:row+height], w.Outer[s.first:], eq, span{w.First + row - s.first, w.Last + row - s.first})
		row += height
		if !s.trim(span{min(row+w.First, columns), row + max(w.Last, -row)}, w.Limit) {
			return nowhere
		}
	}
	best := Place{Edits: w.Limit + 1}
	for column, edits := s.first, s.left; column <= s.last(); column++ {
		if column > s.first {
			edits += deltaValue(s.deltas[column-s.first-1])
		}
		if edits < best.Edits && column >= min(len(w.Inner)+w.First, columns) {
			best = Place{Edits: edits, End: column}
		}
	}
	if best.Edits > w.Limit {
		return nowhere
	}
	return best
}
