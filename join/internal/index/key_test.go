package index

import (
	"math/rand/v2"
	"testing"

	"seqjoin/join/internal/shuffle"
)

func TestMatchingKeysLieInNearCells(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		reach, offset := random.IntN(1<<random.IntN(18)), random.IntN(1<<17)
		shift := random.IntN(reach + 1) // of the position, since the length counts once in it
		if random.IntN(2) == 0 {
			shift = reach
		}
		coarse := AppendCoarse(nil, []Key{NewKeyAt(1<<63, offset, 1<<17), NewKeyAt(1<<63, offset, 1<<17-shift) | Reversed}, reach)
		if apart := coarse[1] - coarse[0]; apart%shuffle.Cells > shuffle.NearCells || (coarse[0]^coarse[1]) >= shuffle.Cells {
			t.Fatalf("offset %d, shift %d, reach %d: %x", offset, shift, reach, coarse)
		}
	}
}
