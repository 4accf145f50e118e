package editdist

import (
	"bytes"
	"math"
	"slices"
	"testing"
)

// cases are pairs with their expected answers.
type cases struct {
	eq    *Equality
	pairs []Pair
	want  []int
}

// add tries a pair at the limits around its distance, and at any others given.
func (c *cases) add(a, b []byte, distance int, limits ...int) {
	for _, limit := range append(limits, max(distance-1, 0), distance, distance+1) {
		c.pairs = append(c.pairs, Pair{A: a, B: b, Limit: limit})
		if distance > limit {
			c.want = append(c.want, -1)
		} else {
			c.want = append(c.want, distance)
		}
	}
}

// check runs every kernel over the cases, once for each batch size.
func (c *cases) check(t *testing.T, batchSizes ...int) {
	t.Helper()
	for i, p := range c.pairs {
		if c.eq != nil {
			break
		}
		if got := Distance(p.A, p.B, p.Limit); got != c.want[i] {
			t.Fatalf("Distance(%.200q, %.200q, %d) = %d, want %d", p.A, p.B, p.Limit, got, c.want[i])
		}
	}
	for _, kernel := range Kernels() {
		for _, size := range append(batchSizes, len(c.pairs)) {
			v := NewVerifier(kernel)
			v.Equality = c.eq
			got := slices.Repeat([]int{math.MinInt}, len(c.pairs))
			for start := 0; start < len(c.pairs); start += size {
				v.Distances(c.pairs[start:min(start+size, len(c.pairs))], got[start:])
			}
			for i, p := range c.pairs {
				if got[i] != c.want[i] {
					t.Fatalf("%s, batches of %d, pair %d: got %d, want %d at limit %d\nA (%d) %.200q\nB (%d) %.200q",
						kernel, size, i, got[i], c.want[i], p.Limit, len(p.A), p.A, len(p.B), p.B)
				}
			}
		}
	}
}

func TestMixedBatchesMatchPlainDistance(t *testing.T) {
	var c cases
	for seed := range rounds(6000) {
		s := newSource(uint64(seed), alphabets[seed%len(alphabets)])
		a, b := s.relatives(s.IntN([]int{10, 40, 70, 200, 600}[seed%5]))
		c.add(a, b, plainDistance(a, b), 0, s.IntN(8), s.IntN(len(a)+1), math.MaxInt)
	}
	c.check(t, 1, 5, 37)
}

func TestBasesWithOneForeignLetter(t *testing.T) {
	var c cases
	s := newSource(7, dna)
	for _, foreign := range []byte(allBytes()) {
		for range 4 {
			a := s.sequence(100 + s.IntN(200))
			b := s.mutate(a, 0.1, 0.3)
			b[s.IntN(len(b))] = foreign
			c.add(a, b, plainDistance(a, b), s.IntN(300))
		}
	}
	c.check(t, 20)
}

func TestPeptidesAtSmallLimits(t *testing.T) {
	var c cases
	s := newSource(8, protein)
	for range rounds(20_000) {
		a := s.sequence(1 + s.IntN(36))
		b := s.mutate(a, s.Float64()/2, s.Float64())
		c.add(a, b, plainDistance(a, b), s.IntN(maxSiftedLimit+2))
	}
	c.check(t, 100)
}

func TestEveryShortPair(t *testing.T) {
	words := [][]byte{nil}
	for i := 0; len(words[i]) < 6; i++ {
		words = append(words, slices.Concat(words[i], []byte("A")), slices.Concat(words[i], []byte("C")))
	}
	var c cases
	var al Aligner
	for _, a := range words {
		for _, b := range words {
			distance := plainDistance(a, b)
			c.add(a, b, distance)
			checkAlignment(t, &al, a, b)
		}
	}
	c.check(t)
}

func TestPathsOnTheEdgeOfTheBand(t *testing.T) {
	s := newSource(1, protein)
	for shift := range 140 {
		var c cases
		core := s.sequence(2*shift + 20 + s.IntN(64))
		for _, ends := range [][2]int{{shift, shift}, {shift, 0}, {0, shift}, {shift, shift + 1}, {shift + 1, shift}} {
			a, b := slices.Concat(s.sequence(ends[0]), core), slices.Concat(core, s.sequence(ends[1]))
			distance := plainDistance(a, b)
			c.add(a, b, distance)
			c.add(b, a, distance)
		}
		c.check(t, 3)
	}
}

func TestWideBands(t *testing.T) {
	skipLong(t)
	var c cases
	s := newSource(2, dna)
	for range rounds(8) {
		a, b := s.relatives(1000 + s.IntN(3000))
		c.add(a, b, plainDistance(a, b), math.MaxInt)
	}
	a, b := s.sequence(9000), s.sequence(9100)
	c.add(a, b, plainDistance(a, b), 8190, 8191, 8192, math.MaxInt)
	c.add(a, b[:40], plainDistance(a, b[:40]))
	c.check(t, 4)
}

func TestLongPairs(t *testing.T) {
	skipLong(t)
	var c cases
	s := newSource(3, dna)
	a := s.sequence(300_000)
	for _, edits := range []int{0, 10, 900} {
		// N occurs nowhere in a, so each one costs exactly one edit.
		b := slices.Clone(a)
		for i := range edits {
			if at := i * 300; i%2 == 0 {
				b[at] = 'N'
			} else {
				b = slices.Insert(b, at, 'N')
			}
		}
		c.add(a, b, edits, 2000, math.MaxInt)
		replay(t, nil, a, b, new(Aligner).Align(a, b, math.MaxInt), edits)
	}
	prefix, suffix := s.sequence(2000), s.sequence(10_000)
	c.add(slices.Concat(prefix, suffix), slices.Concat(bytes.ToLower(prefix), suffix), len(prefix), math.MaxInt)
	c.check(t)
}

func TestNegativeLimitIsExceeded(t *testing.T) {
	a := []byte(protein + protein)
	c := cases{
		pairs: slices.Repeat([]Pair{{Limit: -1}, {A: a, B: a, Limit: math.MinInt}}, 4),
		want:  slices.Repeat([]int{-1}, 8),
	}
	c.check(t)
}

func TestDistancesDoesNotAllocate(t *testing.T) {
	s := newSource(4, protein)
	pairs := make([]Pair, 100)
	for i := range pairs {
		a, b := s.relatives(s.IntN(900))
		pairs[i] = Pair{A: a, B: b, Limit: len(a) / 4}
	}
	edits := make([]int, len(pairs))
	for _, kernel := range Kernels() {
		v := NewVerifier(kernel)
		if n := testing.AllocsPerRun(3, func() { v.Distances(pairs, edits) }); n != 0 {
			t.Errorf("%s: %v allocations per call", kernel, n)
		}
	}
}

func TestSelectKernel(t *testing.T) {
	supported := Kernels()
	for _, kernel := range []Kernel{Portable, AVX2, AVX512, "AVX2", "neon"} {
		got, err := SelectKernel(string(kernel))
		if ok := slices.Contains(supported, kernel); ok != (err == nil) || ok && got != kernel {
			t.Errorf("SelectKernel(%q) = %q, %v with %v supported", kernel, got, err, supported)
		}
	}
	if got, err := SelectKernel(""); err != nil || got != supported[len(supported)-1] {
		t.Errorf(`SelectKernel("") = %q, %v, want the last of %v`, got, err, supported)
	}
}

func FuzzKernelsAgree(f *testing.F) {
	f.Add([]byte("KITTEN"), []byte("SITTING"), uint16(3))
	f.Add([]byte(protein+protein), []byte(dna+protein+protein), uint16(33))
	f.Fuzz(func(t *testing.T, a, b []byte, limit uint16) {
		distance := plainDistance(a, b)
		var c cases
		c.add(a, b, distance, int(limit))
		c.pairs, c.want = slices.Repeat(c.pairs, maxLanes/4), slices.Repeat(c.want, maxLanes/4) // enough for a cohort
		c.check(t, 4)
		checkAlignment(t, new(Aligner), a, b, int(limit))
		var windows placeCases
		first := int(int8(limit))
		windows.add(Window{Inner: a, Outer: b, First: first, Last: first + int(limit>>8)})
		windows.check(t)
		checkMismatches(t, nil, []Pair{{A: a[:min(len(a), len(b))], B: b}})
	})
}

// N occurs nowhere in a, so each one costs exactly one edit.
func TestLooseLimitsWhereverTheEditsLie(t *testing.T) {
	var c cases
	s := newSource(12, dna)
	for range rounds(120) {
		a := s.sequence(minTriedLength + s.IntN(20_000))
		b := slices.Clone(a)
		stretch := b[s.IntN(len(b))/(1+s.IntN(50)):]
		stretch = stretch[:1+s.IntN(len(stretch))]
		for range s.IntN(1 << s.IntN(10)) {
			stretch[s.IntN(len(stretch))] = 'N'
		}
		b = slices.Insert(b, s.IntN(len(b)), bytes.Repeat([]byte("N"), s.IntN(2)*s.IntN(100))...)
		c.add(a, b, bytes.Count(b, []byte("N")), 1500)
	}
	c.check(t)
}
