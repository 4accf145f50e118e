package join_test

import (
	"slices"
	"testing"

	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/jointest"
)

func forceGathering(t *testing.T, lookups int) {
	index.ForcedLookups = lookups
	t.Cleanup(func() { index.ForcedLookups = 0 })
}

func TestGatheredLookupsAreBruteForce(t *testing.T) {
	for seed := range jointest.Seeds(60) {
		forceGathering(t, []int{150, 20_000}[seed/12%2])
		c, want := newGroupedCase(seed)
		options := c.options()
		options.Method = join.Exact
		if got, _, _ := placedRows(t, &c.Case, options); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %d rows, want %d; first difference %s", seed, len(got), len(want), firstDifference(got, want))
		}
	}
}

// Large families give long buckets, and long probes several rounds, sections and sheets.
func TestGatheringChangesNoCandidate(t *testing.T) {
	sequences := slices.Concat(
		jointest.Generate(synth.Options{Clusters: 8, Size: 45, Length: 150, Divergence: 0.04, Letters: synth.Protein, Seed: 1}),
		jointest.Generate(synth.Options{Clusters: 300, Size: 2, Length: 5000, Divergence: 0.01, Letters: synth.Protein, Seed: 2}))
	for _, contain := range []bool{false, true} {
		options := join.Options{Settings: lambda("0.05", sequences), Method: join.Exact}
		options.Contain, options.Threads = contain, 1
		forceGathering(t, 0)
		want, plain := run(t, options)
		for _, lookups := range []int{2000, 1 << 18} { // the first lacks room for long probes, and for all copies
			forceGathering(t, lookups)
			if got, gathered := run(t, options); len(want) < 300 || !slices.Equal(got, want) || gathered.Candidates != plain.Candidates {
				t.Errorf("contain %v: %d rows of %d candidates, want %d of %d", contain, len(got), gathered.Candidates, len(want), plain.Candidates)
			}
		}
	}
}
