package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These mirror seeds/flanks.go.
const (
	groupBytes   = 256
	lookupBytes  = 16
	lookupsAhead = 8
)

func emitFlanks(unit isa) {
	build.TEXT("flanks"+unit.name, build.NOSPLIT, "func(hits []uint64, lookups [][4]uint32, groups []byte, twos []uint16, scores *[256][2][16]int8, rightAt int) (found, done int)")
	hits, lookup, groups, rightAt := base("hits"), base("lookups"), base("groups"), parameter("rightAt")
	found, done, nibbles, zero := build.GP64(), build.GP64(), unit.spreadByte(0x0f), unit.spread(0)
	build.XORQ(found, found)
	build.XORQ(done, done)
	twos, scores := base("twos"), parameter("scores")

	build.Label("lookup")
	ahead, aheadEnd := groupsOf(lookup, groups, lookupsAhead*lookupBytes)
	twosAhead := build.GP64()
	build.MOVL(at(lookup, lookupsAhead*lookupBytes+8), twosAhead.As32())
	build.PREFETCHT0(indexed(twos, twosAhead, 2, 0))
	build.PREFETCHT0(indexed(twos, twosAhead, 2, 64))
	build.Label("prefetch")
	for line := 0; line < groupBytes; line += 64 {
		build.PREFETCHT0(at(ahead, line))
	}
	add(groupBytes, ahead)
	build.CMPQ(ahead, aheadEnd)
	build.JLS(operand.LabelRef("prefetch"))

	group, last := groupsOf(lookup, groups, 0)
	own, cut := build.GP64(), build.XMM()
	build.MOVL(at(lookup, 8), own.As32())
	build.LEAQ(indexed(twos, own, 2, 0), own)
	build.VPBROADCASTB(at(lookup, 12), cut)

	build.Label("group")
	var sums [2]reg.VecVirtual
	for offset := 0; offset < groupBytes; offset += unit.bytes {
		both := unit.load(at(group, offset))
		left := unit.apply(build.VPSHUFB, unit.and(nibbles, both), unit.loadScores(scores, at(own, offset/8)))
		right := unit.apply(build.VPSHUFB, unit.and(nibbles, unit.apply(build.VPSRLW, operand.U8(4), both)), unit.loadScores(scores, indexed(own, rightAt, 2, offset/8)))
		if offset == 0 {
			sums = [2]reg.VecVirtual{left, right}
		} else {
			build.VPADDB(left, sums[0], sums[0])
			build.VPADDB(right, sums[1], sums[1])
		}
	}
	left, right, mask, hit := unit.fold(sums[0], build.VPADDB), unit.fold(sums[1], build.VPADDB), build.GP32(), copyOf(group)
	build.VPMAXSB(zero.AsX(), left, left)
	build.VPMAXSB(zero.AsX(), right, right)
	build.VPADDSB(left, right, right)
	if unit.wide() {
		above := build.K()
		build.VPCMPGTB(cut, right, above)
		build.KMOVW(above, mask)
	} else {
		build.VPCMPGTB(cut, right, right)
		build.VPMOVMSKB(right, mask)
	}
	build.SUBQ(groups, hit)
	build.SHLQ(operand.U8(32-8), hit)
	build.ORQ(done, hit)
	build.MOVQ(hit, indexed(hits, found, 8, 0))
	build.MOVW(mask.As16(), indexed(hits, found, 8, 2))
	build.NEGL(mask) // sets the carry if any posting passed
	build.ADCQ(operand.U8(0), found)
	add(groupBytes, group)
	build.CMPQ(group, last)
	build.JLS(operand.LabelRef("group"))

	add(lookupBytes, lookup)
	build.INCQ(done)
	build.CMPQ(found, length("hits"))
	build.JGE(operand.LabelRef("full"))
	build.CMPQ(done, length("lookups"))
	build.JLT(operand.LabelRef("lookup"))
	build.Label("full")
	build.Store(found, build.Return("found"))
	build.Store(done, build.Return("done"))
	finish()
}

// loadScores returns the rows of as many classes as fill a vector, given where the first one's twoAt is.
func (unit isa) loadScores(scores reg.Register, two operand.Mem) reg.VecVirtual {
	rows, offset := unit.vector(), build.GP64()
	build.MOVWQZX(two, offset)
	build.VMOVDQU(indexed(scores, offset, 1, 0), rows.AsY())
	if unit.wide() {
		build.MOVWQZX(two.Offset(4), offset)
		build.VINSERTI64X4(operand.U8(1), indexed(scores, offset, 1, 0), rows, rows)
	}
	return rows
}

// groupsOf returns the addresses of the first and the last group of a lookup.
func groupsOf(lookup, groups reg.Register, offset int) (first, last reg.GPVirtual) {
	first, last = build.GP64(), build.GP64()
	for i, r := range []reg.GPVirtual{first, last} {
		build.MOVL(at(lookup, offset+4*i), r.As32())
		build.SHRQ(operand.U8(4), r)
		build.SHLQ(operand.U8(8), r)
		build.ADDQ(groups, r)
	}
	return first, last
}
