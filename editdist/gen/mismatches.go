package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// emitMismatches emits the Hamming distance of whole bytes, or of a translated coding.
func emitMismatches(s isa, name string, c coding) {
	build.TEXT("mismatches"+name, build.NOSPLIT, "func(items []struct{}, kept *uint16, edits *int, codes *struct{}) (count int)")
	edits := build.Load(build.Param("edits"), build.GP64())
	emitSieve(pairBytes, prefetchFirstLines, func(v sieve) {
		keep, next := operand.LabelRef("keep"), operand.LabelRef("next")
		result := operand.Mem{Base: edits, Index: v.index, Scale: 8}
		build.MOVQ(operand.I32(exceeded), result)
		left := load64(at(v.item, pairA+sliceLen))
		build.CMPQ(left, at(v.item, pairB+sliceLen))
		build.JNE(next)
		a, b := load64(at(v.item, pairA)), load64(at(v.item, pairB))
		lastOffset := build.GP64()
		build.LEAQ(at(left, -1), lastOffset)
		build.ANDQ(operand.I8(-vectorBytes), lastOffset)
		for i, letters := range []reg.Register{a, b} {
			last := copyOf(lastOffset)
			build.ADDQ(letters, last)
			requireMapped(at(v.item, []int{pairA, pairB}[i]), nil, last, keep)
		}

		total, foreign := build.GP64(), build.GP32()
		build.XORQ(total, total)
		build.XORL(foreign, foreign)
		build.Label("vector")
		equal, known := s.compareLetters(c, s.load(at(a, 0)), s.load(at(b, 0)))
		endBit := bitAt(copyOf(left))
		if known != nil {
			countUnmatched(known, endBit)
			build.ORL(known.As32(), foreign)
		}
		countUnmatched(equal, endBit)
		build.ADDQ(equal, total)
		build.ADDQ(operand.U8(vectorBytes), a)
		build.ADDQ(operand.U8(vectorBytes), b)
		build.SUBQ(operand.U8(vectorBytes), left)
		build.JLE(operand.LabelRef("counted"))
		build.CMPQ(total, at(v.item, pairLimit))
		build.JLE(operand.LabelRef("vector"))

		build.Label("counted")
		over := build.GP64()
		build.MOVQ(operand.I32(exceeded), over)
		build.CMPQ(total, at(v.item, pairLimit))
		build.CMOVQGT(over, total)
		build.MOVQ(total, result)
		build.TESTL(foreign, foreign)
		build.JZ(next)
		build.CMPQ(total, over)
		build.JEQ(next)
	})
	build.RET()
}

// compareLetters returns as bit sets which letters are equal and, for a
// translated coding, for which of them that is certain.
func (s isa) compareLetters(c coding, a, b vec) (equal, known reg.GPVirtual) {
	same := comparison(build.VPCMPEQB)
	if !c.translated() {
		return byteSigns(same(a, b)), nil
	}
	codes := at(build.Load(build.Param("codes"), build.GP64()), 0)
	a, b = s.translate(a, codes), s.translate(b, codes.Offset(codeTableBytes))
	both, planes := s.and(a, b), s.splat((1<<c.planes-1)*eachByte)
	if c == subsets {
		return byteSigns(same(s.and(both, planes), s.splat(0))), byteSigns(both)
	}
	equal = byteSigns(same(s.and(s.or(a, b), planes), planes))
	build.NOTL(equal.As32())
	return equal, byteSigns(both)
}

func byteSigns(x vec) reg.GPVirtual {
	set := build.GP64()
	build.VPMOVMSKB(x, set.As32())
	return set
}
