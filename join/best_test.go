package join_test

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"testing"

	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// table returns sequences from a place on as a table, each in the group that its place gives it.
func table(sequences [][]byte, first int, group func(place int) int) []fasta.Source {
	text := []byte("letters\tgroup\n")
	for i, letters := range sequences {
		text = fmt.Appendf(text, "%s\t%d\n", letters, group(first+i))
	}
	return jointest.Text(string(text))
}

// A groupedCase is a case of any measure, in one or two collections, and sometimes in groups.
type groupedCase struct {
	jointest.Case
	split, groups int
}

func (c *groupedCase) group(place int) int { return place * place / 3 % max(c.groups, 1) }

func (c *groupedCase) options() join.Options {
	options, in := join.Options{Settings: c.Settings, Method: join.Exact}, c.Sequences[:cmp.Or(c.split, len(c.Sequences))]
	sources := func(sequences [][]byte, _ int) []fasta.Source { return jointest.Sources(sequences) }
	if c.groups > 1 {
		options.Columns = fasta.Columns{Sequence: "letters", Groups: []string{"group"}}
		sources = func(sequences [][]byte, first int) []fasta.Source { return table(sequences, first, c.group) }
	}
	options.Inputs = sources(in, 0)
	if c.split > 0 {
		options.Against = sources(c.Sequences[c.split:], c.split)
	}
	return options
}

// pairs returns the similar pairs, of those that are worth comparing.
func (c *groupedCase) pairs(worth func(a, b []byte) bool) (rows []row) {
	for a := range cmp.Or(c.split, len(c.Sequences)) {
		for b := max(a+1, c.split); b < len(c.Sequences); b++ {
			if c.group(a) != c.group(b) || !worth(c.Sequences[a], c.Sequences[b]) {
				continue
			}
			if edits, reverse, ok := c.Similar(a, b); ok {
				rows = append(rows, row{a, b, edits, reverse})
			}
		}
	}
	return rows
}

func newGroupedCase(seed uint64) (c *groupedCase, want []row) {
	c = &groupedCase{must(jointest.NewMeasureCase(seed, 40)), []int{0, 0, 5, 30}[seed%4], []int{1, 1, 3}[seed%3]}
	for i, letters := range c.Sequences {
		if string(letters) == "NA" || string(letters) == "NAN" { // in a table that is no sequence
			c.Sequences[i] = []byte("AN")
		}
	}
	return c, c.pairs(func(_, _ []byte) bool { return true })
}

// nearestOf keeps up to most rows of each first record, after adding each pair from its other side in a self join.
func nearestOf[R row | jaccardRow](rows []R, self bool, most int, turned func(R) R, first func(R) int, nearer func(x, y R) int) (kept []R) {
	all := slices.Clone(rows)
	for i := 0; self && i < len(rows); i++ {
		all = append(all, turned(rows[i]))
	}
	slices.SortFunc(all, func(x, y R) int { return cmp.Or(first(x)-first(y), nearer(x, y), first(turned(x))-first(turned(y))) })
	for i, r := range all {
		if i < most || first(all[i-most]) != first(r) {
			kept = append(kept, r)
		}
	}
	return kept
}

func (c *groupedCase) nearest(rows []row, most int) []row {
	return nearestOf(rows, c.split == 0, most,
		func(r row) row { return row{r.b, r.a, r.edits, r.reverse} }, func(r row) int { return r.a },
		func(x, y row) int { return x.edits*c.Basis(y.a, y.b) - y.edits*c.Basis(x.a, x.b) })
}

// inShards returns the rows of all shards, and the sums of their audits of every record.
func inShards(t *testing.T, c *groupedCase, options join.Options, shards int) (rows []row, truth, found int) {
	t.Helper()
	options.Shards, options.Audit = shards, len(c.Sequences)
	for options.Shard = 1; options.Shard <= shards; options.Shard++ {
		part, _, stats := placedRows(t, &c.Case, options)
		if stats.Pairs != int64(len(part)) || stats.Complete && stats.Audit.Found != stats.Audit.TruePairs {
			t.Fatalf("seed %d, shard %d: %d rows, but %d pairs and %+v", c.Seed, options.Shard, len(part), stats.Pairs, stats.Audit)
		}
		rows, truth, found = append(rows, part...), truth+int(stats.Audit.TruePairs), found+int(stats.Audit.Found)
	}
	return rows, truth, found
}

func TestShardsAndAuditsOfEveryMeasureAndOfGroups(t *testing.T) {
	for seed := range jointest.Seeds(60) {
		c, want := newGroupedCase(seed)
		got, truth, _ := inShards(t, c, c.options(), 1+int(seed%5))
		slices.SortFunc(got, byRecords)
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %d rows, want %d; first difference %s", seed, len(got), len(want), firstDifference(got, want))
		}
		if ends := 2 - min(c.split, 1); truth != ends*len(want) {
			t.Fatalf("seed %d: the audits count %d partners for %d rows", seed, truth, len(want))
		}
	}
}

func TestBestIsBruteForce(t *testing.T) {
	for seed := range jointest.Seeds(84) {
		c, all := newGroupedCase(seed)
		options := c.options()
		options.Best = []int{1, 1, 2, 3, 8, 9, 1 << 62}[seed%7]
		want := c.nearest(all, options.Best)
		got, truth, _ := inShards(t, c, options, []int{1, 1, 1, 2, 4}[seed%5])
		slices.SortStableFunc(got, func(x, y row) int { return x.a - y.a })
		if !slices.Equal(got, want) || truth != len(want) {
			t.Fatalf("seed %d: got %d rows, want %d, and the audit %d; first difference %s", seed, len(got), len(want), truth, firstDifference(got, want))
		}
	}
}

func TestBestPlacesAPairAlikeFromBothSides(t *testing.T) {
	c := groupedCase{Case: jointest.Case{Settings: lambda("0.2", nil), Sequences: bytes.Fields([]byte("ACGTTGCAAC CGTTGCAACG ACGTTGCAAC GTTGCA ACGTTGCAAC"))}}
	c.Contain = true
	options := c.options()
	rows, places, _ := placedRows(t, &c.Case, options)
	options.Best = len(c.Sequences)
	best, bestPlaces, _ := placedRows(t, &c.Case, options)
	if len(rows) != 10 || len(best) != 20 {
		t.Fatalf("got %d pairs and %d rows", len(rows), len(best))
	}
	for i, r := range best {
		want := places[slices.Index(rows, row{min(r.a, r.b), max(r.a, r.b), r.edits, r.reverse})]
		if got := bestPlaces[i]; got.Start != want.Start || got.End != want.End || got.AInB != (want.AInB != (r.a > r.b)) {
			t.Errorf("row %v is placed at %+v, and its pair at %+v", r, got, want)
		}
	}
}

func TestBestOfAWeakMethodIsTheSameInShardsAndItsAuditIsExact(t *testing.T) {
	sequences := jointest.Generate(synth.Options{Clusters: 20, Size: 10, Length: 100, Divergence: 0.07, Letters: synth.Protein, Seed: 2})
	c := &groupedCase{Case: jointest.Case{Settings: lambda("0.15", nil), Sequences: sequences}}
	options := c.options()
	options.Best = 2
	truest, _ := run(t, options)
	options.Method = join.MRSF
	options.Q, options.Slices, options.Iterations = 5, 1, 2
	want, _ := run(t, options)
	got, truth, found := inShards(t, c, options, 3)
	slices.SortStableFunc(got, func(x, y row) int { return x.a - y.a })
	if !slices.Equal(got, want) {
		t.Errorf("the shards have %d rows, the single run %d; first difference %s", len(got), len(want), firstDifference(got, want))
	}
	right := slices.DeleteFunc(got, func(r row) bool { return !slices.Contains(truest, r) })
	if truth != len(truest) || found != len(right) || len(right) == len(want) {
		t.Errorf("the audits found %d of %d; in truth %d of %d rows are among the %d nearest", found, truth, len(right), len(want), len(truest))
	}
}

func TestBestByJaccard(t *testing.T) {
	sequences := jaccardFamilies("ACDEFGHIKL", 2, 9, 30, 120)
	for _, best := range []int{1, 3, 20} {
		options := jaccardOptions(t, sequences, fasta.Protein, "0.4", 3)
		options.Method, options.Best, options.Audit = join.Exact, best, len(sequences)
		want := nearestOf(jaccardTruth(sequences, options), true, best,
			func(r jaccardRow) jaccardRow { return jaccardRow{r.b, r.a, r.shared, r.union} }, func(r jaccardRow) int { return r.a },
			func(x, y jaccardRow) int { return y.shared*x.union - x.shared*y.union })
		if got, stats := jaccardRun(t, options); !slices.Equal(got, want) || stats.Audit.TruePairs != int64(len(want)) {
			t.Errorf("best %d: got %d rows, want %d, with %+v", best, len(got), len(want), stats.Audit)
		}
	}
}

// Their 5 × 10^9 pairs would never end.
func TestBestAmongManyCopies(t *testing.T) {
	const copies = 100_000
	sequences := append([][]byte{[]byte("ACGTACGTAA")}, slices.Repeat([][]byte{[]byte("ACGTACGTAC")}, copies)...)
	got, _ := run(t, join.Options{Best: 2, Settings: job.Settings{Inputs: jointest.Sources(sequences), Threshold: must(job.MaxEdits(1))}})
	want := []row{{0, 1, 1, false}, {0, 2, 1, false}, {1, 2, 0, false}, {1, 3, 0, false}, {2, 1, 0, false}, {2, 3, 0, false}}
	for a := 3; a <= copies; a++ {
		want = append(want, row{a, 1, 0, false}, row{a, 2, 0, false})
	}
	if !slices.Equal(got, want) {
		t.Errorf("first difference %s", firstDifference(got, want))
	}
}

func TestEveryFileOperationOfBestMayFail(t *testing.T) {
	sequences := jointest.Generate(synth.Options{Clusters: 1, Size: 90, Length: 30, Divergence: 0.05, Letters: synth.Protein, Seed: 4})
	options := join.Options{Best: 20, Audit: 20, Settings: lambda("0.15", sequences)}
	options.Threads = 1
	jointest.FailEachFileOperation(t, func(dir string) error {
		options.TempDir = dir
		return runToTheEnd(t.Context(), options)
	})
}
