package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// emitSolveShort emits diagonal transition with a pair in each lane. The rows
// that a diagonal has reached are a run of low bits, and an addition carries
// that run through the matches that follow it.
func emitSolveShort(s isa) {
	build.TEXT("solveShort", 0, "func(short *struct{}, slots, widest int)")
	slot := build.Load(build.Param("short"), build.GP64())
	left := build.Load(build.Param("slots"), build.GP64())
	widest := build.Load(build.Param("widest"), build.GP64())

	// Each diagonal's scratch; one more, which is never reached, follows the last.
	const (
		reached = vectorBytes * iota
		matches
		startBit
		goalBit
		diagonalBytes
	)
	scratch := alignedScratch((maxSiftedLimit + 2) * diagonalBytes).Base
	end := build.GP64()
	build.IMUL3Q(operand.U32(diagonalBytes), widest, end)
	build.ADDQ(scratch, end)
	zero, ones := s.splat(0), s.splat(allBits)
	s.move(zero, at(end, diagonalBytes+reached))
	eachDiagonal := func(label string, body func(diagonal operand.Mem)) {
		diagonal := copyOf(scratch)
		build.Label(label)
		body(at(diagonal, 0))
		build.ADDQ(operand.U32(diagonalBytes), diagonal)
		build.CMPQ(diagonal, end)
		build.JLS(operand.LabelRef(label))
	}
	equal, greater := comparison(build.VPCMPEQD), comparison(build.VPCMPGTD)

	build.Label("lanes")
	limit, number, row := s.load(at(slot, shortLimit)), s.load(zero), copyOf(slot)
	lastRow := s.shlEach(s.splat(1), s.load(at(slot, shortLength)))
	eachDiagonal("prepare", func(diagonal operand.Mem) {
		// Past its own limit, a slot holds the matches of an earlier pair.
		s.move(s.shl(s.notAnd(greater(number, limit), at(row, shortMatches)), 1), diagonal.Offset(matches))
		s.move(s.shr(equal(number, at(slot, shortStart)), laneBits-1), diagonal.Offset(startBit))
		s.move(s.and(equal(number, at(slot, shortGoal)), lastRow), diagonal.Offset(goalBit))
		s.move(zero, diagonal.Offset(reached))
		build.VPSUBD(ones, number, number)
		build.ADDQ(operand.U32(shortFieldBytes), row)
	})

	edits, fronts := s.load(zero), copyOf(widest)
	build.Label("front")
	before, arrived := s.load(zero), s.load(zero)
	eachDiagonal("advance", func(diagonal operand.Mem) {
		old := s.load(diagonal.Offset(reached))
		down := s.or(old, diagonal.Offset(diagonalBytes+reached))
		edited := s.or(s.or(down, s.add(down, down)), s.or(before, diagonal.Offset(startBit)))
		open := s.or(edited, diagonal.Offset(matches))
		run := s.notAnd(s.sub(open, ones), open)
		s.move(run, diagonal.Offset(reached))
		build.VPOR(s.and(run, diagonal.Offset(goalBit)), arrived, arrived)
		s.move(old, before)
	})
	build.VPSUBD(equal(arrived, zero), edits, edits)
	build.DECQ(fronts)
	build.JGE(operand.LabelRef("front"))

	s.move(s.or(edits, greater(edits, limit)), at(slot, shortEdits))
	build.ADDQ(operand.U8(vectorBytes), slot)
	build.SUBQ(operand.U8(s.lanes), left)
	build.JGT(operand.LabelRef("lanes"))
	build.VZEROUPPER()
	build.RET()
}

// comparison adapts a comparison, whose result under AVX-512 would be a mask register.
func comparison(compare instruction) func(x vec, y operand.Op) vec {
	return func(x vec, y operand.Op) vec { return avx2.apply(compare, x, y) }
}
