package scheme

import "seqjoin/editdist"

// sketchesAhead is how many rows early a sketch is asked for: as many misses as a core overlaps.
const sketchesAhead = 16 //nolint:unused // the assembly reads it

// pruneByPairs takes two words at a step. Go would test for the instruction that counts bits at every word.
//
//go:noescape
func pruneByPairs(rows []uint32, sketches *uint64, probe []uint64, mostDiffering int) (kept int)

func (s bitSketcher) Prune(rows []uint32, sketches, probe []uint64) []uint32 {
	if s.kernel == editdist.Portable || len(rows) == 0 || len(probe)%2 != 0 {
		return s.portablePrune(rows, sketches, probe)
	}
	return rows[:pruneByPairs(rows, &sketches[0], probe, s.mostDiffering)]
}
