package main

import (
	"github.com/mmcloughlin/avo/build"
)

// side is where a laneSet describes one of the two sequences.
type side struct{ pointers, last, codes int }

var (
	rows    = side{laneRowLetters, laneLastRow, laneCodes}
	columns = side{laneColumnLetters, laneLastColumn, laneCodes + codeTableBytes}
)

// loadPlanes returns the bit planes of the 32 letters from each lane's position:
// bit i of each plane comes from letter i. Loads are moved inside the sequence and
// their planes shifted back, so letters past its end are zero and never read.
func (k kernel) loadPlanes(from side, position vec) []vec {
	build.Comment("Transpose 32 letters of each lane into bit planes.")
	k.move(k.min(k.max(position, k.splat(0)), k.field(from.last)), k.offsets)
	var planes []vec
	switch x := k.gatherLetters(from); k.coding {
	case bases:
		planes = k.transposeBases(x)
	case letters:
		planes = k.transposeLetters(x)
	default:
		planes = k.transposeCodes(x)
	}
	overhang := k.sub(position, k.offsets)
	after := k.max(overhang, k.splat(0))
	before := k.sub(after, overhang)
	for p := range planes {
		planes[p] = k.shrEach(planes[p], after)
		if from == rows {
			planes[p] = k.shlEach(planes[p], before)
		}
		// These inversions save one at every column.
		if from == columns || k.translated() {
			planes[p] = k.not(planes[p])
		}
	}
	if from == rows && k.goal == lastColumn {
		pastEnd := k.bitsFrom(k.sub(k.add(k.splat(laneBits), k.field(from.last)), position))
		planes = append(planes, k.notAnd(pastEnd, k.bitsFrom(k.sub(k.splat(0), position))))
	}
	return planes
}

// gatherLetters returns vectors in which x[i] has letters i, 8+i, 16+i and
// 24+i of each lane.
func (k kernel) gatherLetters(from side) (x [8]vec) {
	var front, back [4]vec
	for i := range 4 {
		var low, high vec
		for part := range k.lanes / 4 {
			lane := 4*part + i
			address := build.GP64()
			build.MOVLQSX(k.offsets.Offset(4*lane), address)
			build.ADDQ(k.field(from.pointers+8*lane), address)
			low = k.insert16Bytes(low, part, at(address, 0))
			high = k.insert16Bytes(high, part, at(address, 16))
			build.PREFETCHT0(at(address, prefetchBytes))
		}
		if k.translated() {
			low, high = k.translate(low, k.field(from.codes)), k.translate(high, k.field(from.codes))
		}
		low, high = k.apply(build.VPUNPCKLBW, low, high), k.apply(build.VPUNPCKHBW, low, high)
		front[i], back[i] = k.apply(build.VPUNPCKLBW, low, high), k.apply(build.VPUNPCKHBW, low, high)
	}
	copy(x[:4], k.transposeLanes(front))
	copy(x[4:], k.transposeLanes(back))
	return x
}

// transposeLanes transposes a 4×4 matrix of lanes in each 128-bit part.
func (k kernel) transposeLanes(x [4]vec) []vec {
	var result []vec
	for _, unpack := range []instruction{build.VPUNPCKLDQ, build.VPUNPCKHDQ} {
		upper, lower := k.apply(unpack, x[0], x[1]), k.apply(unpack, x[2], x[3])
		result = append(result, k.apply(build.VPUNPCKLQDQ, upper, lower), k.apply(build.VPUNPCKHQDQ, upper, lower))
	}
	return result
}

// transposeLetters is the usual three-round transposition of 8×8 bits, across the
// vectors and within each byte, less what only the three top planes would need.
func (k kernel) transposeLetters(x [8]vec) []vec {
	mask := k.splat(0x0f0f0f0f)
	for i := range 4 {
		x[i], x[i+4] = k.lowFields(x[i], x[i+4], 4, mask), k.highFields(x[i], x[i+4], 4, mask)
	}
	// A letter's high nibble must be 4 or 5.
	expected := k.splat(0x44444444)
	wrong := k.xor(x[4], expected)
	for _, nibbles := range x[5:] {
		wrong = k.orXor(wrong, nibbles, expected)
	}
	k.noteForeign(k.and(wrong, k.splat(0xeeeeeeee)))

	mask = k.splat(0x33333333)
	for i := range 2 {
		x[i], x[i+2] = k.lowFields(x[i], x[i+2], 2, mask), k.highFields(x[i], x[i+2], 2, mask)
		x[i+4] = k.lowFields(x[i+4], x[i+6], 2, mask)
	}
	mask = k.splat(0x55555555)
	for i := 0; i < 4; i += 2 {
		x[i], x[i+1] = k.lowFields(x[i], x[i+1], 1, mask), k.highFields(x[i], x[i+1], 1, mask)
	}
	x[4] = k.lowFields(x[4], x[5], 1, mask)
	return x[:letters.planes]
}

// transposeBases yields the planes of bits 1 and 2, which tell A, C, G and T apart.
func (k kernel) transposeBases(x [8]vec) []vec {
	known := k.broadcast16Bytes(k.baseLetters)
	wrong := k.xor(x[0], k.apply(build.VPSHUFB, known, x[0]))
	for _, letters := range x[1:] {
		wrong = k.orXor(wrong, letters, k.apply(build.VPSHUFB, known, letters))
	}
	k.noteForeign(wrong)

	mask := k.splat(0x0f0f0f0f)
	for i := range 4 {
		x[i] = k.lowFields(x[i], x[i+4], 4, mask)
	}
	mask = k.splat(0x33333333)
	for i := range 2 {
		x[i] = k.blend(k.shl(x[i+2], 1), k.shr(x[i], 1), mask)
	}
	mask = k.splat(0x55555555)
	return []vec{k.lowFields(x[0], x[1], 1, mask), k.highFields(x[0], x[1], 1, mask)}
}

// transposeCodes is the whole transposition, less the planes that the coding lacks.
func (k kernel) transposeCodes(x [8]vec) []vec {
	exact := x[0]
	for _, codes := range x[1:] {
		exact = k.and(exact, codes)
	}
	k.noteForeign(k.notAnd(exact, k.splat(0x80*eachByte)))
	for _, round := range []struct {
		width int
		mask  uint32
	}{{4, 0x0f}, {2, 0x33}, {1, 0x55}} {
		mask := k.splat(round.mask * eachByte)
		for i := range k.planes {
			if j := i + round.width; i&round.width == 0 {
				low := k.lowFields(x[i], x[j], round.width, mask)
				if j&^(round.width-1) < k.planes {
					x[j] = k.highFields(x[i], x[j], round.width, mask)
				}
				x[i] = low
			}
		}
	}
	return x[:k.planes]
}

// lowFields interleaves the fields of x and y that lowMask selects.
func (k kernel) lowFields(x, y vec, width int, lowMask vec) vec {
	return k.blend(k.shl(y, width), x, lowMask)
}

// highFields interleaves the other fields, and may overwrite y.
func (k kernel) highFields(x, y vec, width int, lowMask vec) vec {
	return k.blend(y, k.shr(x, width), lowMask)
}

func (k kernel) noteForeign(wrong vec) {
	k.move(k.or(wrong, k.field(laneForeign)), k.field(laneForeign))
}
