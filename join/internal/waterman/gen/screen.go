package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These mirror waterman/screen.go.
const tileRows, tileZero, stripRows = 32, 16, 4

// screenColumns take two registers each, and leave two.
var screenColumns = map[string]int{"AVX2": 7, "AVX512": 14}

func emitScreen(unit isa) {
	v, columns := unit.bytes, screenColumns[unit.name]
	build.TEXT("screen"+unit.name, 0, "func(edges []byte, probe []uint16, profile []int8, best *[64]byte)")
	edges, probe, left, profile, best := base("edges"), base("probe"), length("probe"), base("profile"), parameter("best")
	// What is seldom needed waits on the stack, to leave the registers to the columns.
	stack := build.GP64()
	build.LEAQ(build.AllocLocal(6*v).Offset(v-1), stack)
	build.ANDQ(operand.I32(-v), stack)
	stripHeight, tileHeight, across, floor, highest := at(stack, 0), at(stack, v), at(stack, 2*v), at(stack, 3*v), at(stack, 4*v)
	unit.move(unit.spreadByte(stripRows), stripHeight)
	unit.move(unit.spreadByte(tileRows), tileHeight)
	unit.move(unit.spreadByte(byte(columns)), across)
	unit.move(unit.load(at(best, 0)), highest)

	// cells[c] starts a row as the cell above and to the left of column c.
	cells, gaps := make([]reg.VecVirtual, columns), make([]reg.VecVirtual, columns)
	for c := range columns {
		cells[c], gaps[c] = unit.spreadByte(byte(tileZero+c-2)), unit.spread(0)
	}
	open, last := unit.spreadByte(gapOpen), columns-1

	build.Label("tile")
	rows := build.GP64()
	build.MOVQ(operand.U32(tileRows), rows)
	build.CMPQ(left, rows)
	build.CMOVQLT(left, rows)
	unit.move(unit.spreadByte(byte(tileZero+stripRows-1+last)), floor)

	build.Label("strip")
	build.VPMAXUB(floor, gaps[0], gaps[0])
	for row := range stripRows {
		edgeCell, edgeGap, scores := at(edges, 2*row*v), at(edges, (2*row+1)*v), build.GP64()
		build.MOVWQZX(at(probe, 2*row), scores)
		build.ADDQ(profile, scores)
		var fromLeft operand.Op = edgeGap
		for c := range columns {
			build.VPADDB(at(scores, c*v), cells[c], cells[c])
			build.VPMAXUB(unit.apply(build.VPSUBB, open, cells[c]), gaps[c], gaps[c])
			build.VPMAXUB(fromLeft, gaps[c], gaps[c])
			fromLeft = gaps[c]
		}
		unit.move(unit.apply(build.VPSUBB, across, gaps[last]), edgeGap)
		leaving := unit.apply(build.VPMAXUB, gaps[last], cells[last])
		for c := last; c > 0; c-- {
			build.VPMAXUB(gaps[c-1], cells[c-1], cells[c])
		}
		unit.move(edgeCell, cells[0])
		build.VPSUBB(across, leaving, leaving)
		unit.move(leaving, edgeCell)
	}
	score := unit.apply(build.VPSUBB, floor, gaps[last])
	build.VPMAXUB(highest, score, score)
	unit.move(score, highest)
	raised := unit.load(floor)
	build.VPADDB(stripHeight, raised, raised)
	unit.move(raised, floor)
	add(2*stripRows*v, edges)
	add(2*stripRows, probe)
	add(-stripRows, rows)
	build.JGT(operand.LabelRef("strip"))

	for _, x := range append(cells, gaps...) {
		build.VPSUBB(tileHeight, x, x)
	}
	add(-tileRows, left)
	build.JGT(operand.LabelRef("tile"))
	unit.move(unit.load(highest), at(best, 0))
	finish()
}
