package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// coding mirrors coding.go: how a letter becomes bits, and how those are compared.
type coding struct {
	name   string
	planes int
}

var (
	bases   = coding{"Bases", 2}
	letters = coding{"Letters", 5}
	sets    = coding{"Sets", 4}
	subsets = coding{"Subsets", 7}
)

// translated says whether letters go through a table of codes first.
func (c coding) translated() bool { return c == sets || c == subsets }

// codeTableBytes is the size of a codeTable, and so the offset of the columns' after the rows'.
const codeTableBytes = 32

// translate returns the codes of the bytes '@' to '_', and 0 for any other.
func (s isa) translate(x vec, table operand.Mem) vec {
	var halves [2]vec
	for i, first := range []uint32{'@', 'P'} {
		// The sum has its top bit set, which selects 0, unless the byte is one of these 16.
		index := s.apply(build.VPADDUSB, s.xor(x, s.splat(first*eachByte)), s.splat(0x70*eachByte))
		halves[i] = s.apply(build.VPSHUFB, s.broadcast16Bytes(table.Offset(16*i)), index)
	}
	return s.or(halves[0], halves[1])
}

// eachByte repeats a byte throughout a lane.
const eachByte = 0x01010101
