package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// column is what all words share at column j of a step.
type column struct {
	kernel
	letter []operand.Op // each bit of the column's letter, inverted and filling the lane
	index  vec          // j
	rest   vec          // the low j bits for AVX-512, 32 - j for AVX2
}

func (k kernel) eachColumn(label string, body func(column)) {
	entry, end := build.GP64(), build.GP64()
	build.LEAQ(k.columnTable, entry)
	build.LEAQ(at(entry, laneBits*columnBytes), end)
	build.Label(label)
	body(k.loadColumn(entry))
	build.ADDQ(operand.U8(columnBytes), entry)
	build.CMPQ(entry, end)
	build.JCS(operand.LabelRef(label))
}

// heldOnAVX2 is how many planes of a column's letter fit beside the recurrence in 16 registers.
const heldOnAVX2 = 5

func (k kernel) loadColumn(entry reg.Register) column {
	c := column{kernel: k, letter: make([]operand.Op, k.planes), index: k.broadcast(at(entry, columnIndex))}
	if k.goal == lastColumn {
		k.move(k.sign(k.add(k.broadcast(at(entry, columnToSign)), k.beyond)), k.finished)
	}
	if k.avx512() {
		c.rest = k.broadcast(at(entry, columnLowBits))
		toSign := k.broadcast(at(entry, columnToSign))
		for p := range k.planes {
			c.letter[p] = k.sign(k.shlEach(k.heldPlanes[p], toSign))
		}
		return c
	}
	c.rest = k.broadcast(at(entry, columnRemaining))
	bit := k.broadcast(at(entry, columnBit))
	for p := range k.planes {
		c.letter[p] = k.apply(build.VPCMPEQD, bit, k.and(bit, k.columnPlanes.Offset(p*fieldBytes)))
		if p >= heldOnAVX2 {
			k.move(c.letter[p], k.spilled.Offset(p*fieldBytes))
			c.letter[p] = k.spilled.Offset(p * fieldBytes)
		}
	}
	return c
}

// matches returns which of a bandWord's 32 letters equal the column's.
func (c column) matches(word operand.Mem) vec {
	first, further := c.xor, c.andXor
	switch c.coding {
	case sets:
		first, further = c.and, c.orAnd
	case subsets:
		first, further = c.or, c.andOr
	}
	plane := func(p int) operand.Mem { return word.Offset(wordPlanes + p*fieldBytes) }
	letter := func(p int) vec {
		if held, ok := c.letter[p].(vec); ok {
			return held
		}
		return c.load(c.letter[p])
	}
	equal := first(letter(0), plane(0))
	for p := 1; p < c.planes; p++ {
		equal = further(equal, letter(p), plane(p))
	}
	if c.goal == lastColumn {
		equal = c.and(equal, plane(c.planes)) // the rows that exist
	}
	return equal
}

// window returns the matches of a word of the band, which are the 32 bits from
// bit j of high:low. It may overwrite low.
func (c column) window(low, high vec, word operand.Mem) vec {
	var eq vec
	if c.avx512() {
		eq = c.apply(build.VPRORVD, c.blend(low, high, c.rest), c.index)
	} else {
		eq = c.or(c.shrEach(low, c.index), c.shlEach(high, c.rest))
	}
	if c.goal == lastColumn {
		// Past the last column everything matches, which keeps each diagonal at its score.
		eq = c.and(c.or(eq, c.finished), word.Offset(wordInBand))
	}
	return eq
}
