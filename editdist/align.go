package editdist

import "slices"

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

// Aligner finds optimal alignments in memory that grows with their edits, not
// with their length. The zero value is ready to use. It reuses its scratch
// memory, so each goroutine needs its own.
type Aligner struct {
	// Equality says which letters are equal; nil compares bytes.
	Equality *Equality

	upper, lower sweep
	wavefront    wavefront
	rows         int // of the whole pair
	paths        [routes]path
	mender       mender
}

// route is one of three paths with the fewest edits. The two outer ones enclose all others.
type route int

const (
	direct    route = iota // takes a substitution where it can, and usually has the fewest gaps already
	leftmost               // has the least column in every row
	rightmost              // has the greatest
	routes
)

// Align returns an alignment of all of a with all of b that has the fewest
// edits, and among those the fewest gaps, which are runs of 'I' or of 'D'.
// Neighbouring runs differ in kind, and the caller owns the result.
//
// edits is their distance or an upper bound on it: the tighter, the faster.
// A value that is too low costs only time. Equal arguments give equal results.
func (al *Aligner) Align(a, b []byte, edits int) []Op {
	for r := range al.paths {
		al.paths[r] = al.paths[r][:0]
	}
	al.rows = len(a)
	gap, longest := abs(len(a)-len(b)), max(len(a), len(b))
	bound := min(max(edits, gap), longest)
	if guess := gap + firstSweepLimit; guess < bound/8 {
		bound = guess // so loose a bound would cost far more than finding a better one
	}
	for !al.align(a, b, bound, direct, rightmost) {
		bound = min(2*bound+1, longest)
	}
	best := al.paths[direct]
	if gaps := best.gaps(); gaps > unbeatableGaps {
		if mended := al.mender.mend(a, b, al.paths[leftmost], al.paths[rightmost], al.Equality); mended.gaps() < gaps {
			best = mended
		}
	}
	ops := append([]Op(nil), best...)
	slices.Reverse(ops)
	return ops
}

// align extends the routes from first to last, or returns false and leaves them
// alone when that needs more than limit edits.
func (al *Aligner) align(a, b []byte, limit int, first, last route) bool {
	if len(a) <= 1 || len(b) == 0 {
		for r := first; r <= last; r++ {
			al.alignTrivially(a, b, r)
		}
		return true
	}
	if limit <= min(max(alwaysTracedEdits, affordableEdits(len(a), limit)), maxTracedEdits) {
		edits := al.wavefront.trace(a, b, limit, al.Equality)
		for r := first; r <= last && edits != exceeded; r++ {
			al.paths[r] = al.wavefront.traceBack(al.paths[r], a, b, r, al.Equality)
			if len(a) == al.rows && al.paths[direct].gaps() <= unbeatableGaps {
				break
			}
		}
		return edits != exceeded
	}
	// Hirschberg (1975): find where the optimal paths cross the middle row.
	row := len(a) / 2
	if !al.upper.run(a, b, row, limit, forward, al.Equality) || !al.lower.run(a, b, len(a)-row, limit, backward, al.Equality) {
		return false
	}
	through := func(c crossing, first, last route) bool {
		return first > last ||
			al.align(a[row:], b[c.column:], c.below, first, last) && al.align(a[:row], b[:c.column], c.above, first, last)
	}
	switch left, right := al.crossings(len(b), limit); {
	case left.above+left.below > limit:
		return false
	case left == right:
		return through(left, first, last)
	default:
		return through(left, first, min(last, leftmost)) && through(right, rightmost, last)
	}
}

// crossing is a cell of the middle row, and the edits on each side of it.
type crossing struct{ column, above, below int }

// crossings returns the first and the last cell at which the two sweeps meet
// most cheaply. Their edits exceed limit if there is none within it.
func (al *Aligner) crossings(columns, limit int) (left, right crossing) {
	upper, lower := &al.upper, &al.lower
	left.above = limit + 1
	i, up := upper.first, upper.left
	j, down := columns-lower.last(), lower.right
	for {
		if i == j && up+down <= left.above+left.below {
			right = (crossing{i, up, down})
			if up+down < left.above+left.below {
				left = right
			}
		}
		switch {
		case i <= j && i < upper.last():
			up += deltaValue(upper.deltas[i-upper.first])
			i++
		case j < i && j < columns-lower.first:
			j++
			down -= deltaValue(lower.deltas[columns-lower.first-j])
		default:
			return left, right
		}
	}
}

// alignTrivially requires that a has at most one letter, or b none.
func (al *Aligner) alignTrivially(a, b []byte, r route) {
	p := &al.paths[r]
	if len(a) == 0 || len(b) == 0 {
		*p = p.add('I', len(a)).add('D', len(b))
		return
	}
	kind, at := byte('X'), 0
	for i, letter := range b {
		if al.Equality.Equal(a[0], letter) && (kind == 'X' || r == rightmost) {
			kind, at = '=', i
		} else if kind == 'X' && r == rightmost {
			at = i
		}
	}
	*p = p.add('D', len(b)-at-1).add(kind, 1).add('D', at)
}
