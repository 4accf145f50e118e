package kmers_test

import (
	"math/rand/v2"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/kmers"
)

// BenchmarkMatch probes a block that is far larger than the caches.
func BenchmarkMatch(b *testing.B) {
	const rows, length = 60000, 380
	random := rand.New(rand.NewPCG(1, 1))
	sequences := make([][]byte, rows)
	for i := range sequences {
		sequences[i] = synth.Protein.Random(random, length)
	}
	kernel, _ := editdist.SelectKernel("")
	for name, s := range map[string]kmers.Sampling{
		"dense": {Shape: kmers.Spaced(5), Share: 0.7, Reach: 17}, "sparse": {Shape: kmers.Spaced(6), Share: 0.25, Reach: 11},
	} {
		f := &kmers.Filter{Sampling: s, Needed: func(int) int { return 8 }}
		b.Run(name+"/build", func(b *testing.B) {
			for b.Loop() {
				build(b, f, kernel, sequences)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(rows*length*s.Share), "ns/key")
		})
		x, row := build(b, f, kernel, sequences), 0
		b.Run(name+"/match", func(b *testing.B) {
			for b.Loop() {
				row = (row + 1) % rows
				_ = x.Match(0, &index.Probe{Letters: sequences[row], Rows: index.Rows{End: rows}}, func([]uint32, []index.Diagonals) error { return nil })
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(length*s.Share), "ns/key")
		})
	}
}
