package output

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"seqjoin/internal/columns"
	"seqjoin/join"
	"seqjoin/join/job"
)

func tsvLayout(s job.Settings) *PairLayout {
	return &PairLayout{Format: PairTSV, Columns: columns.Of(&s, &job.Stats{})}
}

func TestJaccardRowsHaveNoStrand(t *testing.T) {
	p := join.Pair{A: record("a", []byte("ACGTA")), B: record("b", []byte("ACGT")), Shared: 2, Union: 3}
	jaccard, err := job.Jaccard("0.5")
	must(t, err)
	layout := tsvLayout(job.Settings{Threshold: jaccard, BothStrands: true})
	expectRow(t, layout.NewEncoder()([]byte(layout.Header()), &p), "id_a\tid_b\tjaccard\tlen_a\tlen_b\na\tb\t0.666667\t5\t4\n")
	layout.Format = ABC
	expectRow(t, layout.NewEncoder()(nil, &p), "a\tb\t0.666667\n")
}

// randomPairs have lengths from least to least+spread, and up to maxEdits edits.
func randomPairs(n, least, spread, maxEdits int) []join.Pair {
	rng := rand.New(rand.NewPCG(3, 4))
	pairs := make([]join.Pair, n)
	for i := range pairs {
		a := job.Record{ID: fmt.Append(nil, rng.IntN(1e6)), Length: least + rng.IntN(spread)}
		edits := rng.IntN(min(maxEdits, a.Length) + 1)
		b := job.Record{ID: fmt.Append(nil, rng.IntN(1e6)), Length: a.Length + rng.IntN(edits+1)}
		pairs[i] = join.Pair{A: a, B: b, Edits: edits, Start: 2, End: b.Length}
	}
	return pairs
}

func TestRowsAreAsPrintfWritesThem(t *testing.T) {
	whole := tsvLayout(job.Settings{}).NewEncoder()
	contained := tsvLayout(job.Settings{BothStrands: true, Contain: true}).NewEncoder()
	for _, p := range append(randomPairs(10_000, 1, 300, 300), randomPairs(2000, 10, 15, 2)...) {
		row := func(length int) string {
			return fmt.Sprintf("%s\t%s\t%d\t%.6f\t%d\t%d", p.A.ID, p.B.ID, p.Edits, float64(p.Edits)/float64(length), p.A.Length, p.B.Length)
		}
		expectRow(t, whole(nil, &p), row(p.B.Length)+"\n")
		expectRow(t, contained(nil, &p), fmt.Sprintf("%s\t+\t2\t%d\n", row(p.A.Length), p.End))
	}
}

func BenchmarkPairRow(b *testing.B) {
	const n = 1024
	for name, pairs := range map[string][]join.Pair{"receptors": randomPairs(n, 10, 15, 2), "proteins": randomPairs(n, 100, 900, 60)} {
		b.Run(name, func(b *testing.B) {
			encode := tsvLayout(job.Settings{}).NewEncoder()
			var row []byte
			for i := 0; b.Loop(); i++ {
				row = encode(row[:0], &pairs[i%n])
			}
		})
	}
}
