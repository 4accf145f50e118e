package editdist

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// plainGaps is the textbook dynamic program for the fewest edits and, among those, the fewest gaps.
func plainGaps(eq *Equality, a, b []byte) (edits, gaps int) {
	const edit, never = 1 << 20, math.MaxInt64 / 2
	best, inserting := make([]int64, len(b)+1), slices.Repeat([]int64{never}, len(b)+1)
	for j := range b {
		best[j+1] = int64(j+1)*edit + 1
	}
	for i, x := range a {
		diagonal, deleting := best[0], int64(never)
		best[0] = int64(i+1)*edit + 1
		for j, y := range b {
			if !eq.Equal(x, y) {
				diagonal += edit
			}
			inserting[j+1] = min(inserting[j+1], best[j+1]+1) + edit
			deleting = min(deleting, best[j]+1) + edit
			diagonal, best[j+1] = best[j+1], min(diagonal, inserting[j+1], deleting)
		}
	}
	return int(best[len(b)] / edit), int(best[len(b)] % edit)
}

// checkAlignment tries Align with the pair's distance and with any other bounds given.
func checkAlignment(t *testing.T, al *Aligner, a, b []byte, bounds ...int) {
	t.Helper()
	edits, gaps := plainGaps(al.Equality, a, b)
	for _, bound := range append(bounds, edits) {
		ops := al.Align(a, b, bound)
		replay(t, al.Equality, a, b, ops, edits)
		if path(ops).gaps() != gaps {
			t.Fatalf("bound %d: %.200s has %d gaps, want %d\n%.200q\n%.200q", bound, cigar(ops), path(ops).gaps(), gaps, a, b)
		}
	}
}

func cigar(ops []Op) string {
	var text strings.Builder
	for _, op := range ops {
		fmt.Fprintf(&text, "%d%c", op.Len, op.Kind)
	}
	return text.String()
}

func TestPlantedGapsStayWhole(t *testing.T) {
	var al Aligner
	for seed := range 1000 {
		s := newSource(uint64(seed), []string{dna, protein}[seed%2])
		a := s.sequence(300)
		b, gaps, edits := slices.Clone(a), 1+s.IntN(2), 0
		for gap := range gaps {
			at, length := 180-gap*140+s.IntN(80), 1+s.IntN(12)
			edits += length
			if s.IntN(2) == 0 {
				b = slices.Delete(b, at, at+length)
			} else {
				b = slices.Insert(b, at, s.sequence(length)...)
			}
		}
		ops := al.Align(a, b, edits)
		replay(t, nil, a, b, ops, edits)
		if path(ops).gaps() > gaps {
			t.Errorf("seed %d: %s, but %d gaps were planted", seed, cigar(ops), gaps)
		}
	}
}

// Repeats and long gaps make forks whose moves do not fit one table.
func TestLongForks(t *testing.T) {
	skipLong(t)
	var al Aligner
	for seed := range 4 {
		s := newSource(uint64(seed), dna)
		unit := s.sequence(1 + s.IntN(6))
		a, b := s.mutate(slices.Repeat(unit, 2000/len(unit)), 0.002, 0.5), s.mutate(slices.Repeat(unit, 3500/len(unit)), 0.002, 0.5)
		if seed < 2 {
			a, b = s.sequence(150), s.sequence(50_000)
		}
		if seed%2 == 0 {
			a, b = b, a
		}
		checkAlignment(t, &al, a, b)
	}
}

func TestLongForkInLittleMemory(t *testing.T) {
	const gap = 40
	flank := strings.Repeat("A", 200_000)
	a, b := []byte(flank+"C"+flank+"C"), []byte("G"+flank+strings.Repeat("A", gap-1)+"G"+flank+"G")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	ops := new(Aligner).Align(a, b, gap+3)
	runtime.ReadMemStats(&after)
	replay(t, nil, a, b, ops, gap+2)
	if path(ops).gaps() != 1 {
		t.Errorf("got %s, want one gap", cigar(ops))
	}
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4<<20 {
		t.Errorf("allocated %d bytes in all", allocated)
	}
}
