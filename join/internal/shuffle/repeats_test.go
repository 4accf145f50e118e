package shuffle

import (
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

func TestCounterKeepsEveryRepeatAndFewOthers(t *testing.T) {
	const lone, repeated = 300_000, 20_000
	random := rand.New(rand.NewPCG(3, 3))
	hashes := make([]uint64, lone+repeated)
	for i := range hashes {
		hashes[i] = random.Uint64()
	}
	for memory, mostKept := range map[int]int{0: lone, 32 << 20: lone / 100} {
		arena := offheap.NewArena(memory)
		counter := NewCounter(newSpace(t, memory), arena, 2, len(hashes))
		for worker, added := range [][]uint64{hashes, hashes[lone:]} {
			if err := counter.Add(worker, added); err != nil {
				t.Fatal(err)
			}
		}
		repeats, err := counter.Repeats(t.Context(), work.NewPool(2), func(int) *Reader { return new(Reader) })
		if err != nil {
			t.Fatal(err)
		}
		passed := make([]bool, len(hashes))
		repeats.Test(passed, hashes)
		kept := len(slices.DeleteFunc(passed[:lone], func(passed bool) bool { return !passed }))
		if kept > mostKept || slices.Contains(passed[lone:], false) || counter.Len() != lone+2*repeated {
			t.Errorf("in %d bytes: a repeat is lost, or %d lone hashes are too many", memory, kept)
		}
		arena.Free()
	}
}
