package main

import (
	"os"
	"strings"
	"testing"
	"time"
)

// resultWith has the text as its output.
func resultWith(t *testing.T, text string) *result {
	r := &result{folder: t.TempDir()}
	if err := os.WriteFile(r.output(), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestCountTrueRows(t *testing.T) {
	table := func(rows string) string { return resultWith(t, strings.ReplaceAll(rows, " ", "\n")).output() }
	truth := table("a b c d")
	for rows, want := range map[string]int{"": 0, "b c": 2, "a b c d": 4} {
		if found, all, err := countTrueRows(table(rows), truth); found != want || all != 4 || err != nil {
			t.Errorf("%q: got %d of %d, %v; want %d of 4", rows, found, all, err, want)
		}
	}
	for _, rows := range []string{"a x", "a a", "c b"} {
		if _, _, err := countTrueRows(table(rows), truth); err == nil {
			t.Errorf("%q passed", rows)
		}
	}
}

func TestCheckPairs(t *testing.T) {
	r := resultWith(t, "a\tb\t1\t0.1\t10\t10\na\tc\t0\t0.0\t10\t10\n")
	const digest = "731ff37695821f3a" // by cut -f 1-3 | sha256sum
	if err := checkPairs(r, workload{pairs: 2, digest: digest}); err != nil {
		t.Error(err)
	}
	for _, wrong := range []workload{{pairs: 3, digest: digest}, {pairs: 2, digest: "00"}} {
		if checkPairs(r, wrong) == nil {
			t.Errorf("%+v passed", wrong)
		}
	}
}

func TestGoalsAreOnMedians(t *testing.T) {
	ours := &result{program: program{label: "ours"}, seconds: []float64{9, 1, 2}, peakBytes: 1234 * mebibyte}
	ours.wantFaster(5, &result{program: program{name: "peer"}, seconds: []float64{7, 9}})
	ours.wantPeakUnder(2000 * mebibyte)
	const want = `| row | ours | 3 | 2.00 | 1,234 | 4.0× as fast as peer |
- **missed**, row, ours: 4.00× as fast as peer, goal at least 5×
- met, row, ours: a peak of 1234 MiB, goal under 2000`
	if got := ours.lines("row") + strings.Join(ours.goalLines("row"), "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestBaseline(t *testing.T) {
	for script, want := range map[string]string{
		"echo same > out":  "the same bytes",
		"echo other > out": "other bytes",
		"exit 2":           "refuses these flags",
		"sleep 60":         "over 1s",
	} {
		b := &bench{ctx: t.Context(), rowScratch: t.TempDir()}
		b.runs, b.baselineLimit, b.baseline = 1, time.Second, b.rowScratch+"/baseline"
		if err := os.WriteFile(b.baseline, []byte("#!/bin/sh\n"+script), 0o700); err != nil {
			t.Fatal(err)
		}
		r, err := b.inTurn(program{name: ownName, argv: []string{"sh", "-c", "echo same > out"}})
		if err != nil {
			t.Fatal(err)
		}
		if got := r[0].lines("row"); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %q", script, got, want)
		}
	}
}

func TestRowsReadKnownDatasets(t *testing.T) {
	for _, r := range new(bench).rows() {
		for file := range strings.FieldsSeq(r.files) {
			if d := datasets()[file]; d.write == nil || d.sha256 == "" {
				t.Errorf("%s reads %s, which cannot be built and checked", r.name, file)
			}
		}
	}
}

func TestGeneratedDataKeepsItsBytes(t *testing.T) {
	b := &bench{options: options{data: t.TempDir()}}
	for _, file := range []string{"barcodes-50k-flanked.fa", "genomes-1-reads.fa", "viruses-masked.fa"} {
		if err := b.provide(file); err != nil {
			t.Error(err)
		}
	}
}

func TestUpdatePage(t *testing.T) {
	page := resultWith(t, "| a-b | 1 |\n| a | 2 |\n|  | 3 |\n| c | 4 |\n|  | 5 |\n").output()
	measured := &result{program: program{label: "x"}, seconds: []float64{1}}
	if err := updatePage(page, "a", []*result{measured, {program: program{skipped: "absent"}}, measured}); err != nil {
		t.Fatal(err)
	}
	const want = "| a-b | 1 |\n| a | x | 1 | 1.00 | 0 |  |\n|  | x | 1 | 1.00 | 0 |  |\n| c | 4 |\n|  | 5 |\n"
	if got, _ := os.ReadFile(page); string(got) != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestPerformancePageHasEveryRow(t *testing.T) {
	text, err := os.ReadFile("../../docs/performance.md")
	if err != nil {
		t.Fatal(err)
	}
	page := resultWith(t, string(text)).output()
	for _, row := range new(bench).rows() {
		if err := updatePage(page, row.name, nil); err != nil {
			t.Error(err)
		}
	}
}
