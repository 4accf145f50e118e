package editdist

import "golang.org/x/sys/cpu"

//go:generate go run -C gen . -out ../lanes_amd64.s

func vectorUnits() []vectorUnit {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasPOPCNT {
		return nil
	}
	units := []vectorUnit{{kernel: AVX2, lanes: 8, advance: [goals][codings]advanceFunc{
		corner:     {distanceBasesAVX2, distanceLettersAVX2, distanceSetsAVX2, distanceSubsetsAVX2},
		lastColumn: {placeBasesAVX2, placeLettersAVX2, placeSetsAVX2, placeSubsetsAVX2},
	}, blocks: blockFuncs{addBlockAVX2, dropBlockAVX2, advanceBlocksAVX2}}}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		units = append(units, vectorUnit{kernel: AVX512, lanes: 16, advance: [goals][codings]advanceFunc{
			corner:     {distanceBasesAVX512, distanceLettersAVX512, distanceSetsAVX512, distanceSubsetsAVX512},
			lastColumn: {placeBasesAVX512, placeLettersAVX512, placeSetsAVX512, placeSubsetsAVX512},
		}, blocks: blockFuncs{addBlockAVX512, dropBlockAVX512, advanceBlocksAVX512}})
	}
	return units
}

//go:noescape
func distanceBasesAVX2(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func distanceLettersAVX2(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func distanceSetsAVX2(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func distanceSubsetsAVX2(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func placeBasesAVX2(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func placeLettersAVX2(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func placeSetsAVX2(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func placeSubsetsAVX2(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func distanceBasesAVX512(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func distanceLettersAVX512(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func distanceSetsAVX512(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func distanceSubsetsAVX512(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func placeBasesAVX512(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func placeLettersAVX512(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func placeSetsAVX512(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func placeSubsetsAVX512(l *laneSet, band *bandWord, words int, active uint32) (finished uint32)

//go:noescape
func addBlockAVX2(l *cohortSet, block *uint32, row int32)

//go:noescape
func dropBlockAVX2(l *cohortSet, block *uint32)

//go:noescape
func advanceBlocksAVX2(l *cohortSet, first *uint32, blocks int, columns []byte, done, above int32) (low, high int32, lost uint32, seen byte)

//go:noescape
func addBlockAVX512(l *cohortSet, block *uint32, row int32)

//go:noescape
func dropBlockAVX512(l *cohortSet, block *uint32)

//go:noescape
func advanceBlocksAVX512(l *cohortSet, first *uint32, blocks int, columns []byte, done, above int32) (low, high int32, lost uint32, seen byte)

// The functions that sift write the indexes of the items that they leave
// undecided to kept, which has room for all, and return their count.

// siftPairs also fills short: slots says how far, and widest is the highest limit there.
//
//go:noescape
func siftPairs(items []Pair, kept *uint16, short *shortSet) (count, slots, widest int)

//go:noescape
func siftWindows(items []Window, kept *uint16) (count int)

//go:noescape
func mismatchesBytes(items []Pair, kept *uint16, edits *int, codes *codeTables) (count int)

//go:noescape
func mismatchesSets(items []Pair, kept *uint16, edits *int, codes *codeTables) (count int)

//go:noescape
func mismatchesSubsets(items []Pair, kept *uint16, edits *int, codes *codeTables) (count int)

// solveShort sets the edits of at least one slot.
//
//go:noescape
func solveShort(short *shortSet, slots, widest int)

// prefetch asks for the first cache lines of both sequences.
//
//go:noescape
func prefetch(rows, columns *byte)
