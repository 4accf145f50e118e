package scheme

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
)

func TestEveryKernelPrunesByTheDifferingBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for words := 1; words <= 9; words++ {
		sketches := make([]uint64, 100*words)
		for i := range sketches {
			sketches[i] = random.Uint64()
		}
		probe, most := sketches[:words], 32*words
		var rows, want []uint32
		for _, row := range random.Perm(100)[:11*words] {
			differing := 0
			for i, word := range probe {
				differing += bits.OnesCount64(word ^ sketches[row*words+i])
			}
			rows = append(rows, uint32(row))
			if differing <= most {
				want = append(want, uint32(row))
			}
		}
		for _, kernel := range editdist.Kernels() {
			sketcher := BitSketch(Hashing{Kernel: kernel}, 3, 64*words, most).NewSketcher()
			if got := sketcher.Prune(slices.Clone(rows), sketches, probe); !slices.Equal(got, want) {
				t.Errorf("%d words, %s: kept %v, want %v", words, kernel, got, want)
			}
		}
	}
}
