package editdist

import (
	"math"
	"runtime"
	"slices"
	"testing"
)

// replay checks that ops are maximal runs that turn a into b with that many edits.
func replay(t *testing.T, eq *Equality, a, b []byte, ops []Op, distance int) {
	t.Helper()
	i, j, edits := 0, 0, 0
	for n, op := range ops {
		if op.Len <= 0 || n > 0 && ops[n-1].Kind == op.Kind {
			t.Fatalf("op %d, %d%c, is not a maximal run", n, op.Len, op.Kind)
		}
		for range op.Len {
			switch {
			case op.Kind == 'I':
				i++
			case op.Kind == 'D':
				j++
			case i < len(a) && j < len(b) && (op.Kind == '=' && eq.Equal(a[i], b[j]) || op.Kind == 'X' && !eq.Equal(a[i], b[j])):
				i, j = i+1, j+1
			default:
				t.Fatalf("op %d, %d%c, is wrong at %d, %d of\n%.200q\n%.200q", n, op.Len, op.Kind, i, j, a, b)
			}
		}
		if op.Kind != '=' {
			edits += op.Len
		}
	}
	if i != len(a) || j != len(b) || edits != distance {
		t.Fatalf("aligned %d and %d letters with %d edits, want %d and %d with %d", i, j, edits, len(a), len(b), distance)
	}
}

func TestAlignIsOptimal(t *testing.T) {
	var al Aligner
	for seed := range rounds(1500) {
		s := newSource(uint64(seed), alphabets[seed%len(alphabets)])
		a, b := s.relatives(s.IntN([]int{20, 150, 700}[seed%3]))
		distance := Distance(a, b, math.MaxInt)
		checkAlignment(t, &al, a, b, distance+1+s.IntN(50), math.MaxInt, distance-1, -1)
		if !slices.Equal(al.Align(a, b, distance), new(Aligner).Align(a, b, distance)) {
			t.Fatalf("seed %d: the alignment depends on earlier calls", seed)
		}
	}
}

func TestAlignLongPairsInLittleMemory(t *testing.T) {
	skipLong(t)
	s := newSource(5, dna)
	for _, size := range []struct{ letters, edits int }{{100_000, 24_000}, {5_000_000, 1100}} {
		a := s.sequence(size.letters)
		b := s.mutate(a, float64(size.edits)/float64(size.letters), 0.5)
		distance := Distance(a, b, 2*size.edits)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		ops := new(Aligner).Align(a, b, distance)
		runtime.ReadMemStats(&after)
		replay(t, nil, a, b, ops, distance)
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 16<<20 {
			t.Errorf("%d letters, %d edits: allocated %d bytes in all", size.letters, distance, allocated)
		}
	}
}
