package kmers

import (
	"math"
	"slices"
	"testing"

	"seqjoin/editdist"
)

const KmersPerRound = kmersPerRound

func NewKeyer(s Sampling, kernel editdist.Kernel) func(letters []byte, group uint64) []key {
	return newKeyer(s, kernel).keysOf
}

func TestOldCountsNeverReachALaterProbe(t *testing.T) {
	counts := rowCounts{counts: []uint16{7, math.MaxUint16}, reached: make([]uint32, 2)}
	for probe := range 3 * math.MaxUint16 / MostNeeded {
		counts.begin(MostNeeded, MostNeeded)
		counts.add(slices.Repeat([]uint32{0}, 2*MostNeeded), 0)
		counts.add(slices.Repeat([]uint32{1}, MostNeeded-1), 0)
		if got := counts.candidates(0, []uint8{MostNeeded, MostNeeded}); !slices.Equal(got, []uint32{0}) {
			t.Fatalf("probe %d: candidates %v", probe, got)
		}
	}
}
