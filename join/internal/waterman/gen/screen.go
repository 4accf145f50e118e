package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These mirror waterman/screen.go.
const tileRows, tileZero = 32, 16

// screenColumns take two registers each.
var screenColumns = map[string]int{"AVX2": 5, "AVX512": 12}

func emitScreen(unit isa) {
	v, columns := unit.bytes, screenColumns[unit.name]
	build.TEXT("screen"+unit.name, 0, "func(edges, probe []byte, profile []int8, best *[64]byte)")
	edges, probe, left, profile, best := base("edges"), base("probe"), length("probe"), base("profile"), parameter("best")
	// What is needed only once a row waits on the stack, to leave the registers to the columns.
	stack := build.GP64()
	build.LEAQ(build.AllocLocal(4*v).Offset(v-1), stack)
	build.ANDQ(operand.I32(-v), stack)
	ones, across, highest := at(stack, 0), at(stack, v), at(stack, 2*v)
	unit.move(unit.spreadByte(1), ones)
	unit.move(unit.spreadByte(byte(columns)), across)
	unit.move(unit.load(at(best, 0)), highest)

	// diagonals[c] is the cell above and to the left of column c.
	diagonals, down := make([]reg.VecVirtual, columns), make([]reg.VecVirtual, columns)
	for c := range columns {
		diagonals[c], down[c] = unit.spreadByte(byte(tileZero+c-2)), unit.spread(0)
	}
	open, floor := unit.spreadByte(gapOpen), unit.spreadByte(byte(tileZero+columns-1))

	build.Label("tile")
	rows := build.GP64()
	build.MOVQ(operand.U32(tileRows), rows)
	build.CMPQ(left, rows)
	build.CMOVQLT(left, rows)

	build.Label("row")
	scores := loadByte(at(probe, 0))
	build.IMUL3Q(operand.U32(uint32(columns*v)), scores, scores)
	build.ADDQ(profile, scores)
	along := unit.apply(build.VPMAXUB, at(edges, v), floor)
	value := unit.apply(build.VPADDB, at(scores, 0), diagonals[0])
	unit.move(at(edges, 0), diagonals[0])
	for c := range columns {
		build.VPMAXUB(down[c], value, value)
		var next reg.VecVirtual
		if c+1 < columns {
			next = unit.apply(build.VPADDB, at(scores, (c+1)*v), diagonals[c+1])
			build.VPMAXUB(along, value, diagonals[c+1])
		} else {
			unit.move(unit.apply(build.VPSUBB, across, unit.apply(build.VPMAXUB, along, value)), at(edges, 0))
		}
		build.VPSUBB(open, value, value)
		build.VPMAXUB(value, down[c], down[c])
		build.VPMAXUB(value, along, along)
		value = next
	}
	unit.move(unit.apply(build.VPSUBB, across, along), at(edges, v))
	unit.move(unit.apply(build.VPMAXUB, highest, unit.apply(build.VPSUBB, floor, along)), highest)
	build.VPADDB(ones, floor, floor)
	add(2*v, edges)
	build.INCQ(probe)
	countDown(rows, "row")

	height := unit.spreadByte(tileRows)
	for _, x := range append(append(diagonals, down...), floor) {
		build.VPSUBB(height, x, x)
	}
	add(-tileRows, left)
	build.JGT(operand.LabelRef("tile"))
	unit.move(unit.load(highest), at(best, 0))
	finish()
}
