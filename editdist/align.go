package editdist

import (
	"slices"
)

// Op is a run of one kind of alignment column, as in an extended CIGAR string.
type Op struct {
	// Kind is '=' for a match, 'X' for a substitution, 'I' for a letter only
	// in a (the query), or 'D' for a letter only in b.
	Kind byte
	Len  int
}

// The range of edits within which an alignment is traced directly rather than
// split. Below it splitting saves nothing; at its top the fronts take 2 MB.
const (
	alwaysTracedEdits = 48
	maxTracedEdits    = 1024
)

// Aligner finds optimal alignments in memory proportional to their edits. The
// zero value is ready to use. It reuses its scratch memory, so each goroutine
// needs its own.
type Aligner struct {
	// Equality says which letters are equal; nil compares bytes.
	Equality *Equality

	upper, lower sweep
	wavefront    wavefront
	ops          []Op // last first, the order in which a traceback finds them
}

// Align returns an alignment of all of a with all of b that has the fewest
// edits. Neighbouring runs differ in kind, and the caller owns the result.
//
// edits is their distance or an upper bound on it: the tighter, the faster.
// A value that is too low costs only time. Equal arguments give equal results.
func (al *Aligner) Align(a, b []byte, edits int) []Op {
	al.ops = al.ops[:0]
	gap, longest := abs(len(a)-len(b)), max(len(a), len(b))
	bound := min(max(edits, gap), longest)
	if guess := gap + firstSweepLimit; guess < bound/8 {
		bound = guess // so loose a bound would cost far more than finding a better one
	}
	for !al.align(a, b, bound) {
		bound = min(2*bound+1, longest)
	}
	ops := append([]Op(nil), al.ops...)
	slices.Reverse(ops)
	return ops
}

// align emits an alignment, or nothing and false when it needs more than limit edits.
func (al *Aligner) align(a, b []byte, limit int) bool {
	switch {
	case len(a) == 0 || len(b) == 0:
		al.emit('I', len(a))
		al.emit('D', len(b))
		return true
	case len(a) == 1:
		al.alignLetter(a[0], b)
		return true
	case limit <= min(max(alwaysTracedEdits, affordableEdits(len(a), limit)), maxTracedEdits):
		return al.traceBack(a, b, limit)
	}
	// Hirschberg (1975): find where an optimal path crosses the middle row.
	row := len(a) / 2
	if !al.upper.run(a, b, row, limit, forward, al.Equality) || !al.lower.run(a, b, len(a)-row, limit, backward, al.Equality) {
		return false
	}
	column, above, below := al.crossing(len(b), limit)
	return above+below <= limit && al.align(a[row:], b[column:], below) && al.align(a[:row], b[:column], above)
}

// crossing returns the first column at which the two sweeps meet most cheaply,
// and the edits on each side. Their sum exceeds limit if there is none within it.
func (al *Aligner) crossing(columns, limit int) (column, above, below int) {
	upper, lower := &al.upper, &al.lower
	above = limit + 1
	i, up := upper.first, upper.left
	j, down := columns-lower.last(), lower.right
	for {
		if i == j && up+down < above+below {
			column, above, below = i, up, down
		}
		switch {
		case i <= j && i < upper.last():
			up += deltaValue(upper.deltas[i-upper.first])
			i++
		case j < i && j < columns-lower.first:
			j++
			down -= deltaValue(lower.deltas[columns-lower.first-j])
		default:
			return column, above, below
		}
	}
}

func (al *Aligner) alignLetter(letter byte, b []byte) {
	kind, at := byte('='), slices.IndexFunc(b, func(x byte) bool { return al.Equality.Equal(letter, x) })
	if at < 0 {
		kind, at = 'X', 0
	}
	al.emit('D', len(b)-at-1)
	al.emit(kind, 1)
	al.emit('D', at)
}

// traceBack walks the fronts from the far corner, preferring substitutions to gaps.
func (al *Aligner) traceBack(a, b []byte, limit int) bool {
	w := &al.wavefront
	edits := w.trace(a, b, limit, al.Equality)
	if edits == exceeded {
		return false
	}
	row, diagonal := len(a), len(b)-len(a)
	for _, f := range slices.Backward(w.fronts[:edits]) {
		substituted, inserted, deleted := w.row(f, diagonal)+1, w.row(f, diagonal+1)+1, w.row(f, diagonal-1)
		start := min(row, max(substituted, inserted, deleted))
		al.emit('=', row-start)
		switch {
		case substituted >= start:
			al.emit('X', 1)
			row = start - 1
		case inserted >= start:
			al.emit('I', 1)
			row, diagonal = start-1, diagonal+1
		default:
			al.emit('D', 1)
			row, diagonal = start, diagonal-1
		}
	}
	al.emit('=', row)
	return true
}

func (al *Aligner) emit(kind byte, length int) {
	if last := len(al.ops) - 1; last >= 0 && al.ops[last].Kind == kind {
		al.ops[last].Len += length
	} else if length > 0 {
		al.ops = append(al.ops, Op{Kind: kind, Len: length})
	}
}
