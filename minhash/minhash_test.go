package minhash

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/guardpage"
	"seqjoin/internal/synth"
)

func TestEveryKernelHashesEachGramAloneAndReadsNothingElse(t *testing.T) {
	page, random := guardpage.New(t), rand.New(rand.NewPCG(1, 1))
	for _, q := range []int{1, 2, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 64, 104, 105, 130} {
		for length := range q + 60 {
			letters := synth.Protein.Random(random, length)
			for _, kernel := range editdist.Kernels() {
				h, want := NewHasher(q, 7, kernel), []uint64{42}
				for i := 0; i+q <= length; i++ {
					want = append(want, h.Hash(letters[i:i+q]))
				}
				for _, guarded := range page.AtBothEnds(letters) {
					if got := h.Grams([]uint64{42}, guarded); !slices.Equal(got, want) {
						t.Fatalf("%s, q %d, length %d: the hashes differ", kernel, q, length)
					}
				}
			}
		}
	}
}

func multisetJaccard(a, b []byte, q int) float64 {
	counts, shared := map[string]int{}, 0
	for i := 0; i+q <= len(a); i++ {
		counts[string(a[i:i+q])]++
	}
	for i := 0; i+q <= len(b); i++ {
		if counts[string(b[i:i+q])]--; counts[string(b[i:i+q])] >= 0 {
			shared++
		}
	}
	return float64(shared) / float64(len(a)+len(b)-2*(q-1)-shared)
}

func TestBinsAgreeWithTheJaccardSimilarityOfMultisets(t *testing.T) {
	const q, bins, seeds = 4, 64, 300
	random := rand.New(rand.NewPCG(2, 2))
	for _, a := range [][]byte{
		synth.Protein.Random(random, 40), // leaves bins empty
		synth.Protein.Random(random, 1500),
		bytes.Repeat([]byte("Q"), 300),
		bytes.Repeat([]byte("GPP"), 100),
	} {
		b, agreeing := synth.Protein.Mutate(random, a, len(a)/10), 0.0
		for seed := range uint64(seeds) {
			var x, y [bins]Minimum
			signer := NewOnePermutation(NewHasher(q, seed, editdist.Portable))
			signer.Sign(x[:], a)
			signer.Sign(y[:], b)
			for i := range bins {
				if x[i].Hash() == y[i].Hash() {
					agreeing++
				}
			}
		}
		if got, want := agreeing/bins/seeds, multisetJaccard(a, b, q); math.Abs(got-want) > 0.03 {
			t.Errorf("%.10s, %d letters: %.3f of the bins agree, want %.3f", a, len(a), got, want)
		}
	}
}

func TestASlicedValueAgreesWhereTheBinsOfAllSlicesDo(t *testing.T) {
	const q, size, sliceGrams = 4, 64, 100
	random, h := rand.New(rand.NewPCG(3, 3)), NewHasher(q, 1, editdist.Portable)
	a := synth.Protein.Random(random, 3*sliceGrams+q-1)
	b := slices.Clone(a)
	for range 12 {
		b[random.IntN(len(b))] = 'W'
	}
	var differs [size]bool
	for from := 0; from < 3*sliceGrams; from += sliceGrams {
		var x, y [size]Minimum
		NewOnePermutation(h).Sign(x[:], a[from:][:sliceGrams+q-1])
		NewOnePermutation(h).Sign(y[:], b[from:][:sliceGrams+q-1])
		for i := range differs {
			differs[i] = differs[i] || x[i].Hash() != y[i].Hash()
		}
	}
	x, y := NewSliced(h, 3, size).Sign(a), NewSliced(h, 3, size).Sign(b)
	for i, want := range differs {
		if offset, _ := x[i].Offset(); (x[i].Hash() != y[i].Hash()) != want || offset >= sliceGrams {
			t.Errorf("value %d: %x and %x at %d, want them to differ: %v", i, x[i], y[i], offset, want)
		}
	}
}
