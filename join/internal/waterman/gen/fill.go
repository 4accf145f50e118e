package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A width is the instructions for one size of cell.
type width struct {
	bytes                            int
	ones                             uint32 // 1 in each cell
	lastCell                         uint32 // a shuffle that spreads the last cell of 16 bytes
	widen, add, sub, max, above, mix instruction
}

var (
	words       = width{2, 0x00010001, 0x0f0e0f0e, build.VPMOVSXBW, build.VPADDW, build.VPSUBW, build.VPMAXSW, build.VPCMPGTW, build.VPBLENDMW}
	doubleWords = width{4, 1, 0x0f0e0d0c, build.VPMOVSXBD, build.VPADDD, build.VPSUBD, build.VPMAXSD, build.VPCMPGTD, build.VPBLENDMD}
)

// emitFill follows the layout in waterman/matrix.go.
func emitFill(unit isa, w width) {
	build.TEXT(fmt.Sprintf("fill%d%s", 8*w.bytes, unit.name), build.NOSPLIT,
		fmt.Sprintf("func(state, columns []int%d, profile []int8, letters []byte, segments, step int)", 8*w.bytes))
	v, lanes, scale := unit.bytes, unit.bytes/w.bytes, uint8(w.bytes)
	state, before, letters, left, step := base("state"), base("columns"), base("letters"), length("letters"), parameter("step")
	cells, rowBytes := build.GP64(), build.GP64() // of a column's segments, and of a row of the profile
	build.IMUL3Q(operand.U8(lanes), parameter("segments"), cells)
	build.LEAQ(at(cells, v-1), rowBytes)
	build.ANDQ(operand.I32(-v), rowBytes)
	ones, open, zero, lastCell := unit.spread(w.ones), unit.spread(gapOpen*w.ones), unit.spread(0), unit.spread(w.lastCell)
	carry := unit.load(at(before, 0))

	build.Label("column")
	scores, column, done := loadByte(at(letters, 0)), build.GP64(), build.GP64()
	build.XORQ(done, done)
	add(-codeZero, scores)
	build.CMOVQLT(done, scores)
	build.IMULQ(rowBytes, scores)
	build.ADDQ(base("profile"), scores)
	build.LEAQ(indexed(before, step, scale, 0), column)
	last, diagonal := unit.load(indexed(before, cells, scale, 0)), unit.vector()
	build.VPALIGNR(operand.U8(16-w.bytes), unit.shiftParts(last, zero, 1), last, diagonal)
	place, down, best := unit.load(at(state, 0)), unit.load(zero), unit.load(zero)

	build.Label("segment")
	gaps := indexed(state, done, scale, 3*v)
	along := unit.load(gaps)
	value := unit.apply(w.max, carry, unit.apply(w.max, place, diagonal))
	w.add(unit.apply(w.widen, indexed(scores, done, 1, 0)), value, value)
	w.max(along, value, value)
	unit.move(indexed(before, done, scale, v), diagonal)
	opened := unit.apply(w.sub, open, value)
	unit.move(unit.apply(w.max, down, value), indexed(column, done, scale, v))
	w.max(opened, down, down)
	unit.move(unit.apply(w.max, opened, along), gaps)
	w.max(unit.apply(w.sub, place, value), best, best)
	w.add(ones, place, place)
	add(lanes, done)
	build.CMPQ(done, cells)
	build.JLT(operand.LabelRef("segment"))

	// The carry is the greatest of all lanes before: first within 16 bytes, then of whole such parts.
	for bytes := w.bytes; bytes < 16; bytes *= 2 {
		w.max(unit.shiftBytes(down, bytes), down, down)
	}
	ofParts := unit.apply(build.VPSHUFB, lastCell, down)
	w.max(unit.shiftParts(ofParts, zero, 1), unit.shiftBytes(down, w.bytes), carry)
	if unit.wide() {
		w.max(unit.apply(w.max, unit.shiftParts(ofParts, zero, 2), unit.shiftParts(ofParts, zero, 3)), carry, carry)
	}
	unit.move(carry, at(column, 0))
	unit.recordBest(w, state, best, ones)
	build.MOVQ(column, before)
	build.INCQ(letters)
	countDown(left, "column")
	finish()
}

// recordBest notes the lanes in which this column beats all before it, and counts the column.
func (unit isa) recordBest(w width, state reg.Register, best, ones reg.VecVirtual) {
	v := unit.bytes
	place, old, oldPlace := unit.load(at(state, 0)), unit.load(at(state, v)), unit.load(at(state, 2*v))
	if unit.wide() {
		better := build.K()
		w.above(old, best, better)
		w.mix(place, oldPlace, better, oldPlace)
	} else {
		build.VPBLENDVB(unit.apply(w.above, old, best), place, oldPlace, oldPlace)
	}
	unit.move(unit.apply(w.add, ones, place), at(state, 0))
	unit.move(unit.apply(w.max, old, best), at(state, v))
	unit.move(oldPlace, at(state, 2*v))
}

// shiftBytes moves bytes up within each part of 16, and fills in zeros.
func (unit isa) shiftBytes(x reg.VecVirtual, bytes int) reg.VecVirtual {
	shifted := unit.vector()
	build.VPSLLDQ(operand.U8(bytes), x, shifted)
	return shifted
}

// shiftParts moves whole parts of 16 bytes up, and fills in zeros.
func (unit isa) shiftParts(x, zero reg.VecVirtual, parts int) reg.VecVirtual {
	shifted := unit.vector()
	if unit.wide() {
		build.VALIGNQ(operand.U8(8-2*parts), zero, x, shifted)
	} else {
		build.VPERM2I128(operand.U8(0x08), x, x, shifted)
	}
	return shifted
}
