package waterman

import "seqjoin/editdist"

// A unit is the routines of one kernel.
type unit struct {
	bytes int // of a vector

	// profile writes, for each of the rows, its score with every letter. There must be
	// whole vectors of letters, and dst has len(letters) scores for each row.
	profile func(dst []int8, letters []byte, rows []scoreRow)

	fill16    fillFunc[int16] // nil if there is none
	fill32    fillFunc[int32]
	fillLanes int // of fill32; fill16 has twice as many

	screen        func(edges []byte, probe []uint16, profile []int8, best *[mostLanes]byte) // nil if there is none
	screenColumns int

	band func(profile []int8, rowStarts *[256]int32, letters []byte, floors *[bandLanes]uint16) int
}

const mostLanes = 64

var portable = unit{bytes: 1, profile: portableProfile, fill32: portableFill, fillLanes: 1, band: portableBand}

func unitOf(kernel editdist.Kernel) *unit {
	if u, ok := vectorUnits[kernel]; ok {
		return u
	}
	return &portable
}

func portableProfile(dst []int8, letters []byte, rows []scoreRow) {
	for r := range rows {
		row, scores := &rows[r], dst[r*len(letters):][:len(letters)]
		for i, letter := range letters {
			scores[i] = row[code(letter)]
		}
	}
}

// Transpose turns a square of 16 by 16 bytes, whose rows start a stride apart.
// The source and the destination may be the same.
func Transpose(kernel editdist.Kernel, dst []byte, dstStride int, src []byte, srcStride int) {
	_, _ = dst[15*dstStride+15], src[15*srcStride+15]
	if kernel != editdist.Portable && transposeVector(dst, dstStride, src, srcStride) {
		return
	}
	var square [16][16]byte
	for row := range square {
		square[row] = [16]byte(src[row*srcStride:])
	}
	for row := range square {
		for column := range square {
			dst[row*dstStride+column] = square[column][row]
		}
	}
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// resize returns n values of undefined content, in the old ones' place if that has room.
// They start on a cache line, as all that Go allocates in multiples of 512 bytes does.
func resize[T int8 | byte | int16 | uint16 | int32](old []T, n int) []T {
	if n <= cap(old) {
		return old[:n]
	}
	return make([]T, n, roundUp(n+n/8, 4096))
}

func fillWith[T int8 | byte | uint16](values []T, value T) {
	values[0] = value
	for done := 1; done < len(values); done *= 2 {
		copy(values[done:], values[:done])
	}
}
