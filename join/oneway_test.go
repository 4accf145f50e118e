package join_test

import (
	"cmp"
	"slices"
	"testing"

	"seqjoin/join"
	"seqjoin/join/internal/jointest"
)

func TestOneWayIsBruteForce(t *testing.T) {
	var oneWay, bothWays int
	for seed := range jointest.Seeds(48) {
		c, _ := newGroupedCase(seed)
		if !c.Contain {
			continue
		}
		all := func(_, _ []byte) bool { return true }
		c.split = []int{5, 20, 34}[seed%3] // either side may be the one that is indexed
		bothWays += len(c.pairs(all))
		c.OneWay = true
		want, options := c.pairs(all), c.options()
		oneWay += len(want)

		var got []row
		options.Audit, options.Shards = 100, 1+int(seed%2)
		for options.Shard = 1; options.Shard <= options.Shards; options.Shard++ {
			rows, places, stats := placedRows(t, &c.Case, options)
			if a := stats.Audit; a.Found != a.TruePairs || slices.ContainsFunc(places, func(p join.Pair) bool { return !p.AInB }) {
				t.Fatalf("seed %d: audit %+v, places %v", seed, a, places)
			}
			got = append(got, rows...)
		}
		slices.SortFunc(got, byRecords)
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %d rows, want %d; first difference %s", seed, len(got), len(want), firstDifference(got, want))
		}

		options.Shard, options.Shards, options.Best = 0, 0, 1
		slices.SortStableFunc(want, func(x, y row) int { return cmp.Or(x.a-y.a, x.edits-y.edits) })
		want = slices.CompactFunc(want, func(x, y row) bool { return x.a == y.a })
		if got, _, _ := placedRows(t, &c.Case, options); !slices.Equal(got, want) {
			t.Fatalf("seed %d, best: first difference %s", seed, firstDifference(got, want))
		}
	}
	if oneWay == 0 || oneWay == bothWays {
		t.Errorf("%d pairs one way, of %d", oneWay, bothWays)
	}
}
