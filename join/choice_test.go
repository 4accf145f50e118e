package join_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/internal/offer"
	"seqjoin/join/job"
)

// planAsIfLarger makes each pair stand for many, so that a small input gets a large one's plan.
func planAsIfLarger(t *testing.T, times float64) {
	offer.Scale = times
	t.Cleanup(func() { offer.Scale = 1 })
}

// withFamilies returns n sequences: a tenth in one family, and the rest in couples and alone.
func withFamilies(random *rand.Rand, letters synth.Letters, n, length, edits int) (sequences [][]byte) {
	founder := letters.Random(random, length)
	for i := range n {
		switch {
		case i < n/10:
			sequences = append(sequences, letters.Mutate(random, founder, 1+edits/4))
		case i%3 == 0:
			sequences = append(sequences, letters.Mutate(random, sequences[i-1], edits+random.IntN(3)))
		default:
			sequences = append(sequences, letters.Random(random, length/2+random.IntN(length)))
		}
	}
	return sequences
}

// allPairs compares every sequence with every later one.
func allPairs(sequences [][]byte, s *job.Settings) (rows []row) {
	verifier := editdist.NewVerifier(must(editdist.SelectKernel("")))
	distances := verifier.Distances
	if s.Hamming {
		distances = verifier.Mismatches
	}
	var pairs []editdist.Pair
	edits := make([]int, len(sequences))
	for a, letters := range sequences {
		pairs = pairs[:0]
		for _, other := range sequences[a+1:] {
			pairs = append(pairs, editdist.Pair{A: letters, B: other, Limit: s.Threshold.Edits(max(len(letters), len(other)))})
		}
		distances(pairs, edits[:len(pairs)])
		for i, found := range edits[:len(pairs)] {
			if found >= 0 {
				rows = append(rows, row{a: a, b: a + 1 + i, edits: found})
			}
		}
	}
	return rows
}

// allJaccardPairs counts the k-mers that each two sequences share.
func allJaccardPairs(sequences [][]byte, k int, threshold job.Threshold) (rows []row) {
	holders, sizes := map[string][]int{}, make([]int, len(sequences))
	for b, letters := range sequences {
		shared := make([]int, b)
		for i := 0; i+k <= len(letters); i++ {
			if others := holders[string(letters[i:i+k])]; !slices.Contains(others[max(len(others)-1, 0):], b) {
				for _, a := range others {
					shared[a]++
				}
				holders[string(letters[i:i+k])], sizes[b] = append(others, b), sizes[b]+1
			}
		}
		for a, n := range shared {
			if n > 0 && n >= threshold.Shared(sizes[a]+sizes[b]-n) {
				rows = append(rows, row{a: a, b: b})
			}
		}
	}
	slices.SortFunc(rows, byRecords)
	return rows
}

// recalls returns the share of the pairs that was found, and that of a sequence's partners on average.
func recalls(t *testing.T, got, want []row) (pooled, bySequence float64) {
	t.Helper()
	found, partners := map[int]float64{}, map[int]float64{}
	for _, r := range want {
		partners[r.a]++
		partners[r.b]++
	}
	for i, r := range got {
		if at, ok := slices.BinarySearchFunc(want, r, byRecords); !ok || want[at] != r || i > 0 && got[i-1] == r {
			t.Fatalf("the row %v is wrong or repeated", r)
		}
		found[r.a]++
		found[r.b]++
	}
	for sequence, n := range partners {
		bySequence += found[sequence] / n
	}
	return float64(len(got)) / float64(len(want)), bySequence / float64(len(partners))
}

func TestEachSchemeGetsChosenAndFindsItsPairs(t *testing.T) {
	const n = 2400
	random := rand.New(rand.NewPCG(7, 7))
	proteins, loose := withFamilies(random, synth.Protein, n, 120, 11), withFamilies(random, synth.Protein, n, 120, 40)
	for _, c := range []struct {
		keys, parameter string
		sequences       [][]byte
		options         join.Options
		threshold       job.Threshold
		recall, scale   float64
	}{
		{"exhaustive", "", withFamilies(random, synth.Nucleotide, n, 40, 12), join.Options{}, must(job.Lambda("0.3")), 1, 1},
		{"exact", "q", proteins, join.Options{}, must(job.Lambda("0.1")), 0, 1},
		{"exact", "rarest", flanked(random, synth.Nucleotide, n, 100, 90, 40), join.Options{}, must(job.MaxEdits(9)), 0, 1},
		{"exact", "segments", withFamilies(random, synth.Nucleotide, n, 20, 1), join.Options{}, must(job.MaxEdits(2)), 0, 100},
		{"exact", "end", withFamilies(random, synth.Protein, n, 20, 1), join.Options{}, must(job.MaxEdits(3)), 1, 1e4},
		{"exact", "columns", withFamilies(random, synth.Nucleotide, n, 150, 1), join.Options{Settings: job.Settings{Hamming: true}}, must(job.MaxEdits(9)), 0, 1000},
		{"kmers", "k", loose, join.Options{}, must(job.Lambda("0.35")), 0.99, 10},
		{"mrsf", "iterations", withFamilies(random, synth.Protein, n/2, 800, 120), join.Options{}, must(job.Lambda("0.2")), 0, 1e4},
		{"minjoin", "radius", proteins, join.Options{Method: join.MinJoin}, must(job.Lambda("0.1")), 0, 1},
		{"exact", "shared", proteins, join.Options{K: 3}, must(job.Jaccard("0.55")), 1, 1},
		{"plsh", "bands", proteins, join.Options{K: 3}, must(job.Jaccard("0.55")), 0, 1},
	} {
		t.Run(c.keys+"-"+c.parameter, func(t *testing.T) {
			planAsIfLarger(t, c.scale)
			c.options.Inputs, c.options.Threshold, c.options.Recall = jointest.Sources(c.sequences), c.threshold, c.recall
			got, stats := run(t, c.options)
			if !slices.ContainsFunc(stats.Parameters, func(p job.Parameters) bool {
				return p.Keys == c.keys && (c.parameter == "" || p.Values[c.parameter] > 0)
			}) {
				t.Errorf("chose %v", stats.Parameters)
			}
			var want []row
			if c.options.K > 0 {
				want = allJaccardPairs(c.sequences, c.options.K, c.threshold)
			} else {
				want = allPairs(c.sequences, &c.options.Settings)
			}
			promised := cmp.Or(c.recall, 0.998)
			if stats.Complete {
				promised = 1
			}
			if pooled, bySequence := recalls(t, got, want); len(want) < n/4 || pooled < promised || bySequence < promised {
				t.Errorf("%d of %d pairs, and %.4f by sequence", len(got), len(want), bySequence)
			}
		})
	}
}

// The family has nearly all pairs, and any filter finds those.
func TestALargeFamilyDoesNotHideTheCouples(t *testing.T) {
	const family, couples, length, recall = 400, 3000, 150, 0.9
	planAsIfLarger(t, 100)
	sequences := jointest.FamilyAndCouples(rand.New(rand.NewPCG(8, 8)), family, couples, length, 68)
	for _, split := range []int{len(sequences), family/2 + couples} {
		options := join.Options{Settings: lambda("0.46", sequences[:split]), Best: 1}
		if options.Recall = recall; split < len(sequences) {
			options.Against = jointest.Sources(sequences[split:])
		}
		got, stats := run(t, options)
		if stats.Complete || float64(len(got)) < recall*float64(split) {
			t.Errorf("%d of %d sequences got a partner from %s", len(got), split, stats.Method)
		}
		if len(got) > split*995/1000 {
			t.Errorf("%d of %d sequences got a partner, so no lax filter was proved: %v", len(got), split, stats.Parameters)
		}
	}
}
