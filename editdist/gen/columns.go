package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// advanceColumns emits the 32 columns of a step: a loop for each narrow band,
// with its deltas in registers, and one for all wider bands.
func (k kernel) advanceColumns() {
	for p, plane := range k.loadPlanes(columns, k.load(k.field(laneColumn))) {
		if k.avx512() {
			k.heldPlanes = append(k.heldPlanes, plane)
		} else {
			k.move(plane, k.columnPlanes.Offset(p*fieldBytes))
		}
	}
	if k.goal == lastColumn {
		k.move(k.sub(k.sub(k.load(k.field(laneColumns)), k.field(laneColumn)), k.splat(laneBits)), k.beyond)
	}
	if k.avx512() {
		k.heldOne = k.splat(1)
	}
	k.move(k.add(k.splat(laneBits), k.field(laneTopScore)), k.field(laneTopScore))
	for words := 1; words <= k.widestInRegisters(); words++ {
		wider := fmt.Sprintf("wider_than_%d", words)
		build.CMPQ(k.words, operand.U8(words))
		build.JNE(operand.LabelRef(wider))
		k.narrowBand(words)
		build.JMP(operand.LabelRef("columns_done"))
		build.Label(wider)
	}
	k.wideBand()
	build.Label("columns_done")
}

func (k kernel) widestInRegisters() int {
	switch {
	case k.translated() && !k.avx512():
		return 1
	case k.translated():
		return 2
	case k.avx512():
		return 6
	case k.coding == bases:
		return 3
	default:
		return 2
	}
}

func (k kernel) narrowBand(words int) {
	vp, vn := make([]vec, words), make([]vec, words)
	for w := range words {
		vp[w], vn[w] = k.load(at(k.band, w*wordBytes+wordVP)), k.load(at(k.band, w*wordBytes+wordVN))
	}
	topScore := k.load(k.field(laneTopScore))
	k.eachColumn(fmt.Sprintf("column_of_%d", words), func(c column) {
		eq := make([]vec, words)
		matches := c.matches(at(k.band, 0))
		for w := range words {
			next := c.matches(at(k.band, (w+1)*wordBytes))
			eq[w], matches = c.window(matches, next, at(k.band, w*wordBytes)), next
		}
		var above cell
		for w := range words {
			xv := k.or(eq[w], vn[w])
			if w == 0 {
				k.trackTop(topScore, xv)
			} else {
				k.finish(above, xv, vp[w-1], vn[w-1])
			}
			above = k.begin(eq[w], xv, vp[w], vn[w], above.carry)
		}
		k.finish(above, nil, vp[words-1], vn[words-1])
	})
	k.move(topScore, k.field(laneTopScore))
	for w := range words {
		k.move(vp[w], at(k.band, w*wordBytes+wordVP))
		k.move(vn[w], at(k.band, w*wordBytes+wordVN))
	}
}

func (k kernel) wideBand() {
	k.eachColumn("column_of_many", func(c column) {
		first := c.matches(at(k.band, 0))
		matches := c.matches(at(k.band, wordBytes))
		eq, vn := c.window(first, matches, at(k.band, 0)), k.load(at(k.band, wordVN))
		xv := k.or(eq, vn)
		topScore := k.load(k.field(laneTopScore))
		k.trackTop(topScore, xv)
		k.move(topScore, k.field(laneTopScore))
		above := k.begin(eq, xv, k.load(at(k.band, wordVP)), vn, nil)

		word := build.GP64()
		build.LEAQ(at(k.band, wordBytes), word)
		build.Label("word")
		next := c.matches(at(word, wordBytes))
		eq = c.window(matches, next, at(word, 0))
		k.move(next, matches)
		vn = k.load(at(word, wordVN))
		xv = k.or(eq, vn)
		k.finish(above, xv, at(word, wordVP-wordBytes), at(word, wordVN-wordBytes))
		current := k.begin(eq, xv, k.load(at(word, wordVP)), vn, above.carry)
		k.move(current.d0, above.d0)
		k.move(current.notHP, above.notHP)
		k.move(current.hn, above.hn)
		k.move(current.carry, above.carry)
		build.ADDQ(operand.U32(wordBytes), word)
		build.CMPQ(word, k.bandEnd)
		build.JCS(operand.LabelRef("word"))

		k.finish(above, nil, at(word, wordVP-wordBytes), at(word, wordVN-wordBytes))
	})
}

// cell is one word of a column, halfway through the recurrence. The names are Hyyrö's.
type cell struct{ d0, notHP, hn, carry vec }

// begin computes the diagonal and horizontal deltas, given xv = eq | vn and the
// carry of the word above, if any. It may overwrite vn.
func (k kernel) begin(eq, xv, vp, vn, carry vec) cell {
	seeds := k.and(eq, vp)
	sum := k.add(seeds, vp)
	if carry != nil {
		sum = k.add(sum, carry)
	}
	// This equals d0 & vp, but gives the next word its carry sooner.
	hn := k.orNotAnd(seeds, sum, vp)
	d0 := k.xorOr(sum, vp, xv)
	return cell{d0: d0, notHP: k.notAndOr(vn, d0, vp), hn: hn, carry: k.shr(hn, laneBits-1)}
}

// finish stores the vertical deltas, one row lower. The bit shifted in is bit 0
// of the next word's d0, for which its xv can stand in: they differ only after a
// carry, and then hn alone decides the result.
func (k kernel) finish(c cell, xvBelow vec, vp, vn operand.Op) {
	var x vec
	switch {
	case xvBelow == nil:
		x = k.shr(c.d0, 1)
	case k.avx512():
		x = k.apply(build.VPRORD, k.blend(c.d0, xvBelow, k.one()), operand.U8(1))
	default:
		x = k.or(k.shr(c.d0, 1), k.shl(xvBelow, laneBits-1))
	}
	k.move(k.orNotAnd(c.hn, x, c.notHP), vp)
	k.move(k.notAnd(c.notHP, x), vn)
}

func (k kernel) one() vec {
	if k.heldOne != nil {
		return k.heldOne
	}
	return k.splat(1)
}

// trackTop takes back the edit that topScore assumed, if the top diagonal did not grow.
func (k kernel) trackTop(topScore, xv vec) {
	build.VPSUBD(k.and(xv, k.one()), topScore, topScore)
}
