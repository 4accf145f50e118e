package editdist

import "slices"

// path is an alignment with its last run first, the order in which a traceback finds them.
type path []Op

func (p path) add(kind byte, length int) path {
	if last := len(p) - 1; last >= 0 && p[last].Kind == kind {
		p[last].Len += length
	} else if length > 0 {
		return append(p, Op{Kind: kind, Len: length})
	}
	return p
}

func (p path) gaps() (count int) {
	for _, op := range p {
		if isGap(op.Kind) {
			count++
		}
	}
	return count
}

func isGap(kind byte) bool { return kind == 'I' || kind == 'D' }

// traceBack follows a trace from the far corner, and adds that route to p.
func (w *wavefront) traceBack(p path, a, b []byte, r route, eq *Equality) path {
	row, diagonal := len(a), len(b)-len(a)
	for _, f := range slices.Backward(w.fronts[:len(w.fronts)-1]) {
		// Each kind of edit leads to this diagonal at any row up to its own.
		substituted, inserted, deleted := w.row(f, diagonal)+1, w.row(f, diagonal+1)+1, w.row(f, diagonal-1)
		at := min(row, max(substituted, inserted, deleted))
		kind := byte('X')
		switch r {
		case direct:
			if substituted < at {
				kind = 'D'
				if inserted >= at {
					kind = 'I'
				}
			}
		case leftmost:
			at, kind = outerEdit(a, b, eq, diagonal, at, substituted, deleted, "DXI")
		case rightmost:
			at, kind = outerEdit(a, b, eq, diagonal, at, substituted, inserted, "IXD")
		}
		p = p.add('=', row-at).add(kind, 1)
		switch kind {
		case 'X':
			row = at - 1
		case 'I':
			row, diagonal = at-1, diagonal+1
		default:
			row, diagonal = at, diagonal-1
		}
	}
	return p.add('=', row)
}

// outerEdit goes back from a row to the next edit of an outer route, whose order
// of preference is given. It leaves by its favourite gap as soon as it can, at a
// row up to favoured, and by the other gap only when it can go no further.
func outerEdit(a, b []byte, eq *Equality, diagonal, row, substituted, favoured int, kinds string) (at int, kind byte) {
	for row > max(favoured, 0, -diagonal) && eq.Equal(a[row-1], b[row-1+diagonal]) {
		row--
	}
	switch {
	case row <= favoured:
		return row, kinds[0]
	case row <= substituted:
		return row, kinds[1]
	default:
		return row, kinds[2]
	}
}
