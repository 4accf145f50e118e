package editdist

import (
	"math"
	"slices"
	"testing"
)

// workload makes pairs like the candidates of one kind of join.
type workload struct {
	name     string
	alphabet string
	count    int
	pair     func(s source) Pair
}

func (s source) between(low, high float64) float64 { return low + s.Float64()*(high-low) }

// protein returns a protein of median length 350, and a close or a distant homolog.
func (s source) protein(minLength int) (a, b []byte) {
	a = s.sequence(min(max(int(350*math.Exp(0.55*s.NormFloat64())), minLength), 2000))
	if s.IntN(3) == 0 {
		return a, s.mutate(a, s.between(0, 0.15), 0.1)
	}
	return a, s.mutate(a, s.between(0.2, 0.45), 0.1)
}

var workloads = []workload{
	{"proteins-15%", protein, 2048, func(s source) Pair {
		a, b := s.protein(50)
		return Pair{a, b, max(len(a), len(b)) * 15 / 100}
	}},
	{"proteins-20", protein, 2048, func(s source) Pair {
		a, b := s.protein(200)
		return Pair{a, b, 20}
	}},
	{"proteins-50%", protein, 2048, func(s source) Pair {
		a, _ := s.protein(50)
		return s.homolog(a)
	}},
	{"rRNA-45", dna, 1024, func(s source) Pair { return s.divergent(1500, 0.09, 0.24, 45) }},
	{"rRNA-75", dna, 1024, func(s source) Pair { return s.divergent(1500, 0.09, 0.24, 75) }},
	{"windows-500", dna, 256, func(s source) Pair {
		text, shift := s.sequence(5300), s.IntN(300)
		return Pair{text[:5000], s.mutate(text[shift:shift+5000], 0.013, 0), 500}
	}},
	{"peptides-3", protein, 4096, func(s source) Pair { return Pair{s.sequence(20), s.sequence(20), 3} }},
	{"receptors-2", protein, 4096, func(s source) Pair { return s.divergent(10+s.IntN(10), 0.1, 0.2, 2) }},
	{"viruses-130", dna, 64, func(s source) Pair { return s.divergent(30_000, 0.004, 0.004, 130) }},
	{"viruses-1500", dna, 64, func(s source) Pair { return s.divergent(30_000, 0.004, 0.004, 1500) }},
	{"reads-2000", dna, 64, func(s source) Pair { return s.divergent(10_000, 0.12, 0.24, 2000) }},
	{"genomes-1000", dna, 1, func(s source) Pair { return s.divergent(5_000_000, 0.0002, 0.0002, 1000) }},
}

func (s source) homolog(a []byte) Pair {
	b := s.mutate(a, s.between(0.2, 0.75), 0.1)
	return Pair{a, b, max(len(a), len(b)) / 2}
}

func (s source) divergent(length int, lowRate, highRate float64, limit int) Pair {
	a := s.sequence(length)
	return Pair{a, s.mutate(a, s.between(lowRate, highRate), 0.3), limit}
}

func (w workload) pairs() []Pair {
	s := newSource(1, w.alphabet)
	pairs := make([]Pair, w.count)
	for i := range pairs {
		pairs[i] = w.pair(s)
	}
	return pairs
}

func reportPerPair(b *testing.B, pairs int) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*pairs), "ns/pair")
}

func BenchmarkDistances(b *testing.B) {
	for _, w := range workloads {
		b.Run(w.name, func(b *testing.B) {
			pairs, edits := w.pairs(), make([]int, w.count)
			eachKernel(b, len(pairs), func(v *Verifier) { v.Distances(pairs, edits) })
		})
	}
}

func BenchmarkAlign(b *testing.B) {
	for _, w := range workloads {
		b.Run(w.name, func(b *testing.B) {
			pairs := w.pairs()
			for i, p := range pairs {
				pairs[i].Limit = Distance(p.A, p.B, p.Limit)
			}
			pairs = slices.DeleteFunc(pairs, func(p Pair) bool { return p.Limit < 0 })
			if len(pairs) == 0 {
				b.Skip("no pair is within its limit")
			}
			var al Aligner
			for b.Loop() {
				for _, p := range pairs {
					al.Align(p.A, p.B, p.Limit)
				}
			}
			reportPerPair(b, len(pairs))
		})
	}
}

// BenchmarkFamilies has 64 pairs in a row for each sequence, as a join does.
func BenchmarkFamilies(b *testing.B) {
	s := newSource(1, protein)
	families := map[string][]Pair{}
	for range 32 {
		probe, _ := s.protein(50)
		receptor := s.sequence(10 + s.IntN(10))
		for range 64 {
			families["proteins-50%"] = append(families["proteins-50%"], s.homolog(probe))
			families["receptors-2"] = append(families["receptors-2"], Pair{receptor, s.mutate(receptor, 0.15, 0.3), 2})
		}
	}
	for name, pairs := range families {
		b.Run(name, func(b *testing.B) {
			edits := make([]int, len(pairs))
			eachKernel(b, len(pairs), func(v *Verifier) { v.Distances(pairs, edits) })
		})
	}
}

// windowWorkloads make windows like the candidates of a containment join.
var windowWorkloads = []struct {
	name, alphabet string
	window         func(s source) Window
}{
	{"peptides", protein, func(s source) Window { return s.candidate(11+s.IntN(30), 10, 100) }},
	{"proteins", protein, func(s source) Window { return s.candidate(50+s.IntN(500), 10, 3) }},
	{"reads", dna, func(s source) Window { return s.candidate(150, 3, 3) }},
	{"rRNA", dna, func(s source) Window { return s.candidate(1400, 3, 3) }},
}

// candidate is true with a chance of 1/oneIn; otherwise it shares only a chunk.
func (s source) candidate(length, percent, oneIn int) Window {
	const flank = 100
	inner, outer, limit := s.sequence(length), s.sequence(length+2*flank), length*percent/100
	chunk := length / (limit + 1)
	at := chunk * s.IntN(limit+1)
	copy(outer[flank+at:], inner[at:at+chunk])
	if s.IntN(oneIn) == 0 {
		copy(outer[flank:], s.mutate(inner, float64(percent)/200, 0.2))
	}
	return Window{inner, outer, flank - limit, flank + limit, limit}
}

func BenchmarkPlaces(b *testing.B) {
	for _, w := range windowWorkloads {
		s := newSource(1, w.alphabet)
		windows, places := make([]Window, 2048), make([]Place, 2048)
		for i := range windows {
			windows[i] = w.window(s)
		}
		b.Run(w.name, func(b *testing.B) {
			eachKernel(b, len(windows), func(v *Verifier) { v.Places(windows, places) })
		})
	}
}

func BenchmarkStart(b *testing.B) {
	for _, w := range windowWorkloads {
		s, v := newSource(1, w.alphabet), NewVerifier(Portable)
		windows, places := make([]Window, 512), make([]Place, 512)
		for i := range windows {
			for places[i].End == 0 {
				windows[i] = w.window(s)
				v.Places(windows[i:i+1], places[i:])
			}
		}
		b.Run(w.name, func(b *testing.B) {
			for b.Loop() {
				for i, w := range windows {
					v.Start(w.Inner, w.Outer, places[i])
				}
			}
			reportPerPair(b, len(windows))
		})
	}
}

func BenchmarkMismatches(b *testing.B) {
	s := newSource(1, protein)
	pairs, edits := make([]Pair, 4096), make([]int, 4096)
	for i := range pairs {
		a := s.sequence(10 + s.IntN(10))
		pairs[i] = Pair{a, s.mutate(a, 0.15, 0), 2}
	}
	eachKernel(b, len(pairs), func(v *Verifier) { v.Mismatches(pairs, edits) })
}

func BenchmarkAmbiguous(b *testing.B) {
	all := ambiguities()
	matching := map[string]*Equality{dna: all[0].eq, protein: all[6].eq}
	for _, w := range workloads {
		b.Run(w.name, func(b *testing.B) {
			pairs, edits := w.pairs(), make([]int, w.count)
			eachKernel(b, len(pairs), func(v *Verifier) {
				v.Equality = matching[w.alphabet]
				v.Distances(pairs, edits)
			})
		})
	}
}

func eachKernel(b *testing.B, pairs int, batch func(*Verifier)) {
	for _, kernel := range Kernels() {
		b.Run(string(kernel), func(b *testing.B) {
			v := NewVerifier(kernel)
			for b.Loop() {
				batch(v)
			}
			reportPerPair(b, pairs)
		})
	}
}
