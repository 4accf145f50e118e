package join_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

func uses(stats job.Stats, parameter string) bool {
	return slices.ContainsFunc(stats.Parameters, func(p job.Parameters) bool { return p.Values[parameter] > 0 })
}

func TestRunsOfFillerNeitherPairStrangersNorHideRelatives(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	var sequences [][]byte
	for i := range 3000 {
		run := bytes.Repeat([]byte("X"), 40+random.IntN(40))
		if i%500 == 0 {
			run = bytes.Repeat(run, 20)
		}
		before, after := synth.Protein.Random(random, 100), synth.Protein.Random(random, 100)
		sequences = append(sequences, slices.Concat(before, run, after))
		if i%10 == 0 { // a relative at the threshold, with all its edits outside the run
			edits := (200 + len(run)) * 15 / 200
			sequences = append(sequences, slices.Concat(synth.Protein.Mutate(random, before, edits), run, synth.Protein.Mutate(random, after, edits)))
		}
	}
	want, _ := run(t, join.Options{Settings: lambda("0.15", sequences), Method: join.Exact})
	for _, method := range []join.Method{join.Exact, join.MRSF, join.MinJoin} {
		got, stats := run(t, join.Options{Settings: lambda("0.15", sequences), Method: method})
		if len(want) < 300 || len(got) < len(want)*99/100 || stats.Verified > 100_000 {
			t.Errorf("%s: %d of %d pairs from %d candidates, with %v", method, len(got), len(want), stats.Candidates, stats.Parameters)
		}
	}
}

// A family's pairs are the same among many strangers, which change the keys.
func TestManyShortSequences(t *testing.T) {
	options := synth.Options{Clusters: 50, Size: 8, Length: 20, Divergence: 0.08, Letters: synth.Nucleotide, Seed: 6}
	families := jointest.Generate(options)
	var want []row
	for a := range families {
		for b := a + 1; b < len(families); b++ {
			if edits, reverse := jointest.Distance(families[a], families[b], true); edits <= 2 {
				want = append(want, row{a, b, edits, reverse})
			}
		}
	}
	options.Noise = 60_000
	got, stats := run(t, join.Options{Method: join.Exact, Settings: job.Settings{
		Inputs: jointest.Sources(jointest.Generate(options)), Threshold: must(job.MaxEdits(2)), BothStrands: true,
	}})
	got = slices.DeleteFunc(got, func(r row) bool { return r.b >= len(families) })
	if !slices.Equal(got, want) || !uses(stats, "segments") {
		t.Errorf("got %d rows, want %d, with %v", len(got), len(want), stats.Parameters)
	}
}
