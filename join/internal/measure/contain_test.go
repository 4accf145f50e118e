package measure_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/job"
)

// A pair of equal length is met both ways round. Whether or not its mismatches settle it, just one way must remain.
func TestEqualLengthsAreSimilarOnce(t *testing.T) {
	const length, limit = 100, 10
	threshold, err := job.MaxEdits(limit)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		a := synth.Nucleotide.Random(random, length)
		b := slices.Clone(a)
		for range random.IntN(2 * limit) {
			b[random.IntN(length)] = 'A'
		}
		if from := random.IntN(2 * length); from < length { // a shift, which an alignment takes for one edit or two
			b = append(slices.Delete(b, from, from+1), 'C')
		}
		kernels := editdist.Kernels()
		settings := &job.Settings{Threshold: threshold, Contain: true, Alphabet: fasta.Nucleotide, Kernel: kernels[trial%len(kernels)]}
		edits, _ := jointest.Measure(settings, a, b)
		for _, unscored := range []bool{false, true} {
			batch := &measure.Batch{
				Probes:     [][]byte{a, b},
				Indexed:    offheap.Lists[byte]{Values: slices.Concat(b, a), Spans: []offheap.Span{{End: length}, {Start: length, End: 2 * length}}},
				Candidates: []measure.Candidate{{}, {Probe: 1, Indexed: 1}}, Unscored: unscored,
			}
			scores := make([]measure.Score, 2)
			measure.For(settings, measure.Options{}).NewVerifier().Verify(batch, scores)
			scores[1].Similar = scores[1].Similar && !scores[1].Mutual
			left := slices.DeleteFunc(scores, func(s measure.Score) bool { return !s.Similar })
			if len(left) > 1 || len(left) == 1 != (edits <= limit) || len(left) == 1 && !unscored && int(left[0].Value) != edits {
				t.Fatalf("trial %d, unscored %v: %d edits gave %+v", trial, unscored, edits, left)
			}
		}
	}
}
