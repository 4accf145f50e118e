package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type vec = reg.VecVirtual

// isa emits operations on vectors of 32-bit lanes for one instruction set.
// Operands are in reading order, and the last may be in memory.
type isa struct {
	*tables
	name  string
	lanes int
}

func (s isa) avx512() bool { return s.lanes == 16 }

func (s isa) vector() vec {
	if s.avx512() {
		return build.ZMM()
	}
	return build.YMM()
}

type instruction = func(...operand.Op)

func (s isa) apply(op instruction, x, y operand.Op) vec {
	result := s.vector()
	op(y, x, result)
	return result
}

// fixed adapts an instruction that has no masked form, and so a fixed arity.
func fixed(op func(y, x, result operand.Op)) instruction {
	return func(ops ...operand.Op) { op(ops[0], ops[1], ops[2]) }
}

func (s isa) either(evex instruction, vex func(y, x, result operand.Op)) instruction {
	if s.avx512() {
		return evex
	}
	return fixed(vex)
}

func (s isa) and(x vec, y operand.Op) vec { return s.apply(s.either(build.VPANDD, build.VPAND), x, y) }
func (s isa) or(x vec, y operand.Op) vec  { return s.apply(s.either(build.VPORD, build.VPOR), x, y) }
func (s isa) xor(x vec, y operand.Op) vec { return s.apply(s.either(build.VPXORD, build.VPXOR), x, y) }
func (s isa) add(x vec, y operand.Op) vec { return s.apply(build.VPADDD, x, y) }
func (s isa) sub(x vec, y operand.Op) vec { return s.apply(build.VPSUBD, x, y) }
func (s isa) min(x vec, y operand.Op) vec { return s.apply(build.VPMINSD, x, y) }
func (s isa) max(x vec, y operand.Op) vec { return s.apply(build.VPMAXSD, x, y) }
func (s isa) shl(x vec, count int) vec    { return s.apply(build.VPSLLD, x, operand.U8(count)) }
func (s isa) shr(x vec, count int) vec    { return s.apply(build.VPSRLD, x, operand.U8(count)) }

// shlEach and shrEach give 0 for counts of 32 or more.
func (s isa) shlEach(x, counts vec) vec { return s.apply(build.VPSLLVD, x, counts) }
func (s isa) shrEach(x, counts vec) vec { return s.apply(build.VPSRLVD, x, counts) }

// notAnd is ^x & y.
func (s isa) notAnd(x vec, y operand.Op) vec {
	return s.apply(s.either(build.VPANDND, build.VPANDN), x, y)
}

func (s isa) not(x vec) vec { return s.xor(x, s.splat(allBits)) }

// bitsFrom returns the bits from each lane's position up; it may lie outside the word.
func (s isa) bitsFrom(position vec) vec {
	return s.shlEach(s.splat(allBits), s.max(position, s.splat(0)))
}

// sign fills each lane with its top bit.
func (s isa) sign(x vec) vec { return s.apply(build.VPSRAD, x, operand.U8(laneBits-1)) }

func (s isa) move(from, to operand.Op) {
	if s.avx512() {
		build.VMOVDQU32(from, to)
	} else {
		build.VMOVDQU(from, to)
	}
}

func (s isa) load(from operand.Op) vec {
	result := s.vector()
	s.move(from, result)
	return result
}

func (s isa) broadcast(from operand.Mem) vec {
	result := s.vector()
	build.VPBROADCASTD(from, result)
	return result
}

// spread fills the lanes with a 32-bit register.
func (s isa) spread(value reg.Register) vec {
	low, result := build.XMM(), s.vector()
	build.VMOVD(value, low)
	build.VPBROADCASTD(low, result)
	return result
}

func (s isa) splat(value uint32) vec { return s.broadcast(s.constant(value)) }

func (s isa) broadcast16Bytes(from operand.Mem) vec {
	result := s.vector()
	if s.avx512() {
		build.VBROADCASTI32X4(from, result)
	} else {
		build.VBROADCASTI128(from, result)
	}
	return result
}

// insert16Bytes sets one 128-bit part of x. Part 0 starts a new vector.
func (s isa) insert16Bytes(x vec, part int, from operand.Mem) vec {
	switch {
	case part == 0:
		return s.broadcast16Bytes(from)
	case s.avx512():
		build.VINSERTI32X4(operand.U8(part), from, x, x)
	default:
		build.VINSERTI128(operand.U8(part), from, x, x)
	}
	return x
}

// signBits returns the top bit of each lane, as a bit set.
func (s isa) signBits(x vec) reg.Register {
	set := build.GP32()
	if s.avx512() {
		mask := build.K()
		build.VPMOVD2M(x, mask)
		build.KMOVW(mask, set)
	} else {
		build.VMOVMSKPS(x, set)
	}
	return set
}

// The truth tables of the operands of VPTERNLOGD; an expression in them is its immediate.
const (
	tx = 0xf0
	ty = 0xcc
	tz = 0xaa
)

// ternary overwrites x. So may every operation below, with its first operand.
func ternary(table int, x, y vec, z operand.Op) vec {
	build.VPTERNLOGD(operand.U8(table), z, y, x)
	return x
}

// andXor is x & (y ^ z).
func (s isa) andXor(x, y vec, z operand.Op) vec {
	if s.avx512() {
		return ternary(tx&(ty^tz), x, y, z)
	}
	return s.and(x, s.xor(y, z))
}

// orXor is x | (y ^ z).
func (s isa) orXor(x, y, z vec) vec {
	if s.avx512() {
		return ternary(tx|(ty^tz), x, y, z)
	}
	return s.or(x, s.xor(y, z))
}

// orAnd is x | y&z.
func (s isa) orAnd(x, y vec, z operand.Op) vec {
	if s.avx512() {
		return ternary(tx|ty&tz, x, y, z)
	}
	return s.or(x, s.and(y, z))
}

// andOr is x & (y | z).
func (s isa) andOr(x, y vec, z operand.Op) vec {
	if s.avx512() {
		return ternary(tx&(ty|tz), x, y, z)
	}
	return s.and(x, s.or(y, z))
}

// xorOr is (x ^ y) | z.
func (s isa) xorOr(x, y, z vec) vec {
	if s.avx512() {
		return ternary(tx^ty|tz, x, y, z)
	}
	return s.or(s.xor(x, y), z)
}

// xorNotAnd is x ^ ^y&z.
func (s isa) xorNotAnd(x, y, z vec) vec {
	if s.avx512() {
		return ternary(tx^tz&^ty, x, y, z)
	}
	return s.xor(x, s.notAnd(y, z))
}

// orNotAnd is x | ^y&z.
func (s isa) orNotAnd(x, y, z vec) vec {
	if s.avx512() {
		return ternary(tx|tz&^ty, x, y, z)
	}
	return s.or(x, s.notAnd(y, z))
}

// notAndOr is ^x & (y | z).
func (s isa) notAndOr(x, y, z vec) vec {
	if s.avx512() {
		return ternary((ty|tz)&^tx, x, y, z)
	}
	return s.notAnd(x, s.or(y, z))
}

// blend takes y where mask is set, and x elsewhere.
func (s isa) blend(x, y, mask vec) vec {
	if s.avx512() {
		return ternary(tx&^tz|ty&tz, x, y, mask)
	}
	return s.or(s.notAnd(mask, x), s.and(y, mask))
}
