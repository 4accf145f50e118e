package kmers_test

import (
	"bytes"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/internal/kmers"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

func TestShapesHaveKLettersAndReadTheSameBackwards(t *testing.T) {
	for k := 1; k <= kmers.MostLetters; k++ {
		for _, shape := range []kmers.Shape{kmers.Solid(k), kmers.Spaced(k)} {
			backwards := []byte(shape)
			slices.Reverse(backwards)
			if shape.K() != k || kmers.Shape(backwards) != shape || shape[0] != '1' {
				t.Errorf("k = %d: %s", k, shape)
			}
		}
	}
	if five, six := kmers.Spaced(5), kmers.Spaced(6); five != "1101011" || six != "11011011" {
		t.Errorf("got %s and %s", five, six)
	}
}

func randomSampling(random *rand.Rand) kmers.Sampling {
	shape := []func(int) kmers.Shape{kmers.Solid, kmers.Spaced}[random.IntN(2)]
	return kmers.Sampling{
		Shape: shape(1 + random.IntN(1+random.IntN(kmers.MostLetters))), Share: []float64{1, 1, 0.5, 0.06}[random.IntN(4)],
		Reach: random.IntN(kmers.Places / 2), Seed: random.Uint64(), BothStrands: random.IntN(2) == 0,
	}
}

// plainMatches compares every k-mer of a with every one of b, letter by letter.
func plainMatches(shape kmers.Shape, reach int, a, b []byte) (matches int) {
	place := func(offset, length int) float64 {
		return float64(2*offset+len(shape)-length) / float64(2*length) * kmers.Places
	}
	for i := 0; i+len(shape) <= len(a); i++ {
		for j := 0; j+len(shape) <= len(b); j++ {
			equal := math.Abs(math.Remainder(place(i, len(a))-place(j, len(b)), kmers.Places)) <= float64(reach)
			for at := 0; equal && at < len(shape); at++ {
				equal = shape[at] == '0' || a[i+at] == b[j+at]
			}
			if equal {
				matches++
			}
		}
	}
	return matches
}

func TestCounterCountsEqualKmersAtNearPlaces(t *testing.T) {
	for seed := range jointest.Seeds(100) {
		random := rand.New(rand.NewPCG(seed, 1))
		s := kmers.Sampling{Shape: []func(int) kmers.Shape{kmers.Solid, kmers.Spaced}[seed%2](4 + random.IntN(6)), Share: 1, Reach: 1 + random.IntN(20), Seed: seed}
		a := synth.Protein.Random(random, 20+random.IntN(200))
		b := synth.Protein.Mutate(random, a[random.IntN(len(a)/2):], len(a)/8)
		// Places are rounded, which can move a match across the reach.
		least, most := plainMatches(s.Shape, s.Reach-1, a, b), plainMatches(s.Shape, s.Reach+1, a, b)
		if got := kmers.NewCounter(s, editdist.Portable).Matches(a, b); got < least || got > most {
			t.Errorf("seed %d: %d matches, want %d to %d", seed, got, least, most)
		}
	}
}

func TestKeysAreTheSameUnderEveryKernelAndWithinTheirBound(t *testing.T) {
	for seed := range jointest.Seeds(80) {
		random := rand.New(rand.NewPCG(seed, 2))
		s := randomSampling(random)
		for _, kernel := range editdist.Kernels() {
			portable, other := kmers.NewKeyer(s, editdist.Portable), kmers.NewKeyer(s, kernel)
			for _, letters := range jointest.Awkward(random, synth.Nucleotide, 6, 3*kmers.KmersPerRound, false) {
				want := portable(letters, seed%2)
				if got := other(letters, seed%2); !slices.Equal(got, want) || len(got) > s.MostKeys(len(letters)) {
					t.Fatalf("seed %d, %s: %d keys, want %d, and at most %d", seed, kernel, len(got), len(want), s.MostKeys(len(letters)))
				}
			}
		}
	}
}

func TestMatchesDoNotDependOnWhichSequenceIsTurnedOrHeld(t *testing.T) {
	for seed := range jointest.Seeds(30) {
		random := rand.New(rand.NewPCG(seed, 3))
		s := randomSampling(random)
		s.BothStrands = true
		c, sequences := kmers.NewCounter(s, editdist.Portable), jointest.Awkward(random, synth.Nucleotide, 8, 3*kmers.KmersPerRound, true)
		for i, a := range sequences {
			for _, b := range sequences[:i] {
				if x, y := c.Matches(a, jointest.ReverseComplement(b)), c.Matches(b, jointest.ReverseComplement(a)); x != y {
					t.Fatalf("seed %d: %d matches one way and %d the other", seed, x, y)
				}
			}
		}
	}
}

func TestRepeatsKeepKeysAtAnyShare(t *testing.T) {
	for seed := range jointest.Seeds(100) {
		random := rand.New(rand.NewPCG(seed, 4))
		a := bytes.Repeat(synth.Protein.Random(random, 1+random.IntN(12)), 600)[:600]
		c := kmers.NewCounter(kmers.Sampling{Shape: kmers.Solid(8), Share: 1.0 / 16, Reach: 4, Seed: seed}, editdist.Portable)
		if matches := c.Matches(a, a[:590]); matches < 10 {
			t.Errorf("seed %d: %d matches", seed, matches)
		}
	}
}

// The index must pass just the pairs that a count of each pair alone would.
func TestIndexPassesThePairsWithEnoughMatches(t *testing.T) {
	for seed := range jointest.Seeds(24) {
		random := rand.New(rand.NewPCG(seed, 5))
		perMatch := 1 + random.IntN(60)
		f := &kmers.Filter{Sampling: randomSampling(random), Needed: func(longer int) int { return min(1+longer/perMatch, kmers.MostNeeded) }}
		if seed%3 == 0 {
			f.Reach, f.Stretch = kmers.Places/2, 20+random.IntN(60)
		}
		sequences := jointest.Awkward(random, synth.Nucleotide, 1+random.IntN(600), 400, false)
		slices.SortStableFunc(sequences, func(a, b []byte) int { return len(a) - len(b) })
		kernel := editdist.Kernels()[int(seed)%len(editdist.Kernels())]
		x, counter := build(t, f, kernel, sequences), kmers.NewCounter(f.Sampling, kernel)
		for range 12 {
			first := random.IntN(len(sequences))
			probe := index.Probe{Letters: sequences[random.IntN(len(sequences))], Rows: index.Rows{First: uint32(first), End: uint32(first + 1 + random.IntN(len(sequences)-first))}}
			got, want := map[uint32]int{}, map[uint32]int{}
			for row := probe.Rows.First; row < probe.Rows.End; row++ {
				longer := max(len(sequences[row]), len(probe.Letters))
				needed := f.Needed(longer)
				if f.Stretch > 0 {
					needed = f.Needed(len(sequences[row]))
				}
				if counter.Matches(sequences[row], probe.Letters) >= needed {
					want[row] = 1
				}
			}
			err := x.Match(0, &probe, func(rows []uint32, _ []index.Diagonals) error {
				for _, row := range rows {
					got[row]++
				}
				return nil
			})
			if err != nil || !maps.Equal(got, want) {
				t.Fatalf("seed %d: %d candidates, want %d; error %v", seed, len(got), len(want), err)
			}
		}
	}
}

func build(t testing.TB, f *kmers.Filter, kernel editdist.Kernel, sequences [][]byte) index.Index {
	const workers = 2
	block := index.Block{LeftOut: make([]bool, len(sequences)), Group: func(int) uint64 { return 0 }}
	keys := 0
	for _, letters := range sequences {
		l := &block.Letters
		l.Spans, l.Values = append(l.Spans, offheap.Span{Start: len(l.Values), End: len(l.Values) + len(letters)}), append(l.Values, letters...)
		keys += f.MostKeys(len(letters))
	}
	site := index.Site{Pool: work.NewPool(workers), Arena: offheap.NewArena(f.Bytes(len(sequences), keys, workers)), Kernel: kernel}
	t.Cleanup(site.Arena.Free)
	x, err := f.Build(t.Context(), &site, &block)
	if err != nil {
		t.Fatal(err)
	}
	return x
}
