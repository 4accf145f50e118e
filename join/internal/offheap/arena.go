package offheap

import (
	"context"

	"seqjoin/join/internal/work"
)

// An Arena hands out slices of one region and takes them all back at once, so that
// successive phases reuse the same pages. It is not safe for concurrent use.
type Arena struct {
	region   Region
	used     int
	overflow []Region
	fresh    bool   // some of its pages were never used
	freed    func() // tells the allocator that the region came from, if any
}

const cacheLine = 64

// NewArena reserves size bytes. Should the system refuse, Take will say so.
func NewArena(size int) *Arena {
	region, _ := Map(size)
	return &Arena{region: region}
}

// Size returns the bytes that the arena holds.
func (a *Arena) Size() int { return len(a.region.Bytes) }

// Take returns n values of undefined content until the next Reset. What does not
// fit is mapped on its own; should the system refuse, the caller's task or stage
// ends with that error.
func Take[T Plain](a *Arena, n int) []T {
	size := n * SizeOf[T]()
	start := (a.used + cacheLine - 1) &^ (cacheLine - 1)
	if start+size > a.Size() {
		region, err := Map(size)
		if err != nil {
			panic(work.Failure{Err: err})
		}
		a.overflow = append(a.overflow, region)
		return As[T](region.Bytes)
	}
	a.used = start + size
	return As[T](a.region.Bytes[start:a.used])
}

// Prepare is for bytes of the arena that all workers will write at scattered places. If their
// pages are new, each would be cleared while all waited; here they share that out.
func (a *Arena) Prepare(ctx context.Context, pool *work.Pool, taken []byte) error {
	const taskBytes = mostHugePageBytes // so that no two tasks wait for one page
	if !a.fresh {
		return nil
	}
	return pool.Each(ctx, len(taken)/taskBytes, func(_ context.Context, _, task int) error {
		for at := task * taskBytes; at < (task+1)*taskBytes; at += pageBytes {
			taken[at] = 0
		}
		return nil
	})
}

// Reset takes back everything that was handed out.
func (a *Arena) Reset() {
	for i := range a.overflow {
		a.overflow[i].Free()
	}
	a.used, a.overflow = 0, a.overflow[:0]
}

// Free returns the arena's memory to its allocator, or else to the system. It may
// be called again.
func (a *Arena) Free() {
	a.Reset()
	a.region.Free()
	if a.freed != nil {
		a.freed()
		a.freed = nil
	}
}
