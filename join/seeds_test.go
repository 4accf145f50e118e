package join_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/internal/offer"
	"seqjoin/join/job"
)

// substituted returns a relative in which the letters that changes picks are drawn anew.
func substituted(random *rand.Rand, letters synth.Letters, protein []byte, changes func(at int) bool) []byte {
	relative := letters.Random(random, len(protein))
	for at, letter := range protein {
		if !changes(at) {
			relative[at] = letter
		}
	}
	return relative
}

func at30Percent(sequences [][]byte) join.Options {
	return join.Options{Method: join.Seeds, Settings: job.Settings{
		Inputs: jointest.Sources(sequences), Threshold: must(job.MinBits(50)), MinIdentity: must(job.MinIdentity("0.3")), Coverage: must(job.Coverage("0.8")),
	}}
}

func planAsIfLarge(t *testing.T) {
	before := offer.Scale
	offer.Scale = 30
	t.Cleanup(func() { offer.Scale = before })
}

// One close family has most pairs, and would hide the loss of all the others.
func TestLocalRecallIsKeptOnSkewedInputs(t *testing.T) {
	if len(editdist.Kernels()) == 1 || testing.Short() {
		t.Skip("a complete search of these is slow")
	}
	planAsIfLarge(t)
	const family, couples, length = 100, 500, 160
	var random *rand.Rand
	anywhere := func(share float64) func(int) bool { return func(int) bool { return random.Float64() < share } }
	for name, couple := range map[string]func(a []byte) ([]byte, []byte){
		"at the threshold": func(a []byte) ([]byte, []byte) { return a, substituted(random, synth.Protein, a, anywhere(0.69)) },
		"every other letter": func(a []byte) ([]byte, []byte) {
			return a, substituted(random, synth.Protein, a, func(at int) bool { return at%2 == 0 })
		},
		"a long insertion": func(a []byte) ([]byte, []byte) {
			return a, slices.Concat(a[:length/2], synth.Protein.Random(random, length), a[length/2:])
		},
		"weak letters": func([]byte) ([]byte, []byte) {
			const weak = "ASTEKILVQ"
			a := synth.Letters(weak).Random(random, length)
			return a, substituted(random, weak, a, anywhere(0.7))
		},
	} {
		random = rand.New(rand.NewPCG(1, 1))
		var sequences [][]byte
		for template := synth.Protein.Random(random, length); len(sequences) < family; {
			sequences = append(sequences, substituted(random, synth.Protein, template, anywhere(0.05)))
		}
		for range couples {
			a, b := couple(synth.Protein.Random(random, length))
			sequences = append(sequences, a, b)
		}
		options := at30Percent(sequences)
		options.Recall = 0.97
		got, _ := localRows(t, options)
		options.Method = join.Exact
		want, _ := localRows(t, options)
		inFamily := func(r localRow) bool { return r.a < family }
		got, want = slices.DeleteFunc(got, inFamily), slices.DeleteFunc(want, inFamily)
		if len(want) < couples/2 || float64(len(got)) < options.Recall*float64(len(want)) {
			t.Errorf("%s: found %d of %d couples", name, len(got), len(want))
		}
	}
}

func TestSeedsFindTheSameOnAnyMachine(t *testing.T) {
	planAsIfLarge(t)
	random := rand.New(rand.NewPCG(2, 2))
	var sequences [][]byte
	for range 12 {
		template := synth.Protein.Random(random, 150+random.IntN(100))
		for range 10 {
			sequences = append(sequences, substituted(random, synth.Protein, template[random.IntN(20):], func(int) bool { return random.IntN(100) < 44 }))
		}
	}
	options := at30Percent(sequences)
	options.Method = join.Exact
	all, _ := localRows(t, options)
	options.Method, options.Recall, options.Threads = join.Seeds, 0.5, 1
	want, _ := localRows(t, options)
	if len(want) == 0 || len(want) == len(all) || slices.ContainsFunc(want, func(r localRow) bool { return !slices.Contains(all, r) }) {
		t.Fatalf("%d rows, which should be some of the %d true ones", len(want), len(all))
	}
	if !testing.Short() { // so many tables take a minute under the race detector
		limitShares(t, 16<<10)
	}
	for i, kernel := range editdist.Kernels() {
		options.Kernel, options.Threads, options.Shards = kernel, 2+i, 1+i
		if got, _ := localRows(t, options); !slices.Equal(got, want) {
			t.Errorf("%s: %d rows, want %d", kernel, len(got), len(want))
		}
	}
}
