package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These mirror cohort.go. A block is a row of vectors.
const (
	blockRows = laneBits - 1

	farAway = 1 << 30

	blockVP      = 0
	blockVN      = 1
	blockMatches = 2
	blockVectors = blockMatches + 32
)

// emitAddBlock emits the function that sets the deltas of a new block, and its matches for each letter.
func emitAddBlock(unit isa) {
	build.TEXT("addBlock"+unit.name, 0, "func(l *struct{}, block *uint32, row int32)")
	k := kernel{isa: unit, coding: letters, goal: corner, set: build.Load(build.Param("l"), build.GP64())}
	k.offsets = alignedScratch(fieldBytes)
	block := build.Load(build.Param("block"), build.GP64())
	vector := func(i int) operand.Mem { return at(block, i*4*k.lanes) }

	position := k.sub(k.spread(build.Load(build.Param("row"), build.GP32())), k.field(laneTop))
	rowsAbove := k.min(k.max(k.sub(k.splat(0), position), k.splat(0)), k.splat(blockRows))
	rise := k.sub(k.splat(blockRows), k.add(rowsAbove, rowsAbove))
	k.move(k.add(rise, k.field(cohortBottomScore)), k.field(cohortBottomScore))
	inMatrix := k.bitsFrom(rowsAbove)
	k.move(inMatrix, vector(blockVP))
	k.move(k.not(inMatrix), vector(blockVN))

	planes := k.loadPlanes(rows, position)
	var split func(matches vec, plane, letter int)
	split = func(matches vec, plane, letter int) {
		if plane == len(planes) {
			k.move(matches, vector(blockMatches+letter))
			return
		}
		split(k.notAnd(planes[plane], matches), plane+1, letter)
		split(k.and(planes[plane], matches), plane+1, letter|1<<plane)
	}
	split(k.not(planes[0]), 1, 0)
	split(planes[0], 1, 1)
	build.VZEROUPPER()
	build.RET()
}

func emitDropBlock(s isa) {
	build.TEXT("dropBlock"+s.name, build.NOSPLIT, "func(l *struct{}, block *uint32)")
	top := at(build.Load(build.Param("l"), build.GP64()), laneTopScore)
	block := build.Load(build.Param("block"), build.GP64())
	deltas := func(i int) vec { return s.and(s.splat(1<<blockRows-1), at(block, i*4*s.lanes)) }
	s.move(s.add(s.rise(s.byteCounter(), deltas(blockVP), deltas(blockVN)), top), top)
	build.VZEROUPPER()
	build.RET()
}

// emitAdvanceBlocks emits the function that takes the blocks through some columns, and then narrows the band.
func emitAdvanceBlocks(s isa) {
	build.TEXT("advanceBlocks"+s.name, build.NOSPLIT, "func(l *struct{}, first *uint32, blocks int, columns []byte, done, above int32) (low, high int32, lost uint32, seen byte)")
	vectorSize := 4 * s.lanes
	set := at(build.Load(build.Param("l"), build.GP64()), 0)
	top, bottom := set.Offset(laneTopScore), set.Offset(cohortBottomScore)
	size, end := build.Load(build.Param("blocks"), build.GP64()), build.Load(build.Param("first"), build.GP64())
	build.IMUL3Q(operand.U32(blockVectors*vectorSize), size, size)
	build.ADDQ(size, end)
	build.NEGQ(size)
	column, left := build.Load(build.Param("columns").Base(), build.GP64()), build.Load(build.Param("columns").Len(), build.GP64())
	count := s.spread(left.(reg.GPVirtual).As32())
	s.move(s.add(count, top), top)
	score, seen := s.add(count, bottom), build.GP32()
	build.XORL(seen, seen)

	// Several columns in one pass save loads and stores, and overlap their latencies.
	for _, together := range []int{3, 2, 1} {
		label := func(name string) string { return fmt.Sprintf("%s_%d", name, together) }
		build.Label(label("columns"))
		build.CMPQ(left, operand.U8(together))
		build.JLT(operand.LabelRef(label("done")))
		offset := copyOf(size)
		matches, carries := make([]operand.Mem, together), make([]horizontal, together)
		for i := range together {
			letter := build.GP64()
			build.MOVBQZX(at(column, i), letter)
			build.XORL(operand.U8('@'), letter.As32())
			build.ORL(letter.As32(), seen)
			build.ANDL(operand.U8(31), letter.As32())
			build.IMUL3Q(operand.U8(vectorSize), letter, letter)
			build.ADDQ(end, letter)
			matches[i] = operand.Mem{Base: letter, Index: offset, Scale: 1, Disp: blockMatches * vectorSize}
			carries[i] = horizontal{s.splat(0), s.splat(0)}
		}

		build.Label(label("block"))
		deltas := operand.Mem{Base: end, Index: offset, Scale: 1}
		vp, vn := s.load(deltas.Offset(blockVP*vectorSize)), s.load(deltas.Offset(blockVN*vectorSize))
		for i := range together {
			vp, vn = s.advanceBlock(s.load(matches[i]), vp, vn, carries[i])
		}
		s.move(vp, deltas.Offset(blockVP*vectorSize))
		s.move(vn, deltas.Offset(blockVN*vectorSize))
		build.ADDQ(operand.U32(blockVectors*vectorSize), offset)
		build.JNZ(operand.LabelRef(label("block")))

		for _, c := range carries {
			build.VPSUBD(s.add(c.notPlus, c.minus), score, score)
		}
		build.ADDQ(operand.U8(together), column)
		build.SUBQ(operand.U8(together), left)
		build.JMP(operand.LabelRef(label("columns")))
		build.Label(label("done"))
	}
	s.move(score, bottom)
	s.narrowCohort(set)
	build.VZEROUPPER()
	build.Store(seen.As8(), build.Return("seen"))
	build.RET()
}

// narrowCohort updates each lane's live diagonals, and returns their union.
//
// A cell's score plus its distance from the goal's diagonal never falls along a
// diagonal, or away from the goal's. Towards the goal's it falls by at most 2 a
// row. So an excess over the limit at an edge of the blocks rules out half as many diagonals.
func (s isa) narrowCohort(set operand.Mem) {
	goal, low, high := s.load(set.Offset(cohortGoal)), s.load(set.Offset(cohortLow)), s.load(set.Offset(cohortHigh))
	lost := func() vec { return s.sign(s.or(s.sub(goal, low), s.sub(high, goal))) }
	done := s.spread(build.Load(build.Param("done"), build.GP32()))
	s.move(s.blend(done, s.load(set.Offset(cohortReached)), lost()), set.Offset(cohortReached))

	// reach returns how far from the goal's diagonal a lane can be live, given an edge that far away.
	reach := func(distance vec, score int) vec {
		excess := s.sub(s.add(distance, set.Offset(score)), set.Offset(laneLimit))
		uninformative := s.sign(s.or(distance, s.sub(excess, s.splat(1))))
		return s.blend(s.sub(distance, s.shr(s.add(excess, s.splat(1)), 1)), s.splat(farAway), uninformative)
	}
	above := s.spread(build.Load(build.Param("above"), build.GP32()))
	height := load64(address(build.Param("blocks")))
	build.IMUL3Q(operand.U8(blockRows), height, height)
	low = s.max(low, s.sub(goal, reach(s.sub(goal, above), laneTopScore)))
	high = s.min(high, s.add(goal, reach(s.sub(s.add(above, s.spread(height.As32())), goal), cohortBottomScore)))

	dead := lost()
	build.Store(s.signBits(dead), build.Return("lost"))
	s.move(s.blend(low, s.splat(farAway), dead), set.Offset(cohortLow))
	s.move(s.blend(high, s.sub(s.splat(0), s.splat(farAway)), dead), set.Offset(cohortHigh))
	build.Store(s.fold(build.VPMINSD, set.Offset(cohortLow)), build.Return("low"))
	build.Store(s.fold(build.VPMAXSD, set.Offset(cohortHigh)), build.Return("high"))
}

// fold combines all the lanes of a vector in memory.
func (s isa) fold(op instruction, from operand.Mem) reg.Register {
	x, other, result := build.XMM(), build.XMM(), build.GP32()
	build.VMOVDQU(from, x)
	for part := 1; part < s.lanes/4; part++ {
		op(from.Offset(16*part), x, x)
	}
	const swapHalves, swapNeighbours = 0x4e, 0xb1
	for _, order := range []operand.U8{swapHalves, swapNeighbours} {
		build.VPSHUFD(order, x, other)
		op(other, x, x)
	}
	build.VMOVD(x, result)
	return result
}

// horizontal is the delta that passes from a block to the one below, as two lanes of 0 or 1.
type horizontal struct{ notPlus, minus vec }

// advanceBlock is Myers' recurrence, and updates h. The carries of its addition
// are the horizontal deltas of -1 moved down a row, so with a bit to spare at the
// top, that bit is what the next block needs.
func (s isa) advanceBlock(eq, vp, vn vec, h horizontal) (nextVP, nextVN vec) {
	sum := s.add(s.add(s.and(eq, vp), vp), h.minus)
	xv := s.or(eq, vn)
	notHP := s.notAndOr(vn, s.or(xv, vp), sum)
	hn := s.xorNotAnd(sum, eq, vp)
	notHP = s.or(s.add(notHP, notHP), h.notPlus)
	build.VPSRLD(operand.U8(blockRows), hn, h.minus)
	build.VPSRLD(operand.U8(blockRows), notHP, h.notPlus)
	return s.orNotAnd(hn, xv, notHP), s.notAnd(notHP, xv)
}
