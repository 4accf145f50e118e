package shuffle

import (
	"context"
	"math/rand/v2"
	"testing"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

// The pairs come as a join finds them: some dozens at a time share a record.
func BenchmarkSortTenMillionPairs(b *testing.B) {
	const memory = 1 << 30
	for b.Loop() {
		space := NewSpace(b.TempDir(), Limits{Memory: offheap.NewFund(memory), Addresses: offheap.NewFund(4 * memory), MostPerTape: memory})
		sorter, random := NewSorter[[2]uint64](space, work.NewPool(1), SorterBytes(1)), rand.NewPCG(1, 1)
		var probe uint64
		for i := range 10_000_000 {
			if i%60 == 0 {
				probe = random.Uint64() % 1_000_000
			}
			other := random.Uint64() % 1_000_000
			if err := sorter.Add(0, [2]uint64{min(probe, other)<<32 | max(probe, other), 2}); err != nil {
				b.Fatal(err)
			}
		}
		if err := sorter.Parts(b.Context(), func(context.Context, int, Part[[2]uint64]) error { return nil }); err != nil {
			b.Fatal(err)
		}
		sorter.Close()
	}
}
