// Command gen writes the assembly of package waterman, or of package seeds, whichever its
// argument names. Run it with go generate. The Go code that calls each routine explains it.
package main

import (
	"flag"
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These mirror waterman/scores.go.
const (
	gapOpen  = 11
	codeZero = 'A' - 2
)

// An isa is a width of vector.
type isa struct {
	name   string
	bytes  int
	vector func() reg.VecVirtual
}

func main() {
	flag.Parse()
	for _, unit := range []isa{{"AVX2", 32, build.YMM}, {"AVX512", 64, build.ZMM}} {
		if flag.Arg(0) == "seeds" {
			emitFlanks(unit)
			continue
		}
		emitProfile(unit)
		emitFill(unit, words)
		emitFill(unit, doubleWords)
		emitScreen(unit)
		emitBand(unit)
	}
	if flag.Arg(0) != "seeds" {
		emitTranspose()
	}
	build.Generate()
}

func (unit isa) wide() bool { return unit.bytes == 64 }

// move loads or stores a vector.
func (unit isa) move(from, to operand.Op) {
	if unit.wide() {
		build.VMOVDQU64(from, to)
	} else {
		build.VMOVDQU(from, to)
	}
}

func (unit isa) load(from operand.Op) reg.VecVirtual {
	v := unit.vector()
	unit.move(from, v)
	return v
}

// An instruction is one of build's that takes operands in any number.
type instruction func(...operand.Op)

// apply returns a new vector with the instruction's result.
func (unit isa) apply(do instruction, operands ...operand.Op) reg.VecVirtual {
	v := unit.vector()
	do(append(operands, v)...)
	return v
}

var constants = map[uint32]operand.Mem{}

// spread returns a vector that repeats four bytes.
func (unit isa) spread(value uint32) reg.VecVirtual {
	if _, ok := constants[value]; !ok {
		constants[value] = build.ConstData(fmt.Sprintf("x%08x", value), operand.U32(value))
	}
	return unit.apply(build.VPBROADCASTD, constants[value])
}

func (unit isa) spreadByte(value byte) reg.VecVirtual { return unit.spread(uint32(value) * 0x01010101) }

// spread16 returns a vector that repeats 16 bytes.
func (unit isa) spread16(from operand.Mem) reg.VecVirtual {
	v := unit.vector()
	if unit.wide() {
		build.VBROADCASTI32X4(from, v)
	} else {
		build.VBROADCASTI128(from, v)
	}
	return v
}

func (unit isa) and(a, b operand.Op) reg.VecVirtual {
	v := unit.vector()
	if unit.wide() {
		build.VPANDD(a, b, v)
	} else {
		build.VPAND(a, b, v)
	}
	return v
}

// fold combines the 16-byte parts of a vector into one.
func (unit isa) fold(v reg.VecVirtual, combine instruction) reg.Register {
	other := unit.vector()
	if unit.wide() {
		build.VEXTRACTI64X4(operand.U8(1), v, other.AsY())
		combine(other.AsY(), v.AsY(), v.AsY())
		build.VEXTRACTI32X4(operand.U8(1), v.AsY(), other.AsX())
	} else {
		build.VEXTRACTI128(operand.U8(1), v, other.AsX())
	}
	combine(other.AsX(), v.AsX(), v.AsX())
	return v.AsX()
}

func parameter(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }
func base(name string) reg.Register      { return build.Load(build.Param(name).Base(), build.GP64()) }
func length(name string) reg.Register    { return build.Load(build.Param(name).Len(), build.GP64()) }

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func indexed(base, index reg.Register, scale uint8, offset int) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: scale, Disp: offset}
}

func copyOf(r operand.Op) reg.GPVirtual {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func loadByte(from operand.Mem) reg.GPVirtual {
	r := build.GP64()
	build.MOVBQZX(from, r)
	return r
}

func add(n int, to reg.Register) { build.ADDQ(operand.I32(n), to) }

// countDown jumps to the label unless this was the last time.
func countDown(left reg.Register, label string) {
	build.DECQ(left)
	build.JNZ(operand.LabelRef(label))
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}
