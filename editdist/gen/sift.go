package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These mirror sift.go.
const (
	maxSiftedLimit = 7
	vectorBytes    = 32
)

const (
	// maxSiftedDiagonals is where chance matches are too common for a window to be refuted often.
	maxSiftedDiagonals = 24
	// pageBytes is the smallest page of amd64.
	pageBytes = 4096
	// itemsAhead is how many items before its turn an item's letters are requested.
	itemsAhead = 8
)

// sieve is the loop that siftPairs and siftWindows share. Its body jumps to
// "keep" to list the item as undecided, and to "next" to drop it.
type sieve struct {
	item, index, kept reg.GPVirtual
}

func emitSieve(itemBytes int, prefetch func(item reg.Register), body func(sieve)) {
	s := sieve{item: build.GP64(), index: build.GP64(), kept: build.GP64()}
	build.Load(build.Param("items").Base(), s.item)
	build.Load(build.Param("kept"), s.kept)
	build.XORQ(s.index, s.index)
	build.JMP(operand.LabelRef("check"))

	build.Label("item")
	ahead, aheadIndex := build.GP64(), build.GP64()
	build.LEAQ(at(s.item, itemsAhead*itemBytes), ahead)
	build.LEAQ(at(s.index, itemsAhead), aheadIndex)
	build.CMPQ(aheadIndex, address(build.Param("items").Len()))
	build.CMOVQGE(s.item, ahead)
	prefetch(ahead)
	body(s)

	build.Label("keep")
	build.MOVW(s.index.As16(), at(s.kept, 0))
	build.ADDQ(operand.U8(2), s.kept)
	build.Label("next")
	build.ADDQ(operand.U8(itemBytes), s.item)
	build.INCQ(s.index)
	build.Label("check")
	build.CMPQ(s.index, address(build.Param("items").Len()))
	build.JLT(operand.LabelRef("item"))

	build.SUBQ(address(build.Param("kept")), s.kept)
	build.SHRQ(operand.U8(1), s.kept)
	build.Store(s.kept, build.Return("count"))
	build.VZEROUPPER()
}

// requireMapped jumps to otherwise unless the slice has letters, and the vectors
// at first (if not nil) and at last lie on pages that hold some of them.
func requireMapped(slice operand.Mem, first, last reg.Register, otherwise operand.LabelRef) {
	end := load64(slice.Offset(sliceLen))
	build.SUBQ(operand.U8(1), end)
	build.JLT(otherwise)
	build.ADDQ(slice, end)
	build.ORQ(operand.U32(pageBytes-1), end)
	build.SUBQ(operand.U8(vectorBytes-1), end)
	build.CMPQ(last, end)
	build.JHI(otherwise)
	if first != nil {
		start := load64(slice)
		build.ANDQ(operand.I32(-pageBytes), start)
		build.CMPQ(first, start)
		build.JCS(otherwise)
	}
}

// bitAt returns 1 << min(length, 32), and lowers length to 32.
func bitAt(length reg.GPVirtual) reg.GPVirtual {
	bit := build.GP64()
	build.MOVQ(operand.U32(vectorBytes), bit)
	build.CMPQ(length, bit)
	build.CMOVQGT(bit, length)
	build.XORL(bit.As32(), bit.As32())
	build.BTSQ(length, bit)
	return bit
}

// countUnmatched overwrites matched with the number of its clear bits below endBit.
func countUnmatched(matched reg.GPVirtual, endBit reg.Register) {
	below := build.GP64()
	build.LEAQ(at(endBit, -1), below)
	build.NOTL(matched.As32())
	build.ANDL(below.As32(), matched.As32())
	build.POPCNTL(matched.As32(), matched.As32())
}

func emitSiftWindows() {
	build.TEXT("siftWindows", build.NOSPLIT, "func(items []struct{}, kept *uint16) (count int)")
	emitSieve(windowBytes, func(window reg.Register) {
		build.PREFETCHT0(at(load64(at(window, windowInner)), 0))
		outer := load64(at(window, windowOuter))
		build.ADDQ(at(window, windowFirst), outer)
		build.PREFETCHT0(at(outer, 0))
		build.PREFETCHT0(at(outer, vectorBytes))
	}, func(s sieve) {
		keep := operand.LabelRef("keep")
		limit, first, last := load64(at(s.item, windowLimit)), load64(at(s.item, windowFirst)), load64(at(s.item, windowLast))
		build.CMPQ(limit, operand.U8(maxSiftedLimit))
		build.JHI(keep)
		build.SUBQ(first, last)
		build.CMPQ(last, operand.U8(maxSiftedDiagonals))
		build.JCC(keep)
		build.Comment("A diagonal beyond 32 bits could wrap an address.")
		narrowed := build.GP64()
		build.MOVLQSX(first.As32(), narrowed)
		build.CMPQ(narrowed, first)
		build.JNE(keep)
		build.ADDQ(at(s.item, windowOuter), first)
		build.JLE(keep)
		build.ADDQ(first, last)
		inner := load64(at(s.item, windowInner))
		requireMapped(at(s.item, windowInner), nil, inner, keep)
		requireMapped(at(s.item, windowOuter), first, last, keep)

		sample, matched, equal := build.YMM(), build.YMM(), build.YMM()
		build.VMOVDQU(at(inner, 0), sample)
		build.VPXOR(sample, sample, matched)
		build.Label("diagonal")
		build.VPCMPEQB(at(first, 0), sample, equal)
		build.VPOR(equal, matched, matched)
		build.INCQ(first)
		build.CMPQ(first, last)
		build.JLS(operand.LabelRef("diagonal"))
		unmatched := build.GP64()
		build.VPMOVMSKB(matched, unmatched.As32())
		countUnmatched(unmatched, bitAt(load64(at(s.item, windowInner+sliceLen))))
		build.CMPL(unmatched.As32(), limit.As32())
		build.JGT(operand.LabelRef("next"))
	})
	build.RET()
}

func emitSiftPairs() {
	build.TEXT("siftPairs", build.NOSPLIT, "func(items []struct{}, kept *uint16, short *struct{}) (count, slots, widest int)")
	slot, widest := build.GP64(), build.GP64()
	build.Load(build.Param("short"), slot)
	build.XORQ(widest, widest)
	emitSieve(pairBytes, prefetchFirstLines, func(s sieve) {
		keep, next := operand.LabelRef("keep"), operand.LabelRef("next")
		limit := load64(at(s.item, pairLimit))
		build.CMPQ(limit, operand.U8(maxSiftedLimit))
		build.JHI(keep)

		build.Comment("The band has limit + 1 diagonals, and the goal is number (limit + gap) / 2 of them.")
		gap, goal := load64(at(s.item, pairB+sliceLen)), build.GP64()
		build.SUBQ(at(s.item, pairA+sliceLen), gap)
		build.LEAQ(operand.Mem{Base: limit, Index: gap, Scale: 1}, goal)
		widestGoal := build.GP64()
		build.LEAQ(operand.Mem{Base: limit, Index: limit, Scale: 1}, widestGoal)
		build.CMPQ(goal, widestGoal)
		build.JHI(next)
		build.SHRQ(operand.U8(1), goal)
		start := copyOf(goal)
		build.SUBQ(gap, start)

		a, first, last := load64(at(s.item, pairA)), load64(at(s.item, pairB)), build.GP64()
		build.SUBQ(start, first)
		build.LEAQ(operand.Mem{Base: first, Index: limit, Scale: 1}, last)
		requireMapped(at(s.item, pairA), nil, a, keep)
		requireMapped(at(s.item, pairB), first, last, keep)

		sample, equal := build.YMM(), build.YMM()
		matches, unmatched, row := build.GP32(), build.GP64(), copyOf(slot)
		build.VMOVDQU(at(a, 0), sample)
		build.XORL(unmatched.As32(), unmatched.As32())
		build.Label("diagonal")
		build.VPCMPEQB(at(first, 0), sample, equal)
		build.VPMOVMSKB(equal, matches)
		build.MOVL(matches, at(row, shortMatches))
		build.ORL(matches, unmatched.As32())
		build.ADDQ(operand.U32(shortFieldBytes), row)
		build.INCQ(first)
		build.CMPQ(first, last)
		build.JLS(operand.LabelRef("diagonal"))
		length := load64(at(s.item, pairA+sliceLen))
		countUnmatched(unmatched, bitAt(length))
		build.CMPL(unmatched.As32(), limit.As32())
		build.JGT(next)
		build.CMPQ(length, operand.U8(vectorBytes))
		build.JGE(keep)

		build.MOVL(length.As32(), at(slot, shortLength))
		build.MOVL(goal.As32(), at(slot, shortGoal))
		build.MOVL(start.As32(), at(slot, shortStart))
		build.MOVL(limit.As32(), at(slot, shortLimit))
		build.MOVL(s.index.As32(), at(slot, shortIndex))
		build.CMPQ(limit, widest)
		build.CMOVQGT(limit, widest)
		build.ADDQ(operand.U8(4), slot)
		build.JMP(next)
	})
	build.SUBQ(address(build.Param("short")), slot)
	build.SHRQ(operand.U8(2), slot)
	build.Store(slot, build.Return("slots"))
	build.Store(widest, build.Return("widest"))
	build.RET()
}

func prefetchFirstLines(pair reg.Register) {
	for _, side := range []int{pairA, pairB} {
		build.PREFETCHT0(at(load64(at(pair, side)), 0))
	}
}
