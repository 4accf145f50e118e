package shuffle

import (
	"math/rand/v2"
	"testing"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

func TestMatcherAgreesWithAMap(t *testing.T) {
	const items, hashesEach, workers = 40_000, 3, 2
	type use struct{ item, cell int }
	random, hashes, uses := rand.New(rand.NewPCG(5, 5)), make([][]uint64, items), map[uint64][]use{}
	for item := range hashes {
		for range hashesEach {
			hash, cell := random.Uint64N(items*hashesEach)*0x9e3779b97f4a7c15>>HashShift<<HashShift, random.IntN(Cells)
			hashes[item], uses[hash] = append(hashes[item], hash|uint64(cell)), append(uses[hash], use{item, cell})
		}
		hashes[item] = append(hashes[item], hashes[item][0]) // no item matches itself
	}
	want := make([]bool, items)
	for _, all := range uses {
		for _, a := range all {
			for _, b := range all {
				apart := (a.cell - b.cell + Cells) % Cells
				want[a.item] = want[a.item] || a.item != b.item && min(apart, Cells-apart) <= NearCells
			}
		}
	}
	least := MatcherBytes(workers, items, items*(hashesEach+1))
	for _, memory := range []int{1500, least, 8 << 20} {
		arena := offheap.NewArena(memory)
		m := NewMatcher(newSpace(t, 8<<20-memory), arena, workers, items)
		for item := range hashes {
			if err := m.Add(item/30_000, item, hashes[item]); err != nil {
				t.Fatal(err)
			}
		}
		if err := m.Match(t.Context(), work.NewPool(workers), func(int) *Reader { return new(Reader) }); err != nil {
			t.Fatal(err)
		}
		for item := range want {
			if got := m.Matched(item); got != want[item] && (!got || memory >= least) {
				t.Fatalf("in %d bytes, item %d: matched is %v", memory, item, got)
			}
		}
		arena.Free()
	}
}
