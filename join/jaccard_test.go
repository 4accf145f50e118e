package join_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"seqjoin/fasta"
	"seqjoin/internal/lsh"
	"seqjoin/join"
	"seqjoin/join/job"
)

type jaccardRow struct{ a, b, shared, union int }

func jaccardSource(seqs []string) []fasta.Source {
	return []fasta.Source{{Name: "lines", Open: func() (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader(strings.Join(seqs, "\n"))), nil
	}}}
}

func jaccardOptions(t *testing.T, seqs []string, alphabet fasta.Alphabet, j string, k int) join.Options {
	t.Helper()
	threshold, err := job.Jaccard(j)
	if err != nil {
		t.Fatal(err)
	}
	return join.Options{K: k, Settings: job.Settings{
		Inputs: jaccardSource(seqs), Lines: true, Alphabet: alphabet, Threshold: threshold, Threads: 2, TempDir: t.TempDir(),
	}}
}

func jaccardRun(t *testing.T, o join.Options) (rows []jaccardRow, stats job.Stats) {
	t.Helper()
	result, err := join.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	err = result.Each(t.Context(), func(p *join.Pair) error {
		rows = append(rows, jaccardRow{int(p.A.Number), int(p.B.Number), p.Shared, p.Union})
		return nil
	})
	stats = result.Stats()
	if err := errors.Join(err, result.Close()); err != nil {
		t.Fatal(err)
	}
	return rows, stats
}

func jaccardReverse(seq string) string { return string(fasta.ReverseComplement(nil, []byte(seq))) }

// jaccardTruth compares sets of strings: k-mers, or words where o.K is 0.
func jaccardTruth(seqs []string, o join.Options) (rows []jaccardRow) {
	holders := map[string][]int{}
	sizes, shared := make([]int, len(seqs)), map[[2]int]int{}
	for b, seq := range seqs {
		var tokens []string
		if o.K == 0 {
			tokens = strings.Fields(seq)
		}
		for at := 0; o.K > 0 && at+o.K <= len(seq); at++ {
			tokens = append(tokens, seq[at:at+o.K])
			if o.BothStrands {
				tokens[at] = min(tokens[at], jaccardReverse(tokens[at]))
			}
		}
		for _, token := range tokens {
			if earlier := holders[token]; !slices.Contains(earlier, b) {
				for _, a := range earlier {
					shared[[2]int{a, b}]++
				}
				holders[token] = append(earlier, b)
				sizes[b]++
			}
		}
	}
	for a := range seqs {
		for b := a + 1; b < len(seqs); b++ {
			n := shared[[2]int{a, b}]
			if union := sizes[a] + sizes[b] - n; n > 0 && n >= o.Threshold.Shared(union) {
				rows = append(rows, jaccardRow{a, b, n, union})
			}
		}
	}
	return rows
}

func jaccardLetters(random *rand.Rand, letters string, n int) []byte {
	seq := make([]byte, n)
	for i := range seq {
		seq[i] = letters[random.IntN(len(letters))]
	}
	return seq
}

// jaccardFamilies has near and exact copies, repeats, and sequences too short for a token.
func jaccardFamilies(letters string, lengths ...int) (seqs []string) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, length := range lengths {
		template := jaccardLetters(random, letters, length)
		template[0] = letters[0]
		seqs = append(seqs, string(template), string(template), strings.Repeat(string(template), 2+2000/length))
		for range 6 {
			template[length-1-random.IntN(max(length-1, 1))] = letters[random.IntN(len(letters)-1)]
			seqs = append(seqs, string(template), string(template[:length-random.IntN(length/4+1)]))
		}
	}
	random.Shuffle(len(seqs), func(i, j int) { seqs[i], seqs[j] = seqs[j], seqs[i] })
	return seqs
}

func TestJaccardAgainstBruteForce(t *testing.T) {
	lengths := []int{1, 4, 9, 20, 40, 90, 200, 1030, 2100}
	proteins, dna := jaccardFamilies("ACDEFGHIKLMNPQRSTVWY", lengths...), jaccardFamilies("ACGTACGTACGTNR", lengths...)
	for i := 0; i < len(dna); i += 3 {
		dna[i] = jaccardReverse(dna[i])
	}
	for _, c := range []struct {
		seqs     []string
		alphabet fasta.Alphabet
		j        string
		k        int
		both     bool
	}{
		{proteins, fasta.Protein, "0.7", 5, false},
		{proteins, fasta.Protein, "1", 2, false},
		{proteins, fasta.Protein, "0.02", 9, false},
		{dna, fasta.Nucleotide, "0.5", 16, false},
		{dna, fasta.Nucleotide, "0.9", 6, true},
		{dna, fasta.Nucleotide, "0.3", 27, true},
		{jaccardFamilies("abcdeAB, ", 2, 30, 100, 400, 9500), fasta.Text, "0.6", 0, false},
	} {
		t.Run(fmt.Sprint(c.alphabet, c.j, "k", c.k), func(t *testing.T) {
			o := jaccardOptions(t, c.seqs, c.alphabet, c.j, c.k)
			o.BothStrands, o.Audit = c.both, len(c.seqs)
			truth := jaccardTruth(c.seqs, o)
			rows, stats := jaccardRun(t, o)
			if len(rows) < len(truth)*99/100 || slices.ContainsFunc(rows, func(r jaccardRow) bool { return !slices.Contains(truth, r) }) {
				t.Errorf("plsh: %d rows of %d, or a false one", len(rows), len(truth))
			}
			if a := stats.Audit; a.TruePairs != int64(2*len(truth)) || a.Found != int64(2*len(rows)) {
				t.Errorf("audit: %+v for %d rows of %d", a, len(rows), len(truth))
			}
			o.Threads, o.Memory, o.Kernel, o.Audit = 1, job.MinMemory, "portable", 0
			if again, _ := jaccardRun(t, o); !slices.Equal(again, rows) {
				t.Error("the rows depend on the resources")
			}
			o.Method = join.Exact
			if rows, stats = jaccardRun(t, o); !slices.Equal(rows, truth) || !stats.Complete {
				t.Errorf("exact: %d rows, want %d", len(rows), len(truth))
			}
			const first = 25
			o.Inputs, o.Against = jaccardSource(c.seqs[:first]), jaccardSource(c.seqs[first:])
			truth = slices.DeleteFunc(truth, func(r jaccardRow) bool { return r.a >= first || r.b < first })
			if rows, _ = jaccardRun(t, o); !slices.Equal(rows, truth) {
				t.Errorf("against: %d rows, want %d", len(rows), len(truth))
			}
		})
	}
}

func TestJaccardOfLongSequences(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	genome, unit := string(jaccardLetters(random, "ACGT", 90_000)), string(jaccardLetters(random, "ACGT", 30))
	seqs := []string{genome, unit + unit, genome[20_000:], strings.Repeat(unit, 4000), genome[:30_000], genome[:55_000], genome}
	for _, method := range []join.Method{join.PLSH, join.Exact} {
		o := jaccardOptions(t, seqs, fasta.Nucleotide, "0.5", 21)
		o.Method = method
		if rows, _ := jaccardRun(t, o); !slices.Equal(rows, jaccardTruth(seqs, o)) {
			t.Errorf("%s: got %v, want %v", method, rows, jaccardTruth(seqs, o))
		}
	}
}

// Sets far smaller than the signature must follow the curve as large ones do.
func TestJaccardCandidatesFollowTheCurve(t *testing.T) {
	const pairs = 1000
	for _, size := range []int{3, 30, 300} {
		var seqs []string
		for pair := range pairs {
			words := make([]string, size*4/3)
			for i := range words {
				words[i] = fmt.Sprintf("%x_%x", pair, i)
			}
			seqs = append(seqs, strings.Join(words[:size], " "), strings.Join(words[size/3:], " "))
		}
		for _, minBands := range []int{1, 2, 4} {
			o := jaccardOptions(t, seqs, fasta.Text, "0.5", 0)
			o.Bands, o.Rows, o.MinBands = 24, 4, minBands
			rows, _ := jaccardRun(t, o)
			want := 1 - lsh.Setting{Bands: o.Bands, Rows: o.Rows, MinBands: minBands}.Miss(0.5)
			if got := float64(len(rows)) / pairs; math.Abs(got-want) > 0.05 {
				t.Errorf("%d tokens, k = %d: found %.3f, want %.3f", size, minBands, got, want)
			}
		}
	}
}

func TestJaccardWarnings(t *testing.T) {
	seqs := []string{"MKVLAAGIVG", "MKV", "MKVLAAGIVG", "MK", "MKV", "MKVLAAGIVA"}
	warningsOf := func(o join.Options) (warnings []string) {
		o.Warn = func(message string) { warnings = append(warnings, message) }
		jaccardRun(t, o)
		return warnings
	}
	o := jaccardOptions(t, seqs, fasta.Protein, "0.7", 0)
	if w := warningsOf(o); len(w) != 1 || !strings.HasPrefix(w[0], `3 records have fewer letters than -k 5, first "2"`) {
		t.Errorf("self join: %q", w)
	}
	o.Inputs, o.Against = jaccardSource(seqs[:1]), jaccardSource(seqs)
	if w := warningsOf(o); len(w) != 1 || !strings.HasPrefix(w[0], "3 records") {
		t.Errorf("against: %q", w)
	}
	o = jaccardOptions(t, seqs, fasta.Protein, "0.7", 2)
	o.Bands, o.Rows = 2, 10
	if w := warningsOf(o); len(w) != 1 || !strings.Contains(w[0], "may miss") {
		t.Errorf("weak bands: %q", w)
	}
}

func TestJaccardSurveyCountsEveryPairOfASmallInput(t *testing.T) {
	seqs := jaccardFamilies("ACDEFGHIKLMNPQRSTVWY", 3, 50, 200, 1500)
	slices.Sort(seqs)
	seqs = slices.Compact(seqs)
	o := jaccardOptions(t, seqs, fasta.Protein, "0.8", 5)
	survey, err := join.SurveyJaccard(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	pairs := map[bool]float64{}
	for _, bin := range survey.Bins {
		pairs[bin.Similar] += bin.Pairs
	}
	similar, all := float64(len(jaccardTruth(seqs, o))), float64(len(seqs)*(len(seqs)-1)/2)
	if math.Round(pairs[true]) != similar || math.Round(pairs[false]) != all-similar {
		t.Errorf("got %v, want %v similar of %v", pairs, similar, all)
	}
}
