package editdist

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

const wordBits = 64

// The difference between a cell and its left neighbour, as stored in sweep.deltas.
const (
	deltaPlus  = 1
	deltaMinus = 2
)

// sweep is Myers' (1999) bit-parallel algorithm, 64 rows of the matrix at a
// time. Between blocks it keeps only the stretch of the last row from which the
// goal is still within the limit (Ukkonen 1985), so the band narrows as edits
// accumulate and memory is O(limit).
type sweep struct {
	first       int    // column of the first cell kept
	left, right int    // values of the first and the last cell kept
	deltas      []byte // one for each cell after the first
	reversed    []byte
	peq         [256]uint64 // all zero between blocks
}

// span is the diagonals or columns from low to high, both included.
type span struct{ low, high int }

// everywhere holds every diagonal, since sequences are shorter than 1 GiB.
var everywhere = span{-1 << 30, 1 << 30}

func (s span) distance(x int) int { return max(s.low-x, x-s.high, 0) }

// direction says from which end a sweep reads both sequences.
type direction bool

const (
	forward  direction = false
	backward direction = true
)

// distance requires that the lengths differ by no more than limit.
func (s *sweep) distance(a, b []byte, limit int, eq *Equality) int {
	if !s.run(a, b, len(a), limit, forward, eq) {
		return exceeded
	}
	return s.right
}

// run computes the given number of rows of the matrix of a (rows) and b
// (columns), and reports whether the far corner is still within limit.
func (s *sweep) run(a, b []byte, rows, limit int, dir direction, eq *Equality) bool {
	goal := len(b) - len(a)
	s.first, s.left, s.right, s.deltas = 0, 0, 0, s.deltas[:0]
	s.extend((limit+goal)/2, len(b))
	var reversedRows [wordBits]byte
	for row := 0; row < rows; {
		height := min(wordBits, rows-row)
		s.extend(height, len(b))
		if dir == forward {
			s.block(a[row:row+height], b[s.first:], eq, everywhere)
		} else {
			s.reversed = slices.Grow(s.reversed[:0], len(s.deltas))[:len(s.deltas)]
			reverseTail(s.reversed, b[:len(b)-s.first])
			reverseTail(reversedRows[:height], a[:len(a)-row])
			s.block(reversedRows[:height], s.reversed, eq, everywhere)
		}
		row += height
		if !s.trim(span{row + goal, row + goal}, limit) {
			return false
		}
	}
	return true
}

// reverseTail fills dst with the last letters of src, last first.
func reverseTail(dst, src []byte) {
	for ; len(dst) >= 8; dst, src = dst[8:], src[:len(src)-8] {
		binary.BigEndian.PutUint64(dst, load64(src, len(src)-8))
	}
	for i := range dst {
		dst[i] = src[len(src)-1-i]
	}
}

// last returns the column of the last cell kept.
func (s *sweep) last() int { return s.first + len(s.deltas) }

// extend adds up to count cells on the right, each reached by one more gap.
func (s *sweep) extend(count, columns int) {
	count = min(count, columns-s.last())
	kept := len(s.deltas)
	s.deltas = slices.Grow(s.deltas, count)[:kept+count]
	added := s.deltas[kept:]
	for i := range added {
		added[i] = deltaPlus
	}
	s.right += count
}

// block moves the kept cells down by one row for each letter of rows. Letters
// match only on the given diagonals, counted from the first row and column.
func (s *sweep) block(rows, columns []byte, eq *Equality, band span) {
	// A short block sits in the high bits, so that its last row is always bit 63.
	skip := uint(wordBits-len(rows)) % wordBits
	eq.fill(&s.peq, rows, 1<<skip)
	columns = columns[:len(s.deltas)]
	// Only the columns at the two ends have rows outside the band.
	inFrom := min(max(band.low+len(rows)-1, 0), len(columns))
	inTo := min(max(band.high+1, inFrom), len(columns))
	vp, vn := s.advanceEdge(columns, 0, inFrom, band, skip, ^uint64(0)<<skip, 0)
	vp, vn = advanceColumns(&s.peq, columns[inFrom:inTo], s.deltas[inFrom:], skip, vp, vn)
	vp, vn = s.advanceEdge(columns, inTo, len(columns), band, skip, vp, vn)
	eq.wipe(&s.peq, rows)
	s.left += len(rows)
	s.right += bits.OnesCount64(vp>>skip) - bits.OnesCount64(vn>>skip)
}

// advanceEdge is advanceColumns for columns that the band's edge runs through.
func (s *sweep) advanceEdge(columns []byte, from, to int, band span, skip uint, vp, vn uint64) (_, _ uint64) {
	for j := from; j < to; j++ {
		matches := &s.peq[columns[j]]
		all := *matches
		*matches &= ^uint64(0) << (skip + uint(max(j-band.high, 0))) &^ (^uint64(0) << (skip + uint(max(j-band.low+1, 0))))
		vp, vn = advanceColumns(&s.peq, columns[j:j+1], s.deltas[j:], skip, vp, vn)
		*matches = all
	}
	return vp, vn
}

// advanceColumns is the inner loop, with the variables of Hyyrö (2003). It
// returns the vertical deltas of the last column.
func advanceColumns(peq *[256]uint64, columns, deltas []byte, skip uint, vp, vn uint64) (_, _ uint64) {
	skip %= wordBits
	// Horizontal deltas enter at the block's first bit; the unused bits keep hp set and hn clear.
	first := uint64(1) << skip
	notPlus := [4]uint64{0: first, deltaMinus: first}
	minus := [4]uint64{deltaMinus: first}
	deltas = deltas[:len(columns)]
	for j, letter := range columns {
		in := deltas[j] & 3
		eq := peq[letter] | minus[in]
		d0 := ((eq&vp + vp) ^ vp) | (eq | vn)
		notHP := (d0 | vp) &^ vn
		hn := d0 & vp
		deltas[j] = byte(notHP>>63^1) | byte(hn>>63)<<1
		notHP = notHP<<1 | notPlus[in]
		vp = hn<<1 | minus[in] | notHP&^d0
		vn = d0 &^ notHP
	}
	return vp, vn
}

// trim drops the cells at both ends that cannot reach the goal's diagonals, which
// cross this row at the given columns, within limit. It reports whether any is left.
func (s *sweep) trim(goal span, limit int) bool {
	deltas, first, left, right := s.deltas, s.first, s.left, s.right
	// From one cell to the next, the excess over the limit falls by at most 2.
	for excess := left + goal.distance(first) - limit; excess > 0; excess = left + goal.distance(first) - limit {
		dead := (excess + 1) / 2
		if dead > len(deltas) {
			return false
		}
		left, first, deltas = left+rise(deltas[:dead]), first+dead, deltas[dead:]
	}
	for {
		excess := right + goal.distance(first+len(deltas)) - limit
		if excess <= 0 {
			break
		}
		kept := len(deltas) - (excess+1)/2
		right, deltas = right-rise(deltas[kept:]), deltas[:kept]
	}
	s.deltas = s.deltas[:copy(s.deltas, deltas)]
	s.first, s.left, s.right = first, left, right
	return true
}

// rise returns the sum of the deltas.
func rise(deltas []byte) (sum int) {
	const eachByte = 0x0101010101010101
	for ; len(deltas) >= 8; deltas = deltas[8:] {
		eight := load64(deltas, 0)
		sum += bits.OnesCount64(eight&(deltaPlus*eachByte)) - bits.OnesCount64(eight&(deltaMinus*eachByte))
	}
	for _, delta := range deltas {
		sum += deltaValue(delta)
	}
	return sum
}

func deltaValue(delta byte) int { return int(delta&deltaPlus) - int(delta>>1) }
