package offheap

import (
	"context"
	"slices"
	"sync"
)

// A Bank lends parts of one region as arenas, to stages that run at once. It
// always lends the lowest part that is free, so that pages are used again and
// the rest of the region never becomes resident.
type Bank struct {
	region Region

	mu       sync.Mutex
	lent     []Span        // in rising order
	returned chan struct{} // closed when a part comes back
}

// NewBank reserves size bytes.
func NewBank(size int) *Bank {
	return &Bank{region: Map(size &^ (cacheLine - 1)), returned: make(chan struct{})}
}

// Size returns the bytes that the bank holds.
func (b *Bank) Size() int { return len(b.region.Bytes) }

// Borrow waits for an arena of so many bytes, or of the whole bank if that is
// less. Freeing the arena returns them.
func (b *Bank) Borrow(ctx context.Context, size int) (*Arena, error) {
	size = min((size+cacheLine)&^(cacheLine-1), b.Size())
	for {
		part, retry := b.lend(size)
		if retry == nil {
			return &Arena{region: Region{Bytes: b.region.Bytes[part.Start:part.End:part.End]}, freed: func() { b.takeBack(part) }}, nil
		}
		select {
		case <-retry:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (b *Bank) lend(size int) (part Span, retry <-chan struct{}) {
	b.mu.Lock()
	defer b.mu.Unlock()
	start, place := 0, 0
	for ; place < len(b.lent) && b.lent[place].Start < start+size; place++ {
		start = b.lent[place].End
	}
	if start+size > b.Size() {
		return part, b.returned
	}
	b.lent = slices.Insert(b.lent, place, Span{start, start + size})
	return b.lent[place], nil
}

func (b *Bank) takeBack(part Span) {
	b.mu.Lock()
	defer b.mu.Unlock()
	place := slices.Index(b.lent, part)
	b.lent = slices.Delete(b.lent, place, place+1)
	close(b.returned)
	b.returned = make(chan struct{})
}

// Free returns the bank's memory to the system. No arena of it may be used afterwards.
func (b *Bank) Free() { b.region.Free() }
