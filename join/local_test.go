package join_test

import (
	"cmp"
	"errors"
	"slices"
	"testing"

	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

type localRow struct {
	a, b int
	job.LocalAlignment
}

// localRows returns the rows of all shards, in order of their records unless Best orders them.
func localRows(t *testing.T, options join.Options) (rows []localRow, stats job.Stats) {
	t.Helper()
	for shard := range max(options.Shards, 1) {
		options.Shard = min(shard+1, options.Shards)
		result, err := join.Run(t.Context(), options)
		if err != nil {
			t.Fatal(err)
		}
		err = result.Each(t.Context(), func(p *join.Pair) error {
			rows = append(rows, localRow{int(p.A.Number), int(p.B.Number), p.Local})
			return nil
		})
		stats = result.Stats()
		if err := errors.Join(err, result.Close()); err != nil {
			t.Fatal(err)
		}
		if a := stats.Audit; a != nil && stats.Complete && a.Found != a.TruePairs {
			t.Fatalf("the audit of a complete search: %+v", a)
		}
	}
	if options.Shards > 0 {
		slices.SortFunc(rows, func(x, y localRow) int { return cmp.Or(x.a-y.a, x.b-y.b) })
	}
	return rows, stats
}

func TestLocalIsBruteForce(t *testing.T) {
	const n = 60
	var pairs, strangers int
	for seed := range jointest.Seeds(40) {
		c, split := must(jointest.NewLocalCase(seed, n)), []int{0, 0, 8, 45}[seed/2%4]
		c.OneWay = c.Contain && split > 0 && seed%3 > 0
		options, firstRecords := join.Options{Settings: c.Settings, Audit: 20}, cmp.Or(split, n)
		if split > 0 {
			options.Inputs, options.Against = jointest.Sources(c.Sequences[:split]), jointest.Sources(c.Sequences[split:])
		}
		var want, best []localRow
		for a := range firstRecords {
			var partners []localRow
			for b := split; b < n; b++ {
				if alignment, similar := c.Similar(a, b, jointest.Letters(c.Sequences[split:])); !similar {
					strangers++
				} else if a != b {
					partners = append(partners, localRow{a, b, alignment})
				}
			}
			want = append(want, slices.DeleteFunc(slices.Clone(partners), func(r localRow) bool { return r.b < a })...)
			slices.SortStableFunc(partners, func(x, y localRow) int { return y.Score - x.Score })
			best = append(best, partners[:min(len(partners), 2)]...)
		}
		pairs += len(want)
		options.Shards = int(seed % 3)
		if got, _ := localRows(t, options); !slices.Equal(got, want) {
			t.Fatalf("seed %d:\n got %v\nwant %v", seed, got, want)
		}
		options.Shards, options.Best = 0, 2
		if got, _ := localRows(t, options); !slices.Equal(got, best) {
			t.Fatalf("seed %d, the best:\n got %v\nwant %v", seed, got, best)
		}
	}
	if pairs < 100 || strangers < pairs {
		t.Errorf("the cases have %d pairs, and %d of strangers", pairs, strangers)
	}
}
