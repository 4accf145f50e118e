package join_test

import (
	"testing"

	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/jointest"
)

func TestAuditIntervalCoversTheTrueRecall(t *testing.T) {
	var sequences [][]byte
	for seed, size := range []int{2, 5, 12, 40} {
		sequences = append(sequences, jointest.Generate(synth.Options{
			Clusters: 160 / size, Size: size, Noise: 40, Length: 100, Divergence: 0.09, Letters: synth.Protein, Seed: uint64(seed),
		})...)
	}
	options := join.Options{Settings: lambda("0.15", sequences), Method: join.Exact}
	truth, _ := run(t, options)

	options.Method, options.Q, options.Slices, options.Iterations, options.Audit = join.MRSF, 5, 1, 4, 80
	covered, width := 0, 0.0
	for options.Seed = range uint64(100) {
		rows, stats := run(t, options)
		recall, interval := float64(len(rows))/float64(len(truth)), stats.Audit.Interval
		if recall > 0.95 {
			t.Fatalf("the run is not weak: recall %v", recall)
		}
		if interval[0] <= recall && recall <= interval[1] {
			covered++
		}
		width += (interval[1] - interval[0]) / 100
	}
	t.Logf("covered %d of 100, mean width %.3f", covered, width)
	if covered < 90 || width > 0.15 {
		t.Error("want 90 or more, and a width of 0.15 at most")
	}
}

func TestAuditOfAllRecordsIsExact(t *testing.T) {
	for seed := range uint64(16) {
		options, want := randomJoin(seed)
		options.Method, options.Iterations, options.Audit = join.MRSF, 1, 1000
		rows, stats := run(t, options)
		ends := int64(2 - min(len(options.Against), 1)) // at which a pair is sampled
		if a := stats.Audit; a.TruePairs != ends*int64(len(want)) || a.Found != ends*int64(len(rows)) {
			t.Errorf("seed %d: %+v, with %d of %d rows", seed, a, len(rows), len(want))
		}
	}
}
