package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// goal mirrors lanes.go: where an alignment ends.
type goal string

const (
	corner     goal = "distance"
	lastColumn goal = "place"
)

// kernel emits one advance function.
type kernel struct {
	isa
	coding
	goal    goal
	set     reg.Register // the laneSet
	band    reg.Register // its first bandWord
	bandEnd reg.Register // the bandWord after the last, which holds only planes
	words   reg.Register

	// Scratch memory.
	offsets      operand.Mem // where each lane loads its letters
	beyond       operand.Mem // how many columns follow this step; negative if they end within it
	finished     operand.Mem // the lanes that are past their last column
	columnPlanes operand.Mem // the planes of this step's columns
	spilled      operand.Mem // a column's letter, when it has too many planes for the registers

	// AVX-512 has registers to spare for these during the columns.
	heldPlanes []vec
	heldOne    vec
}

func (k kernel) field(offset int) operand.Mem { return at(k.set, offset) }

func emitAdvance(unit isa, g goal, c coding) {
	build.TEXT(string(g)+c.name+unit.name, 0, "func(l, band *struct{}, words int, active uint32) (finished uint32)")
	k := kernel{
		isa:    unit,
		coding: c,
		goal:   g,
		set:    build.Load(build.Param("l"), build.GP64()),
		band:   build.Load(build.Param("band"), build.GP64()),
		words:  build.Load(build.Param("words"), build.GP64()),
	}
	active := build.Load(build.Param("active"), build.GP32())
	k.offsets = alignedScratch((3 + 2*k.planes) * fieldBytes)
	k.beyond, k.finished = k.offsets.Offset(fieldBytes), k.offsets.Offset(2*fieldBytes)
	k.columnPlanes, k.spilled = k.offsets.Offset(3*fieldBytes), k.offsets.Offset((3+k.planes)*fieldBytes)
	k.bandEnd = build.GP64()
	build.IMUL3Q(operand.U32(wordBytes), k.words, k.bandEnd)
	build.ADDQ(k.band, k.bandEnd)

	steps := build.GP32()
	build.MOVL(operand.U32(maxSteps), steps)

	k.startNewLanes()
	// A new lane needs the planes of every word; later steps, only of the last.
	word := copyOf(k.band)
	position := k.sub(k.load(k.field(laneColumn)), k.field(laneTop))
	build.Label("load_rows")
	planes := k.loadPlanes(rows, position)
	for p, plane := range planes {
		k.move(plane, at(word, wordPlanes+p*fieldBytes))
	}
	k.move(k.add(position, k.splat(laneBits)), position)
	build.ADDQ(operand.U32(wordBytes), word)
	build.CMPQ(word, k.bandEnd)
	build.JLS(operand.LabelRef("load_rows"))
	rowsAhead := build.AllocLocal(fieldBytes) // the columns need every register
	k.move(position, rowsAhead)

	k.advanceColumns()
	finished := k.scoreLanes()
	build.ANDL(active, finished)
	build.JNZ(operand.LabelRef("done"))
	build.DECL(steps)
	build.JZ(operand.LabelRef("done"))

	build.Comment("Slide the planes up by a word.")
	k.eachWord("slide", func(word reg.Register) {
		for p := range planes {
			plane := at(word, wordPlanes+p*fieldBytes)
			k.move(k.load(plane.Offset(wordBytes)), plane)
		}
	})
	build.MOVQ(k.bandEnd, word)
	k.move(rowsAhead, position)
	build.JMP(operand.LabelRef("load_rows"))

	build.Label("done")
	build.VZEROUPPER()
	build.Store(finished, build.Return("finished"))
	build.RET()
}

func alignedScratch(size int) operand.Mem {
	base := build.GP64()
	build.LEAQ(build.AllocLocal(size+fieldBytes).Offset(fieldBytes-1), base)
	build.ANDQ(operand.I8(-fieldBytes), base)
	return at(base, 0)
}

func (k kernel) eachWord(label string, body func(word reg.Register)) {
	word := copyOf(k.band)
	build.Label(label)
	body(word)
	build.ADDQ(operand.U32(wordBytes), word)
	build.CMPQ(word, k.bandEnd)
	build.JCS(operand.LabelRef(label))
}

// eachWordFrom also passes a mask of the word's bits from each lane's given bit on.
func (k kernel) eachWordFrom(label string, bit vec, body func(word reg.Register, from vec)) {
	zero, ones, width := k.splat(0), k.splat(allBits), k.splat(laneBits)
	k.eachWord(label, func(word reg.Register) {
		body(word, k.shlEach(ones, k.max(bit, zero)))
		build.VPSUBD(width, bit, bit)
	})
}

// startNewLanes sets column 0. For a place it is all zero. For a distance the band
// starts above the matrix, which is extended upwards by D[i][j] = j - i: that
// holds whatever the letters there are.
func (k kernel) startNewLanes() {
	build.Comment("Initialise the band of each lane that is at column 0.")
	ones := k.splat(allBits)
	isNew := k.sign(k.add(ones, k.field(laneColumn)))
	if k.goal == lastColumn {
		k.move(k.notAnd(isNew, k.field(laneTopScore)), k.field(laneTopScore))
		k.eachWordFrom("start", k.load(k.field(laneGoalBit)), func(word reg.Register, outside vec) {
			k.move(k.xor(outside, ones), at(word, wordInBand))
			for _, deltas := range []operand.Mem{at(word, wordVP), at(word, wordVN)} {
				k.move(k.notAnd(isNew, deltas), deltas)
			}
		})
		return
	}
	top := k.load(k.field(laneTop))
	k.move(k.blend(k.load(k.field(laneTopScore)), top, isNew), k.field(laneTopScore))
	k.eachWordFrom("start", top, func(word reg.Register, inMatrix vec) {
		vp, vn := at(word, wordVP), at(word, wordVN)
		k.move(k.blend(k.load(vp), inMatrix, isNew), vp)
		k.move(k.blend(k.load(vn), k.xor(inMatrix, ones), isNew), vn)
	})
}
