package join_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

type row struct {
	a, b, edits int
	reverse     bool
}

func byRecords(x, y row) int { return slices.Compare([]int{x.a, x.b}, []int{y.a, y.b}) }

func run(t *testing.T, options join.Options) (rows []row, stats job.Stats) {
	t.Helper()
	result, err := join.Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	err = result.Each(t.Context(), func(p *join.Pair) error {
		rows = append(rows, row{int(p.A.Number), int(p.B.Number), p.Edits, p.Reverse})
		return nil
	})
	stats = result.Stats()
	if err := errors.Join(err, result.Close()); err != nil {
		t.Fatal(err)
	}
	return rows, stats
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func lambda(x string, sequences [][]byte) job.Settings {
	return job.Settings{Inputs: jointest.Sources(sequences), Threshold: must(job.Lambda(x))}
}

// randomJoin returns the options of a seed's case, and its rows by brute force.
func randomJoin(seed uint64) (options join.Options, want []row) {
	const n = 70
	c := must(jointest.NewCase(seed, n))
	options.Settings = c.Settings
	split := []int{0, 0, 5, 50}[seed/4%4]
	if split > 0 {
		options.Inputs, options.Against = jointest.Sources(c.Sequences[:split]), jointest.Sources(c.Sequences[split:])
	}
	for a := range n {
		for b := max(a+1, split); b < n && (split == 0 || a < split); b++ {
			if edits, reverse, ok := c.Similar(a, b); ok {
				want = append(want, row{a, b, edits, reverse})
			}
		}
	}
	return options, want
}

func TestExactIsBruteForceAndOtherMethodsAreSubsets(t *testing.T) {
	var all, found int
	for seed := range jointest.Seeds(160) {
		options, want := randomJoin(seed)
		for _, options.Method = range []join.Method{join.Exact, join.Auto, join.MRSF, join.MinJoin} {
			got, stats := run(t, options)
			if (stats.Complete || options.Method == join.Exact) && !slices.Equal(got, want) {
				t.Fatalf("seed %d, %s: got %d rows, want %d", seed, options.Method, len(got), len(want))
			}
			for i, r := range got {
				if at, ok := slices.BinarySearchFunc(want, r, byRecords); !ok || want[at] != r || i > 0 && byRecords(got[i-1], r) >= 0 {
					t.Fatalf("seed %d, %s: wrong or misplaced row %v", seed, options.Method, r)
				}
			}
			if !stats.Complete {
				all, found = all+len(want), found+len(got)
			}
		}
	}
	if all == 0 || float64(found) < 0.995*float64(all) {
		t.Errorf("the randomized runs found %d of %d pairs", found, all)
	}
}

func TestShardsPartitionTheResult(t *testing.T) {
	for seed := range jointest.Seeds(32) {
		options, _ := randomJoin(seed)
		options.Method = []join.Method{join.Exact, join.MRSF, join.MinJoin}[seed%3]
		want, _ := run(t, options)
		var got []row
		options.Shards = []int{2, 3, 8, 80}[seed/3%4]
		options.Audit = 1000
		for options.Shard = 1; options.Shard <= options.Shards; options.Shard++ {
			rows, stats := run(t, options)
			if a := stats.Audit; stats.Complete && a.Found != a.TruePairs {
				t.Fatalf("seed %d, shard %d: the audit of a complete share says %+v", seed, options.Shard, a)
			}
			got = append(got, rows...)
		}
		slices.SortFunc(got, byRecords)
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: the shards have %d rows, the whole has %d", seed, len(got), len(want))
		}
	}
}

func TestRecallAtEveryLength(t *testing.T) {
	for _, c := range []struct {
		letters    synth.Letters
		lambda     string
		divergence float64
	}{{synth.Protein, "0.15", 0.1}, {synth.Protein, "0.4", 0.27}, {synth.Nucleotide, "0.2", 0.13}} {
		for _, length := range []int{25, 50, 100, 250, 1000} {
			settings := lambda(c.lambda, jointest.Generate(synth.Options{
				Clusters: 40, Size: 10, Noise: 40, Length: length, Divergence: c.divergence, Letters: c.letters, Seed: 1,
			}))
			want, _ := run(t, join.Options{Settings: settings, Method: join.Exact})
			for _, method := range []join.Method{join.MRSF, join.MinJoin} {
				if got, _ := run(t, join.Options{Settings: settings, Method: method}); len(want) < 300 || float64(len(got)) < 0.995*float64(len(want)) {
					t.Errorf("%s at lambda %s, length %d: %d of %d pairs", method, c.lambda, length, len(got), len(want))
				}
			}
		}
	}
}

// Weak parameters miss many pairs, so any dependence on the machine would show.
func TestSameRowsOnAnyMachine(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(16))
	sequences := jointest.Generate(synth.Options{Clusters: 60, Size: 20, Noise: 500, Length: 300, Divergence: 0.1, Letters: synth.Protein, Seed: 2})
	for _, options := range []join.Options{{Method: join.MRSF, Iterations: 4, Q: 5}, {Method: join.MinJoin, Partitions: 8, Repeats: 1}, {Method: join.Exact}} {
		options.Settings = lambda("0.15", sequences)
		want, _ := run(t, options)
		same := func(what string, options join.Options) job.Stats {
			got, stats := run(t, options)
			if len(got) == 0 || !slices.Equal(got, want) {
				t.Errorf("%s with %s: %d rows, want %d", options.Method, what, len(got), len(want))
			}
			return stats
		}
		for i, kernel := range editdist.Kernels() {
			options.Kernel, options.Threads = kernel, []int{1, 2, 16}[i]
			same(string(kernel), options)
		}
		if options.Method == join.MRSF {
			small := options
			small.FMax = 7
			same("small blocks", small)
		}
		options.Threads = 3
		restore := jointest.Starve()
		if stats := same("no memory", options); stats.SpilledBytes == 0 {
			t.Errorf("%s spilled nothing", options.Method)
		}
		restore()
	}
}

func TestThresholdIsInclusiveAndDecimal(t *testing.T) {
	a := strings.Repeat("ACDEFGHIKL", 10)
	for edits, want := range map[int]int{29: 1, 30: 0} {
		b := strings.Repeat("W", edits) + a[edits:]
		if got, _ := run(t, join.Options{Settings: lambda("0.29", [][]byte{[]byte(a), []byte(b)})}); len(got) != want {
			t.Errorf("%d edits in 100: %d rows, want %d", edits, len(got), want)
		}
	}
}

func TestLongSequencesAndLongRepeats(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, a := range [][]byte{synth.Nucleotide.Random(random, 200_000), []byte(strings.Repeat("ACG", 30_000))} {
		b := slices.Concat(a[:1000], []byte("NNNNN"), a[1000:])
		settings := job.Settings{Inputs: jointest.Sources([][]byte{a, []byte("ACGT"), b}), Threshold: must(job.MaxEdits(300))}
		for _, method := range []join.Method{join.Exact, join.MRSF, join.MinJoin} {
			if got, _ := run(t, join.Options{Settings: settings, Method: method}); !slices.Equal(got, []row{{0, 2, 5, false}}) {
				t.Errorf("%s, length %d: got %v", method, len(a), got)
			}
		}
	}
}

func TestWarnings(t *testing.T) {
	sequences := jointest.Generate(synth.Options{Noise: 200, Length: 100, Letters: synth.Protein})
	tooManyEdits := job.Settings{Inputs: jointest.Sources(sequences), Threshold: must(job.MaxEdits(75))}
	for want, options := range map[string]join.Options{
		"no filter works": {Settings: tooManyEdits},
		"add -local":      {Settings: lambda("0.6", sequences[:3])},
		"may miss about":  {Settings: lambda("0.15", sequences), Method: join.MRSF, Iterations: 1},
		`2 records repeat an earlier ID, first "b"`: {Settings: job.Settings{Inputs: jointest.Text(">a\nMK\n>b\nMV\n>b\nML\n>a\nMM\n")}},
		"": {Settings: lambda("0.15", sequences)},
	} {
		var warnings []string
		options.Warn = func(message string) { warnings = append(warnings, message) }
		run(t, options)
		if len(warnings) != min(len(want), 1) || !strings.Contains(fmt.Sprint(warnings), want) {
			t.Errorf("got warnings %q, want %q", warnings, want)
		}
	}
}

func TestOptionsThatCannotWork(t *testing.T) {
	settings := lambda("0.15", [][]byte{[]byte("MKVLEEQF")})
	both, tiny := settings, settings
	both.BothStrands, tiny.Memory = true, 1<<20
	for want, options := range map[string]join.Options{
		"strand":     {Settings: both},
		"memory":     {Settings: tiny},
		"in":         {},
		"method":     {Settings: settings, Method: "blast"},
		"slices":     {Settings: settings, Method: join.MinJoin, Slices: 2},
		"iterations": {Settings: settings, Method: join.MRSF, Iterations: -1},
		"shard":      {Settings: settings, Shard: 3, Shards: 2},
	} {
		_, err := join.Run(t.Context(), options)
		if problem, ok := errors.AsType[*job.OptionError](err); !ok || problem.Option != want {
			t.Errorf("got %v, want an error about -%s", err, want)
		}
	}
}

func TestRecordTooLongNamesTheMemoryThatIsEnough(t *testing.T) {
	options := join.Options{Settings: lambda("0.15", [][]byte{[]byte(strings.Repeat("ACGT", 5<<18))})}
	options.Memory = job.MinMemory
	_, err := join.Run(t.Context(), options)
	_, advice, _ := strings.Cut(fmt.Sprint(err), "needs -memory ")
	if _, scanErr := fmt.Sscanf(advice, "%dM", &options.Memory); scanErr != nil {
		t.Fatalf("got %v", err)
	}
	options.Memory <<= 20
	if _, stats := run(t, options); stats.Records != 1 {
		t.Errorf("read %d records", stats.Records)
	}
}

func TestShardsOfEqualLengthsAreBalanced(t *testing.T) {
	sequences := jointest.Generate(synth.Options{Clusters: 200, Size: 10, Length: 150, Divergence: 0.03, Letters: synth.Protein})
	for i := range sequences {
		sequences[i] = sequences[i][:120]
	}
	options := join.Options{Settings: lambda("0.15", sequences), Shards: 8}
	var sizes []int
	for options.Shard = 1; options.Shard <= options.Shards; options.Shard++ {
		rows, _ := run(t, options)
		sizes = append(sizes, len(rows))
	}
	if slices.Max(sizes) > 2*slices.Min(sizes) {
		t.Errorf("the shards have %v pairs", sizes)
	}
}
