package main

// This file repeats the layouts of package editdist, whose tests check them.

const (
	exceeded   = -1
	laneBits   = 32
	allBits    = 1<<laneBits - 1
	fieldBytes = 64 // a [maxLanes]int32
	sliceLen   = 8  // offset of the length in a slice
)

// Offsets in a laneSet.
const (
	laneRowLetters = 2 * fieldBytes * iota
	laneColumnLetters
	laneLastRow
)
const (
	laneLastColumn = laneLastRow + fieldBytes*(iota+1)
	laneColumns
	laneColumn
	laneTop
	laneGoalBit
	laneLimit
	laneTopScore
	laneScore
	laneForeign
	laneCodes
)

// Offsets in a cohortSet, which starts with a laneSet.
const (
	cohortGoal = laneCodes + fieldBytes*(iota+1)
	cohortLow
	cohortHigh
	cohortBottomScore
	cohortReached
)

// Offsets in a bandWord, and its size.
const (
	wordVP = fieldBytes * iota
	wordVN
	wordInBand
	wordPlanes
	wordBytes = 12 * fieldBytes
)

// Offsets in a shortSet.
const shortFieldBytes = 4 * 128
const (
	shortIndex = shortFieldBytes * iota
	shortLimit
	shortStart
	shortGoal
	shortLength
	shortEdits
	shortMatches
)

// Offsets in a Pair, and its size.
const (
	pairA     = 0
	pairB     = 24
	pairLimit = 48
	pairBytes = 56
)

// Offsets in a Window, and its size.
const (
	windowInner = 0
	windowOuter = 24
	windowFirst = 48
	windowLast  = 56
	windowLimit = 64
	windowBytes = 72
)
