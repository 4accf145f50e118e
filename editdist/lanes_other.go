//go:build !amd64

package editdist

func vectorUnits() []vectorUnit { return nil }

// Without a vector unit, nothing calls these.

const noVectorUnit = "editdist: no vector unit"

func siftPairs([]Pair, *uint16, *shortSet) (count, slots, widest int) { panic(noVectorUnit) }
func siftWindows([]Window, *uint16) int                               { panic(noVectorUnit) }
func mismatchesBytes([]Pair, *uint16, *int, *codeTables) int          { panic(noVectorUnit) }
func mismatchesSets([]Pair, *uint16, *int, *codeTables) int           { panic(noVectorUnit) }
func mismatchesSubsets([]Pair, *uint16, *int, *codeTables) int        { panic(noVectorUnit) }
func solveShort(*shortSet, int, int)                                  { panic(noVectorUnit) }
func prefetch(_, _ *byte)                                             { panic(noVectorUnit) }
