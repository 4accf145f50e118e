package offheap

import (
	"context"
	"testing"
)

func TestACrowdedAllocatorTakesOnlyUsedPages(t *testing.T) {
	const size = 1 << 20
	allocator, err := NewAllocator(AllocatorLimits{Fund: NewFund(8 * size), Most: 8 * size, Crowd: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer allocator.Free()
	impatient, cancel := context.WithCancel(t.Context())
	cancel()
	large, err := allocator.Allocate(t.Context(), 3*size)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := allocator.Allocate(impatient, size); err == nil {
		t.Error("new pages were taken beside an arena")
	}
	large.Free()
	for range 2 {
		if arena, err := allocator.Allocate(t.Context(), size); err != nil || arena.fresh {
			t.Fatalf("used pages were not taken again: %v", err)
		}
	}
}
