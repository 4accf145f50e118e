package join_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// alignedRows are near copies of one sequence, with runs of gaps and Ns.
func alignedRows(random *rand.Rand, rows, columns int) (all [][]byte) {
	first := make([]byte, columns)
	for i := range first {
		first[i] = "ACGT"[random.IntN(4)]
	}
	for all = append(all, first); len(all) < rows; {
		next := slices.Clone(all[random.IntN(len(all))/2])
		for range random.IntN(4) {
			next[random.IntN(columns)] = "ACGT"[random.IntN(4)]
		}
		start, code := random.IntN(columns), "-.N"[random.IntN(3)]
		for at := start; at < min(start+1+random.IntN(columns/8), columns); at++ {
			next[at] = code
		}
		all = append(all, next)
	}
	return all
}

func differingColumns(a, b []byte, ambiguous job.Ambiguous) (count int) {
	for i := range a {
		coded := strings.IndexByte("-.N", a[i]) >= 0 || strings.IndexByte("-.N", b[i]) >= 0
		differ := a[i] != b[i] && (a[i] > '.' || b[i] > '.') // both gaps come before the letters
		if coded && ambiguous == job.AmbiguousMismatch || differ && (!coded || ambiguous == job.AmbiguousLiteral) {
			count++
		}
	}
	return count
}

func TestGapsKeepTheirColumns(t *testing.T) {
	const mostEdits = 12
	for _, columns := range []int{24, 100, 700} {
		sequences := alignedRows(rand.New(rand.NewPCG(1, uint64(columns))), 120, columns)
		for _, ambiguous := range []job.Ambiguous{job.AmbiguousLiteral, job.AmbiguousMatch, job.AmbiguousMismatch} {
			var want []row
			for a := range sequences {
				for b := a + 1; b < len(sequences); b++ {
					if edits := differingColumns(sequences[a], sequences[b], ambiguous); edits <= mostEdits {
						want = append(want, row{a, b, edits, false})
					}
				}
			}
			settings := job.Settings{Inputs: jointest.Sources(sequences), Hamming: true, Ambiguous: ambiguous, Threshold: must(job.MaxEdits(mostEdits))}
			got, _, _ := placedRows(t, &jointest.Case{Settings: settings}, join.Options{Settings: settings})
			if len(want) == 0 || !slices.Equal(got, want) {
				t.Errorf("%d columns, %s: got %d rows, want %d; first difference %s", columns, ambiguous, len(got), len(want), firstDifference(got, want))
			}
		}
	}
}
