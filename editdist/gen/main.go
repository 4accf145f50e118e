// Command gen writes the assembly of package editdist. Run it with go generate.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// maxSteps bounds one call, which the Go scheduler cannot interrupt.
const maxSteps = 256

// prefetchBytes is how far ahead of its reads a lane asks for letters.
const prefetchBytes = 192

var (
	avx2   = isa{name: "AVX2", lanes: 8}
	avx512 = isa{name: "AVX512", lanes: 16}
)

func main() {
	avx2.tables = newTables()
	avx512.tables = avx2.tables
	for _, unit := range []isa{avx2, avx512} {
		for _, g := range []goal{corner, lastColumn} {
			for _, c := range []coding{bases, letters, sets, subsets} {
				emitAdvance(unit, g, c)
			}
		}
		emitAddBlock(unit)
		emitDropBlock(unit)
		emitAdvanceBlocks(unit)
	}
	emitSiftPairs()
	emitSiftWindows()
	emitSolveShort(avx2)
	emitMismatches(avx2, "Bytes", letters)
	emitMismatches(avx2, sets.name, sets)
	emitMismatches(avx2, subsets.name, subsets)
	emitPrefetch()
	build.Generate()
}

func emitPrefetch() {
	const lineBytes = 64
	build.TEXT("prefetch", build.NOSPLIT, "func(rows, columns *byte)")
	for _, side := range []string{"rows", "columns"} {
		letters := build.Load(build.Param(side), build.GP64())
		for offset := 0; offset <= prefetchBytes; offset += lineBytes {
			build.PREFETCHT0(at(letters, offset))
		}
	}
	build.RET()
}

// address returns where a parameter lies on the stack.
func address(parameter gotypes.Component) operand.Mem {
	resolved, err := parameter.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

func load64(from operand.Mem) reg.GPVirtual {
	value := build.GP64()
	build.MOVQ(from, value)
	return value
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func copyOf(r reg.Register) reg.GPVirtual {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

// tables are the read-only data of both kernels.
type tables struct {
	columnTable operand.Mem // one entry for each column of a step
	nibbleCount operand.Mem // bits set in 0 to 15
	baseLetters operand.Mem // A, C, G and T, each at the index of its low nibble
	constants   map[uint32]operand.Mem
}

// Offsets in an entry of tables.columnTable, and its size.
const (
	columnIndex     = 4 * iota // j
	columnRemaining            // 32 - j
	columnBit                  // 1 << j
	columnLowBits              // 1<<j - 1
	columnToSign               // 31 - j
	columnBytes
)

func newTables() *tables {
	t := &tables{constants: map[uint32]operand.Mem{}}
	t.columnTable = build.GLOBL("columnTable", build.RODATA|build.NOPTR)
	for j := range uint32(laneBits) {
		for i, value := range []uint32{j, laneBits - j, 1 << j, 1<<j - 1, laneBits - 1 - j} {
			build.DATA(int(j)*columnBytes+4*i, operand.U32(value))
		}
	}
	t.nibbleCount = build.GLOBL("nibbleCount", build.RODATA|build.NOPTR)
	build.DATA(0, operand.U64(0x0302020102010100))
	build.DATA(8, operand.U64(0x0403030203020201))
	t.baseLetters = build.GLOBL("baseLetters", build.RODATA|build.NOPTR)
	build.DATA(0, operand.String("\xffA\xffCT\xff\xffG\xff\xff\xff\xff\xff\xff\xff\xff"))
	return t
}

func (t *tables) constant(value uint32) operand.Mem {
	if _, ok := t.constants[value]; !ok {
		t.constants[value] = build.ConstData(fmt.Sprintf("x%08x", value), operand.U32(value))
	}
	return t.constants[value]
}
