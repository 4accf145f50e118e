package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// emitProfile looks each code up in both halves of a row. An index with its top bit set gives 0.
func emitProfile(unit isa) {
	build.TEXT("profile"+unit.name, build.NOSPLIT, "func(dst []int8, letters []byte, rows [][32]int8)")
	dst, letters, stride, left := base("dst"), base("letters"), length("letters"), length("letters")
	zero, half, toTopBit := unit.spreadByte(codeZero), unit.spreadByte(16), unit.spreadByte(0x80-16)

	build.Label("vector")
	codes := unit.apply(build.VPSUBUSB, zero, unit.load(at(letters, 0)))
	inLow, inHigh := unit.apply(build.VPADDB, toTopBit, codes), unit.apply(build.VPSUBB, half, codes)
	row, rows, to := base("rows"), length("rows"), copyOf(dst)
	build.Label("row")
	low, high := unit.apply(build.VPSHUFB, inLow, unit.spread16(at(row, 0))), unit.apply(build.VPSHUFB, inHigh, unit.spread16(at(row, 16)))
	unit.move(unit.apply(build.VPADDB, low, high), at(to, 0))
	add(32, row)
	build.ADDQ(stride, to)
	countDown(rows, "row")
	add(unit.bytes, letters)
	add(unit.bytes, dst)
	add(-unit.bytes, left)
	build.JGT(operand.LabelRef("vector"))
	finish()
}

// emitTranspose holds rows i and i+8 in one register, and interleaves their bytes three times.
func emitTranspose() {
	build.TEXT("transposeAVX2", build.NOSPLIT, "func(dst *byte, dstStride int, src *byte, srcStride int)")
	dst, dstStride, src, srcStride := parameter("dst"), parameter("dstStride"), parameter("src"), parameter("srcStride")
	var rows [8]reg.VecVirtual
	for i := range rows {
		rows[i] = build.YMM()
		build.VMOVDQU(at(src, 0), rows[i].AsX())
		build.VINSERTI128(operand.U8(1), indexed(src, srcStride, 8, 0), rows[i], rows[i])
		build.ADDQ(srcStride, src)
	}
	for range 3 {
		var next [8]reg.VecVirtual
		for i := range 4 {
			next[2*i], next[2*i+1] = build.YMM(), build.YMM()
			build.VPUNPCKLBW(rows[i+4], rows[i], next[2*i])
			build.VPUNPCKHBW(rows[i+4], rows[i], next[2*i+1])
		}
		rows = next
	}
	for _, two := range rows {
		build.VPERMQ(operand.U8(0b11_01_10_00), two, two)
		build.VMOVDQU(two.AsX(), at(dst, 0))
		build.VEXTRACTI128(operand.U8(1), two, indexed(dst, dstStride, 1, 0))
		build.LEAQ(indexed(dst, dstStride, 2, 0), dst)
	}
	finish()
}

// emitBand counts scores from the least word, so that saturation keeps them from falling below zero.
func emitBand(unit isa) {
	const lanes, least, mostPiece = 64, 0x80008000, 1000 // as in waterman/band.go
	build.TEXT("band"+unit.name, build.NOSPLIT, "func(profile []int8, rowStarts *[256]int32, letters []byte, floors *[64]uint16) int")
	profile, rowStarts, letters, left := base("profile"), parameter("rowStarts"), base("letters"), length("letters")
	var scores, bests []reg.VecVirtual
	for range 2 * lanes / unit.bytes {
		scores, bests = append(scores, unit.spread(least)), append(bests, unit.spread(least))
	}
	build.Label("letter")
	row := loadByte(at(letters, 0))
	build.MOVL(indexed(rowStarts, row, 4, 0), row.As32())
	for i, score := range scores {
		build.VPADDSW(unit.apply(build.VPMOVSXBW, indexed(profile, row, 1, i*unit.bytes/2)), score, score)
		build.VPMAXSW(score, bests[i], bests[i])
	}
	build.INCQ(profile)
	build.INCQ(letters)
	countDown(left, "letter")

	floors, sums := parameter("floors"), unit.spread(0)
	for i, best := range bests {
		piece := unit.apply(build.VPMINUW, unit.spread(mostPiece*words.ones), unit.apply(build.VPADDW, unit.spread(least), best))
		build.VPADDW(unit.apply(build.VPSUBUSW, at(floors, i*unit.bytes), piece), sums, sums)
	}
	eight, sum := unit.fold(sums, build.VPADDW), build.GP64()
	for bytes := 8; bytes >= 2; bytes /= 2 {
		rest := unit.vector()
		build.VPSRLDQ(operand.U8(bytes), eight, rest.AsX())
		build.VPADDW(rest.AsX(), eight, eight)
	}
	build.VPEXTRW(operand.U8(0), eight, sum.As32())
	build.Store(sum, build.ReturnIndex(0))
	finish()
}
