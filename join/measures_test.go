package join_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// placedRows runs a join, and checks that each row's place is at exactly its edits.
func placedRows(t *testing.T, c *jointest.Case, options join.Options) (rows []row, places []join.Pair, stats job.Stats) {
	t.Helper()
	result, err := join.Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	global := job.Settings{Alphabet: c.Alphabet, Ambiguous: c.Ambiguous}
	err = result.Each(t.Context(), func(p *join.Pair) error {
		rows = append(rows, row{int(p.A.Number), int(p.B.Number), p.Edits, p.Reverse})
		places = append(places, join.Pair{Start: p.Start, End: p.End, AInB: p.AInB})
		if !c.Contain {
			return nil
		}
		outer, inner := c.Sequences[p.A.Number], c.Sequences[p.B.Number]
		if p.AInB {
			outer, inner = inner, outer
		}
		if p.Reverse {
			inner = jointest.ReverseComplement(inner)
		}
		if len(inner) > len(outer) || p.Start < 1 || p.Start > p.End || p.End > len(outer) {
			return fmt.Errorf("%s cannot lie on %d to %d of %s", inner, p.Start, p.End, outer)
		}
		if edits, _ := jointest.Measure(&global, inner, outer[p.Start-1:p.End]); edits != p.Edits {
			return fmt.Errorf("%s is %d edits from %d to %d of %s, not %d", inner, edits, p.Start, p.End, outer, p.Edits)
		}
		return nil
	})
	stats = result.Stats()
	if err := errors.Join(err, result.Close()); err != nil {
		t.Fatalf("seed %d, %s: %v", c.Seed, options.Method, err)
	}
	return rows, places, stats
}

func TestEveryMeasureIsBruteForce(t *testing.T) {
	const n = 40
	for seed := range jointest.Seeds(120) {
		c := must(jointest.NewMeasureCase(seed, n))
		options, split := join.Options{Settings: c.Settings}, []int{0, 0, 5, 30}[seed%4]
		if split > 0 {
			options.Inputs, options.Against = jointest.Sources(c.Sequences[:split]), jointest.Sources(c.Sequences[split:])
		}
		var want []row
		for a := range n {
			for b := max(a+1, split); b < n && (split == 0 || a < split); b++ {
				if edits, reverse, ok := c.Similar(a, b); ok {
					want = append(want, row{a, b, edits, reverse})
				}
			}
		}
		options.Method = join.Exact
		if got, _, _ := placedRows(t, &c, options); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %d rows, want %d; first difference %s", seed, len(got), len(want), firstDifference(got, want))
		}
		options.Method, options.Partitions = join.MinJoin, int(seed%2)*6
		got, _, stats := placedRows(t, &c, options)
		for _, r := range got {
			if at, ok := slices.BinarySearchFunc(want, r, byRecords); !ok || want[at] != r {
				t.Fatalf("seed %d, minjoin: wrong row %v", seed, r)
			}
		}
		if len(slices.Compact(got)) != len(got) || stats.Complete && len(got) != len(want) {
			t.Fatalf("seed %d, minjoin: got %d rows, want %d", seed, len(got), len(want))
		}
	}
}

func firstDifference(got, want []row) string {
	for len(got) > 0 && len(want) > 0 && got[0] == want[0] {
		got, want = got[1:], want[1:]
	}
	return fmt.Sprint(got[:min(len(got), 1)], want[:min(len(want), 1)])
}
