package join_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// similarRelatives counts the similar pairs within families of this size.
func similarRelatives(sequences [][]byte, size int, threshold job.Threshold) int {
	var pairs []editdist.Pair
	for family := range slices.Chunk(sequences, size) {
		for i, a := range family {
			for _, b := range family[:i] {
				pairs = append(pairs, editdist.Pair{A: a, B: b, Limit: threshold.Edits(max(len(a), len(b)))})
			}
		}
	}
	edits := make([]int, len(pairs))
	editdist.NewVerifier(must(editdist.SelectKernel(""))).Distances(pairs, edits)
	return len(slices.DeleteFunc(edits, func(edits int) bool { return edits < 0 }))
}

// Large families give the planner many known pairs to judge by, and families of two give it few.
func TestRecallIsKeptUnderRandomEdits(t *testing.T) {
	for i, c := range []struct {
		letters                synth.Letters
		lambda                 string
		divergence             float64
		length, families, size int
	}{
		{synth.Protein, "0.4", 0.3, 80, 100, 30},
		{synth.Nucleotide, "0.2", 0.15, 200, 60, 30},
		{synth.Protein, "0.3", 0.21, 100, 1000, 2},
		{synth.Protein, "0.5", 0.4, 600, 150, 2},
		{synth.Nucleotide, "0.25", 0.19, 1500, 150, 2},
	}[:jointest.Seeds(5)] {
		sequences := jointest.Generate(synth.Options{
			Clusters: c.families, Size: c.size, Length: c.length, Divergence: c.divergence, Letters: c.letters, Seed: uint64(i),
		})
		options := join.Options{Settings: lambda(c.lambda, sequences), Method: join.SharedKmers}
		want, candidates := similarRelatives(sequences, c.size, options.Threshold), map[float64]int64{}
		for _, options.Recall = range []float64{0.9, 0.99, 0.998} {
			options.Seed++
			got, stats := run(t, options)
			if want < 50 || stats.Complete || float64(len(got)) < options.Recall*float64(want) {
				t.Errorf("case %d, recall %v: %s found %d of %d pairs", i, options.Recall, stats.Method, len(got), want)
			}
			candidates[options.Recall] = stats.Candidates
		}
		if c.size > 2 && candidates[0.9] >= candidates[0.998] {
			t.Errorf("case %d: a lower recall saved nothing: %v", i, candidates)
		}
	}
}

// No three letters in a row survive, which the model would never expect.
func TestRecallIsKeptUnderEvenlySpacedEdits(t *testing.T) {
	const families, size, length = 30, 20, 150
	random := rand.New(rand.NewPCG(1, 1))
	var sequences [][]byte
	for range families {
		template := synth.Protein.Random(random, length)
		for range size {
			member := slices.Clone(template)
			for at := 0; at < length; at += 3 {
				member[at] = synth.Protein.Random(random, 1)[0]
			}
			sequences = append(sequences, member)
		}
	}
	options := join.Options{Settings: lambda("0.34", sequences), Method: join.SharedKmers}
	options.Recall = 0.99
	if got, _ := run(t, options); float64(len(got)) < options.Recall*families*size*(size-1)/2 {
		t.Errorf("found %d of %d pairs", len(got), families*size*(size-1)/2)
	}
}

func TestKmersReportOnlySimilarPairsOnce(t *testing.T) {
	for seed := range jointest.Seeds(32) {
		options, want := randomJoin(seed)
		options.Method, options.Recall = join.SharedKmers, 0.9
		got, stats := run(t, options)
		if stats.Complete && len(got) != len(want) || float64(len(got)) < 0.8*float64(len(want)) {
			t.Errorf("seed %d: got %d rows, want %d", seed, len(got), len(want))
		}
		for i, r := range got {
			if at, ok := slices.BinarySearchFunc(want, r, byRecords); !ok || want[at] != r || i > 0 && byRecords(got[i-1], r) >= 0 {
				t.Fatalf("seed %d: wrong or misplaced row %v", seed, r)
			}
		}
	}
}

func TestRecallIsKeptForFragments(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	sequences := jointest.Generate(synth.Options{Clusters: 25, Size: 24, Length: 700, Divergence: 0.22, Letters: synth.Protein, Seed: 3})
	for i, letters := range sequences {
		if size := 60 + random.IntN(100); i%4 > 0 {
			sequences[i] = letters[random.IntN(len(letters)-size):][:size]
		}
	}
	c := jointest.Case{Settings: lambda("0.3", sequences), Sequences: sequences}
	c.Contain = true
	want, _ := run(t, join.Options{Settings: c.Settings, Method: join.Exact})
	for _, c.Recall = range []float64{0.9, 0.998} {
		got, _, stats := placedRows(t, &c, join.Options{Settings: c.Settings, Method: join.SharedKmers})
		isTrue := func(r row) bool { at, ok := slices.BinarySearchFunc(want, r, byRecords); return ok && want[at] == r }
		if found := len(got); stats.Complete || float64(found) < c.Recall*float64(len(want)) || len(slices.DeleteFunc(got, isTrue)) > 0 {
			t.Errorf("recall %v: %s gave %d of %d rows, or a wrong one", c.Recall, stats.Method, found, len(want))
		}
	}
}

// A low recall misses many pairs, so any dependence on the machine would show.
func TestCalibrationIsTheSameOnAnyMachineAndShard(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	sequences := jointest.Generate(synth.Options{Clusters: 60, Size: 20, Length: 150, Divergence: 0.22, Letters: synth.Protein, Seed: 2})
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(sequences), func(i, j int) { sequences[i], sequences[j] = sequences[j], sequences[i] })
	for _, split := range []int{len(sequences), len(sequences) / 3} {
		options := join.Options{Settings: lambda("0.3", sequences[:split]), Method: join.SharedKmers}
		options.Recall = 0.7
		if split < len(sequences) {
			options.Against = jointest.Sources(sequences[split:])
		}
		want, _ := run(t, options)
		if all, _ := run(t, join.Options{Settings: lambda("0.3", sequences[:split]), Against: options.Against, Method: join.Exact}); len(want) == len(all) {
			t.Fatalf("all %d pairs were found", len(all))
		}
		same := func(what string, got []row) {
			if !slices.Equal(got, want) {
				t.Errorf("split at %d, %s: %d rows, want %d", split, what, len(got), len(want))
			}
		}
		options.Kernel, options.Threads = editdist.Portable, 1
		got, _ := run(t, options)
		same("portable", got)

		options.Kernel, options.Threads = "", 8
		restore := jointest.Starve()
		got, _ = run(t, options)
		restore()
		same("no memory", got)

		got, options.Shards = nil, 3
		for options.Shard = 1; options.Shard <= options.Shards; options.Shard++ {
			rows, _ := run(t, options)
			got = append(got, rows...)
		}
		slices.SortFunc(got, byRecords)
		same("shards", got)
	}
}

func TestALowerRecallGivesOtherMethodsFewerKeys(t *testing.T) {
	sequences := jointest.Generate(synth.Options{Clusters: 30, Size: 10, Length: 500, Divergence: 0.1, Letters: synth.Protein})
	for _, method := range []join.Method{join.MRSF, join.MinJoin, join.PLSH} {
		options, parameters := join.Options{Settings: lambda("0.15", sequences), Method: method}, map[string]bool{}
		if method == join.PLSH {
			options.Threshold = must(job.Jaccard("0.35"))
		}
		want, _ := run(t, join.Options{Settings: options.Settings, Method: join.Exact})
		options.Warn = func(warning string) { t.Errorf("%s: %s", method, warning) }
		for _, options.Recall = range []float64{0.8, 0.9999} {
			got, stats := run(t, options)
			parameters[fmt.Sprint(stats.Parameters)] = true
			if len(want) < 100 || float64(len(got)) < options.Recall*float64(len(want)) {
				t.Errorf("%s at %v: %d of %d pairs", method, options.Recall, len(got), len(want))
			}
		}
		if len(parameters) < 2 {
			t.Errorf("%s ignores the recall: %v", method, parameters)
		}
	}
}

func TestASlowLosslessSearchWarnsFirst(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	// Two thousand million comparisons are slow on any two cores.
	options := join.Options{Settings: lambda("0.45", jointest.Generate(synth.Options{Noise: 60_000, Length: 200, Letters: synth.Protein}))}
	var warnings []string
	options.Recall, options.Threads = 1, 2
	options.Warn = func(warning string) { warnings = append(warnings, warning) }
	options.Progress = func(step job.Step, _, _ int64) {
		if step == job.StepFilter {
			cancel()
		}
	}
	_, err := join.Run(ctx, options)
	want := regexp.MustCompile(`will take about \d+ \w+; .*-recall 0.99 .* about \d+ \w+$`)
	if !errors.Is(err, context.Canceled) || len(warnings) == 0 || !want.MatchString(warnings[0]) {
		t.Errorf("warnings %q, error %v", warnings, err)
	}
}
