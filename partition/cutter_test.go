package partition

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/minhash"
)

func TestEveryKernelCutsAtTheAnchors(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for seed := range uint64(300) {
		q, radius := 1+random.IntN(6), random.IntN(1+random.IntN(40))
		hasher := minhash.NewHasher(q, seed, editdist.Portable)
		var cutters []*Cutter
		for _, kernel := range editdist.Kernels() {
			cutters = append(cutters, NewCutter(q, radius, seed, kernel))
		}
		for range 4 { // a cutter's buffers hold what the sequence before has left
			letters := synth.Nucleotide.Random(random, random.IntN(400))
			want := append(Anchors(nil, hasher.Grams(nil, letters), radius), len(letters))
			first := cutters[0].Cut(nil, letters)
			for _, cutter := range cutters {
				pieces, end := cutter.Cut(nil, letters), 0
				var got []int
				for i, p := range pieces {
					if p.Start == end && (p.End > p.Start || i == 0) {
						got, end = append(got, p.End), p.End
					}
				}
				if !slices.Equal(got, want) || !slices.Equal(pieces, first) {
					t.Fatalf("seed %d, %s: cuts %v, want %v", seed, cutter.kernel, got, want)
				}
			}
		}
	}
}

func TestARepeatIsMarkedInEachWindow(t *testing.T) {
	const radius, window = 5, 11
	letters := bytes.Repeat([]byte("ACG"), 100)
	pieces := NewCutter(4, radius, 1, editdist.Portable).Cut(nil, letters)
	if len(pieces) != len(letters)/window || pieces[0] != (Piece{0, len(letters)}) {
		t.Fatalf("got %v", pieces)
	}
	for i, p := range pieces[1:] {
		if p.Start/window != i || p.End != p.Start || letters[p.Start] != letters[pieces[1].Start] {
			t.Errorf("window %d has %v", i, p)
		}
	}
}
