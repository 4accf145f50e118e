package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// scoreLanes ends a step and returns the lanes that are over their limit or past their last column.
func (k kernel) scoreLanes() reg.Register {
	var score vec
	if k.goal == corner {
		score = k.goalScore()
	} else {
		score = k.leastScore()
	}
	k.move(score, k.field(laneScore))

	column := k.add(k.splat(laneBits), k.field(laneColumn))
	k.move(column, k.field(laneColumn))
	over := k.sub(k.load(k.field(laneLimit)), score)
	unfinished := k.sub(column, k.field(laneColumns))
	running := k.signBits(k.notAnd(over, unfinished))
	build.NOTL(running)
	return running
}

// byteCounter returns a function that counts the set bits of each byte.
func (s isa) byteCounter() func(vec) vec {
	counts, nibble := s.broadcast16Bytes(s.nibbleCount), s.splat(0x0f*eachByte)
	return func(x vec) vec {
		low := s.apply(build.VPSHUFB, counts, s.and(x, nibble))
		return s.add(low, s.apply(build.VPSHUFB, counts, s.and(s.shr(x, 4), nibble)))
	}
}

// rise returns the number of bits of plus less that of minus.
func (s isa) rise(count func(vec) vec, plus, minus vec) vec {
	halves := s.apply(build.VPMADDUBSW, s.splat(eachByte), s.apply(build.VPSUBB, count(plus), count(minus)))
	return s.apply(build.VPMADDWD, halves, s.splat(0x00010001))
}

func (k kernel) goalScore() vec {
	build.Comment("Sum the vertical deltas from the top diagonal down to the goal's.")
	count, score := k.byteCounter(), k.load(k.field(laneTopScore))
	k.eachWordFrom("score", k.load(k.field(laneGoalBit)), func(word reg.Register, below vec) {
		build.VPADDD(k.rise(count, k.notAnd(below, at(word, wordVP)), k.notAnd(below, at(word, wordVN))), score, score)
	})
	return score
}

// leastScore returns a lower bound of the band's least cell: within each byte,
// it takes all the falls to come before any rise.
func (k kernel) leastScore() vec {
	build.Comment("Bound the least cell of the band.")
	count, score := k.byteCounter(), k.load(k.field(laneTopScore))
	least := k.load(score)
	topByte := func(x vec) vec { return k.apply(build.VPSRAD, x, operand.U8(24)) }
	k.eachWord("score", func(word reg.Register) {
		plus := count(k.load(at(word, wordVP)))
		sums := k.apply(build.VPSUBB, plus, count(k.load(at(word, wordVN))))
		for _, shift := range []int{8, 16} {
			sums = k.apply(build.VPADDB, sums, k.shl(sums, shift))
		}
		lows := k.apply(build.VPSUBB, sums, plus)
		for _, shift := range []int{8, 16} {
			lows = k.apply(build.VPMINSB, lows, k.shl(lows, shift))
		}
		build.VPMINSD(k.add(score, topByte(lows)), least, least)
		build.VPADDD(topByte(sums), score, score)
	})
	return least
}
