package cluster_test

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
	"seqjoin/sketch"
)

var maxMinSketches = []string{"mm", "half", "min"}

// maxMinSimilar is the paper's comparison, for an epsilon in percent.
func maxMinSimilar(o cluster.Options, percent int, sequences [][]byte) func(i, j int) bool {
	maker := sketch.NewMinMax(sketch.MinMaxOptions{
		Alphabet: o.Alphabet, K: o.K, Canonical: o.BothStrands, MultiplyShift: o.Hash == "multiply-shift", Seed: o.Seed,
	})
	functions, byMax := o.Hashes, o.Sketch != "min"
	if o.Sketch == "half" {
		functions /= 2
	}
	sketches := make([][]sketch.Extremes, len(sequences))
	for i, letters := range sequences {
		if extremes := make([]sketch.Extremes, functions); maker.Sketch(extremes, letters) {
			sketches[i] = extremes
		}
	}
	either := o.Sketch == "mm"
	return func(i, j int) bool {
		if sketches[i] == nil || sketches[j] == nil {
			return bytes.Equal(sequences[i], sequences[j])
		}
		intersections := 0
		for f, a := range sketches[i] {
			b := sketches[j][f]
			if a.Min == b.Min {
				intersections++
				if either {
					continue
				}
			}
			if byMax && a.Max == b.Max {
				intersections++
			}
		}
		return 100*intersections >= percent*o.Hashes
	}
}

// maxMinCheck holds a clustering against the loop.
func maxMinCheck(t *testing.T, o cluster.Options, percent int, sequences [][]byte) job.Stats {
	t.Helper()
	o.Method, o.Epsilon = cluster.MaxMin, float64(percent)/100
	o.Alphabet = cmp.Or(o.Alphabet, fasta.Nucleotide)
	p := plain{options: o, sequences: sequences}
	if o.K == 0 || o.Hashes == 0 {
		_, derived, err := run(t, p.withInputs(), nil)
		if err != nil {
			t.Fatal(err)
		}
		o.K, o.Hashes = derived.Parameters[0].Values["k"], derived.Parameters[0].Values["hashes"]
	}
	similar := maxMinSimilar(o, percent, sequences)
	p.distance = zeroIf(similar)
	stats := p.check(t, p.withInputs(), nil)
	if stats.Complete {
		t.Error("sketches are called complete")
	}
	return stats
}

func TestMaxMinClustersAreThoseOfThePapersLoop(t *testing.T) {
	keys := map[string]int{}
	for seed := range uint64(48) {
		random := rand.New(rand.NewPCG(seed, 9))
		o := cluster.Options{
			Sketch: maxMinSketches[seed%3], Hash: []string{"carter-wegman", "multiply-shift"}[seed/3%2],
			Order: orders[random.IntN(3)], Sizes: seed%5 == 0, MinSize: int64(seed % 7 / 2), K: 2 + random.IntN(8), Hashes: 1 + random.IntN(50),
		}
		if o.Sketch == "half" {
			o.Hashes += o.Hashes % 2
		}
		o.Seed, o.Threads, o.Kernel = seed, 1+random.IntN(4), editdist.Kernels()[random.IntN(len(editdist.Kernels()))]
		o.Alphabet = []fasta.Alphabet{fasta.Nucleotide, fasta.Nucleotide, fasta.Protein, fasta.Text}[seed/6%4]
		o.BothStrands = seed/6%4 == 0
		letters := synth.Protein
		if o.Alphabet == fasta.Nucleotide {
			letters = synth.Nucleotide
		}
		sequences := jointest.Awkward(random, letters, 4+random.IntN([]int{8, 400, 400}[random.IntN(3)]), 200, o.BothStrands)
		sequences = append(sequences, []byte("NNNNNNNNNNNN"), []byte("NNNNNNNNNNNNN"), []byte("NNNNNNNNNNNN"))
		keys[maxMinCheck(t, o, []int{100, 95, 90, 75, 50, 1}[random.IntN(6)], sequences).Parameters[0].Keys]++
	}
	if keys["maxmin"] < 5 || keys["exhaustive"] < 5 {
		t.Errorf("one way to search is hardly tested: %v", keys)
	}
}

func TestMaxMinOnDenseData(t *testing.T) {
	cluster.DivideSmallInputs(t)
	for i, name := range maxMinSketches {
		maxMinCheck(t, cluster.Options{Sketch: name, K: 10, Hashes: 40}, 90, denseFamilies(uint64(i), 4, 700))
	}
}

// Both 0.28 × 25 and 0.55 × 100 exceed their whole number in floating point.
func TestMaxMinEpsilonIsInclusive(t *testing.T) {
	sequences := denseFamilies(1, 40, 400)
	maxMinCheck(t, cluster.Options{Sketch: "min", K: 32, Hashes: 25}, 28, sequences)
	maxMinCheck(t, cluster.Options{Sketch: "half", K: 20, Hashes: 100}, 55, sequences)
}

func TestMaxMinSketchesSpill(t *testing.T) {
	defer jointest.Starve()()
	o := cluster.Options{Sketch: "mm", K: 12, Hashes: 4096}
	o.TempDir = t.TempDir()
	sequences := denseFamilies(2, 4, 40)
	if stats := maxMinCheck(t, o, 80, sequences); stats.SpilledBytes == 0 {
		t.Error("nothing spilled")
	}
}

func TestMaxMinDefaultsFollowGreedyOnAnyMachine(t *testing.T) {
	threshold, err := job.Lambda("0.05")
	if err != nil {
		t.Fatal(err)
	}
	for i, letters := range []synth.Letters{synth.Nucleotide, synth.Protein, synth.Nucleotide} {
		var sequences [][]byte
		for seed, divergence := range []float64{0.01, 0.03, 0.08} {
			sequences = append(sequences, jointest.Generate(synth.Options{
				Clusters: 16, Size: 5, Noise: 10, Length: 300, Divergence: divergence, Letters: letters, Seed: uint64(seed),
			})...)
		}
		settings := job.Settings{Inputs: jointest.Sources(sequences), Threshold: threshold}
		_, greedy, err := run(t, cluster.Options{Settings: settings}, nil)
		if err != nil {
			t.Fatal(err)
		}
		o := cluster.Options{Sketch: maxMinSketches[i]}
		o.Alphabet, o.Threads = greedy.Alphabet, 1
		stats := maxMinCheck(t, o, 95, sequences)
		if math.Abs(float64(stats.Clusters)/float64(greedy.Clusters)-1) > 0.1 {
			t.Errorf("%s: %d clusters where greedy has %d", o.Sketch, stats.Clusters, greedy.Clusters)
		}
		restore := jointest.Starve()
		o.Threads, o.Kernel, o.TempDir = 3, editdist.Portable, t.TempDir()
		starved := maxMinCheck(t, o, 95, sequences)
		restore()
		if !reflect.DeepEqual(starved.Parameters, stats.Parameters) {
			t.Errorf("%s: the parameters are %v or %v", o.Sketch, stats.Parameters, starved.Parameters)
		}
	}
}

func TestMaxMinDerivesOnlyWhatIsAbsent(t *testing.T) {
	sequences := denseFamilies(3, 5, 100)
	if k := maxMinCheck(t, cluster.Options{Sketch: "mm", K: 3}, 90, sequences).Parameters[0].Values["k"]; k != 3 {
		t.Errorf("k is %d", k)
	}
	if hashes := maxMinCheck(t, cluster.Options{Sketch: "half", Hashes: 14}, 100, sequences).Parameters[0].Values["hashes"]; hashes != 14 {
		t.Errorf("hashes is %d", hashes)
	}
}

func TestMaxMinWithoutKmers(t *testing.T) {
	for input, want := range map[string][]placed{
		"":                          nil,
		">a\nA\n":                   {{0, 0}},
		">a\nNN\n>b\nNNN\n>c\nNN\n": {{0, 0}, {0, 2}, {1, 1}},
	} {
		o := cluster.Options{Method: cluster.MaxMin}
		o.Inputs, o.Alphabet = jointest.Text(input), fasta.Nucleotide
		if got, _, err := run(t, o, nil); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", input, got, err)
		}
	}
}

func TestMaxMinRefusesOptions(t *testing.T) {
	for option, cases := range map[string][]cluster.Options{
		"epsilon": {{Epsilon: 95}, {Epsilon: -1}, {Epsilon: math.NaN()}},
		"k":       {{K: -1}, {K: 13}},
		"hashes":  {{Hashes: -1}, {Hashes: 4097}, {Hashes: 13, Sketch: "half"}},
		"sketch":  {{Sketch: "max"}},
		"hash":    {{Hash: "md5"}},
	} {
		for _, o := range cases {
			o.Method, o.Inputs, o.Alphabet = cluster.MaxMin, jointest.Text(">a\nMKVLW\n"), fasta.Protein
			_, _, err := run(t, o, nil)
			if refusal, ok := errors.AsType[*job.OptionError](err); !ok || refusal.Option != option {
				t.Errorf("%+v: %v", o, err)
			}
		}
	}
}
