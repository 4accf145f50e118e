package cluster_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"seqjoin/fasta"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

func TestPairTables(t *testing.T) {
	const (
		input = ">a\nMKVLA\n>b\nMKVLW\n>#c\nMKVL\n>d\nPP\n>twin\nHH\n>twin\nCC\n"
		table = "a\tb\t1\t0.200000\t5\t5\n#c\td\t4\t1.000000\t4\t2\n"
	)
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write([]byte(table)); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	utf16 := "\xff\xfe" + strings.Join(strings.Split(table, ""), "\x00") + "\x00"
	for _, c := range []struct{ table, lambda, want string }{
		{table, "", "4 clusters"},
		{table, "0.2", "5 clusters"},
		{"", "", "6 clusters"},
		{zipped.String(), "", "4 clusters"},
		{utf16, "", "4 clusters"},
		{"\ufeff" + strings.ReplaceAll(table, "\n", "\r\n"), "", "4 clusters"},
		{strings.ReplaceAll(table, "\n", "\r"), "", "4 clusters"},
		{strings.TrimSpace(table), "", "4 clusters"},
		{"# made today\n\nid_a\tid_b\tedits\tdistance\tlen_a\tlen_b\n" + table + "\n; end\n", "", "4 clusters"},
		{"a\tb\t0.750000\t5\t5\n", "", "5 clusters"},
		{"a\tb\t1\t0.200000\t5\t5\t-\n", "0.2", "5 clusters"},
		{"\"ID_A\"\t\"ID_B\"\t\"Edits\"\n\"a\"\t\"b\"\t1\n", "", "5 clusters"},
		{"a\tb\t0.750000\t5\t5\n", "0.2", "needs a column of edits"},
		{zipped.String()[:zipped.Len()-3], "", "cut"},
		{table[:len(table)-3], "", "line 2: 5 columns"},
		{"a\tz\n", "", `no input record has the ID "z"`},
		{"a\ttwin\n", "", `"twin" is ambiguous`},
		{"a b\n", "", "separated by tabs"},
		{"a\tb\na\n", "", "line 2: no tab"},
		{"a\tb\t1\t0.2\t5\t6\n", "", "not for this input"},
	} {
		options := cluster.Options{Pairs: jointest.Text(c.table)}
		options.Inputs = jointest.Text(input)
		options.Threshold, _ = job.Lambda(c.lambda)
		if _, stats, err := run(t, options, nil); !strings.Contains(fmt.Sprintf("%d clusters, %v", stats.Clusters, err), c.want) {
			t.Errorf("%q: got %d clusters and %v, want %s", c.table, stats.Clusters, err, c.want)
		}
	}
}

// fromPairs returns the members that are no representatives, as "representative<member",
// and then the warnings; or else the error.
func fromPairs(t *testing.T, options cluster.Options, input, table, lambda string) string {
	t.Helper()
	var members, warnings []string
	options.Inputs, options.Pairs = jointest.Text(input), jointest.Text(table)
	options.Threshold, _ = job.Lambda(lambda)
	options.Warn = func(message string) { warnings = append(warnings, message) }
	_, _, err := run(t, options, func(m *cluster.Member) {
		if m.Index > 0 {
			members = append(members, fmt.Sprintf("%s<%s", m.Representative.ID, m.Record.ID))
		}
	})
	if err != nil {
		return err.Error()
	}
	return strings.Join(append(members, warnings...), " ")
}

func TestPairTablesAsSaved(t *testing.T) {
	const (
		input = ">1\nMKVLAEEQWF\n>2\nMKVLAEEQWY\n>3\nMKVLAEEQ\n>4\nMKVLAEHH\n"
		table = "1\t2\t1\t0.100000\t10\t10\n1\t3\t2\t0.200000\t10\t8\n3\t4\t2\t0.250000\t8\t8\n"
		names = "id_a\tid_b\tedits\tdistance\tlen_a\tlen_b\n"
	)
	swap := func(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }
	numbered := func(first int) (text string) {
		for line := range strings.Lines(table) {
			text += fmt.Sprintf("%d\t%s", first, line)
			first++
		}
		return text
	}
	for name, text := range map[string]string{
		"commas":                 swap(names+table, "\t", ","),
		"semicolons":             "sep=;\n" + swap(table, "\t", ";", ".", ",") + ";;;;;\n",
		"floats":                 swap(table, "\t10", "\t10.0", "\t8", "\t8.000", "\t2\t0", "\t2.0\t0"),
		"reordered":              "Len_B,note,edits,id_b,len_a,id_a\n10,,1,2,10,1\n8,\"x, y\",2,3,10,1\n8,,2,4,8,3\n",
		"pandas":                 swap("\t"+names+numbered(0), "\t", ","),
		"pandas without names":   swap("\t0\t1\t2\t3\t4\t5\n"+numbered(0), "\t", ","),
		"pandas without header":  swap(numbered(0), "\t", ","),
		"a row taken for header": ",1,2,1.1,0.100000,10,10.1\n0,1,3,2,0.2,10,8\n1,3,4,2,0.25,8,8\n",
		"R":                      names + numbered(1),
		"R without names":        "\"V1\"\t\"V2\"\t\"V3\"\t\"V4\"\t\"V5\"\t\"V6\"\n" + numbered(1),
		"renamed":                "query\ttarget\tedits\tshare\tqlen\ttlen\n" + table,
		"added columns":          swap(table, "\n", "\t40\t50\n"),
		"strands under a header": names + swap(table, "\n", "\t+\n"),
		"from both sides":        table + "2\t1\t1\t0.100000\t10\t10\n",
		"concatenated":           strings.Repeat(names, 20000) + table + names + table,
	} {
		if got := fromPairs(t, cluster.Options{Method: cluster.Components}, input, text, "0.2"); got != "1<2 1<3" {
			t.Errorf("%s: %s", name, got)
		}
	}
	for text, want := range map[string]string{
		"My pairs, of May\n" + names + table:                      "1<2 1<3 test: dropped a title",
		names + table + swap(names, "id_a", "x", "len_a", "id_a"): "line 5: a second header",
		"Names\t\tValues\n" + names + table:                       "1<2 1<3 test: dropped a title",
		"8,9,1,0.1,10,10\n1,2,1,0.1,10,10\n":                      `line 1: no input record has the ID "8"`,
		swap(table, "\t8\t8", "\t8\t8.5"):                         "line 3: \"4\" has 8 letters",
		"1\t10\t0\t10\t+\t2\t10\t0\t10\t9\t10\t255\n":             "1<2",
		"1\t2\t90.000\t10\t1\t0\t1\t10\t1\t10\t-1\t0\n":           "1<2",
	} {
		if got := fromPairs(t, cluster.Options{}, input, text, ""); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
	long := strings.Repeat("MKVL", 250)
	if got := fromPairs(t, cluster.Options{Settings: job.Settings{MinLength: 5}}, ">a\n"+long+"\n>b\nE"+long, "a\tb\t1\t0.001\t1,000\t1,001\n", "0.1"); got != "b<a" {
		t.Errorf("lengths in thousands: %s", got)
	}
	if got := fromPairs(t, cluster.Options{}, ">\"a\"\nMK\n>\"b\nMK\n>c,\"\nMK\n", "\"a\"\t\"b\n\"\"\"a\"\"\"\t\"c,\"\"\"\n", ""); !strings.HasPrefix(got, `"a"<"b "a"<c," test: line 1`) {
		t.Errorf("quotes in IDs: %s", got)
	}
}

func TestPairTablesAndMeasures(t *testing.T) {
	const (
		input   = ">a\nMKVLAEEQWFMKVLAEEQWF\n>b\nMKVLAEEQWY\n>c\nMKVL\n"
		contain = "a\tb\t1\t0.100000\t20\t10\t1\t9\nb\tc\t0\t0.000000\t10\t4\t1\t4\n"
		global  = "a\tb\t11\t0.550000\t20\t10\n"
	)
	half, err := job.MinCover("0.5")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		settings            job.Settings
		table, lambda, want string
	}{
		{job.Settings{Contain: true}, contain, "0.1", "a<b a<c"},
		{job.Settings{Contain: true}, contain, "0.09", "b<c"},
		{job.Settings{Contain: true}, "a\tb\t1\t0.100000\t20\t10\t+\t1\t9\n", "0.1", "a<b"},
		{job.Settings{Contain: true}, "end,start,id_a,id_b,edits\n9,1,a,b,1\n", "0.1", "a<b"},
		{job.Settings{Contain: true, MinCover: half}, contain, "", "a<b"},
		{job.Settings{}, contain, "", "a<b a<c"},
		{job.Settings{Contain: true}, global, "", "a<b"},
		{job.Settings{}, contain, "0.1", "test: line 1: the table was made under another measure, with -contain"},
		{job.Settings{}, "a\tb\t1\t0.100000\t20\t10\n", "0.1", "test: line 1: the distance shows"},
		{job.Settings{Contain: true}, global, "0.6", "test: line 1: the table has no start and end"},
		{job.Settings{Hamming: true}, global, "0.6", "test: line 1: these edits are not the substitutions"},
		{job.Settings{MinLength: 5}, contain, "", "a<b skipped 1 record with fewer than 5 letters; the first is \"c\" (test: line 5) left out 1 of the pairs"},
		{job.Settings{MinLength: 5}, "c\tb\nb\ta\n", "", "a<b skipped 1"},
		{job.Settings{MinLength: 5}, "c\tz\t0\t0\t4\t10\n", "", "test: line 1: no input record has the ID \"z\""},
	} {
		got := fromPairs(t, cluster.Options{Settings: c.settings, Method: cluster.Components}, input, c.table, c.lambda)
		if got != c.want && (len(c.want) < len("a<b a<c ") || !strings.HasPrefix(got, c.want)) {
			t.Errorf("%q at %q: got %s, want %s", c.table, c.lambda, got, c.want)
		}
	}
}

func TestPairTablesUnderHamming(t *testing.T) {
	const input = ">a\nAACCGGTTAC\n>shifted\nACCGGTTACA\n>changed\nAACCGGTTTT\n>reversed\nGTAACCGGTA\n"
	options := cluster.Options{Settings: job.Settings{Hamming: true}}
	if got := fromPairs(t, options, input, "a\tchanged\t2\t0.2\t10\t10\t+\na\treversed\t1\t0.1\t10\t10\t-\n", "0.1"); got != "a<reversed" {
		t.Errorf("got %s", got)
	}
	if got := fromPairs(t, options, input, "a\tchanged\t2\t0.2\t10\t10\na\tshifted\t2\t0.2\t10\t10\n", "0.2"); !strings.Contains(got, "line 2: these edits are not") {
		t.Errorf("got %s", got)
	}
}

func TestPairsAcrossGroupsAreLeftOut(t *testing.T) {
	var options cluster.Options
	options.Columns = fasta.Columns{Sequence: "junction", Groups: []string{"v"}}
	got := fromPairs(t, options, "v,junction\nV1,CASSLF\nV2,CASSLF\nV1,CASSQF\n", "1\t2\n1\t3\n2\t3\n", "")
	if !strings.HasPrefix(got, "1<3 left out 2 of the pairs") {
		t.Errorf("got %s", got)
	}
}

func TestLargePairTableOnManyWorkers(t *testing.T) {
	const records, chain = 30000, 10
	var input, table strings.Builder
	var want []placed
	for i := range records {
		fmt.Fprintf(&input, ">record%d\nMKVL\n", i)
		want = append(want, placed{i - i%chain, i})
		if i%chain > 0 {
			fmt.Fprintf(&table, "record%d\trecord%d\t0\t0.000000\t4\t4\n", i-1, i)
		}
	}
	options := cluster.Options{Method: cluster.Components, Pairs: jointest.Text(table.String())}
	options.Inputs, options.Threads = jointest.Text(input.String()), 4
	if got, _, err := run(t, options, nil); err != nil || !slices.Equal(got, want) {
		t.Errorf("the clusters differ (%v)", err)
	}
	// Of faults in several blocks, the first is reported.
	if got := fromPairs(t, options, input.String()+">record29998\nMK\n>record12000\nMK\n", table.String(), ""); !strings.Contains(got, `line 10801: the ID "record12000" is ambiguous`) {
		t.Errorf("got %.200s", got)
	}
}
