package offheap

import (
	"context"
	"slices"

	"seqjoin/join/internal/work"
)

// An Allocator hands out parts of one region as arenas, to stages that run at once.
// It always takes the lowest part that is free, so that pages are used again and
// the rest of the region never becomes resident. It pays a fund for the region as
// far as that was ever in use.
type Allocator struct {
	AllocatorLimits
	region Region

	monitor work.Monitor
	inUse   []Span // in rising order
	paid    int
	reach   int // how far the region was ever in use
}

// AllocatorLimits say how an allocator shares a fund, in bytes.
type AllocatorLimits struct {
	Fund        *Fund
	Least, Most int // the least is paid at once
	// Spare is what one arena leaves in the fund. SpareAhead is what is left for
	// others before an arena is made beside another, and not in its place.
	Spare, SpareAhead int
	// Crowd is how many arenas may be out before the next must make do with pages
	// that were used before; 0 for any number.
	Crowd int
}

// NewAllocator returns an allocator without arenas.
func NewAllocator(limits AllocatorLimits) (*Allocator, error) {
	region, err := Map(limits.Most &^ (cacheLine - 1))
	if err != nil {
		return nil, err
	}
	a := &Allocator{AllocatorLimits: limits, region: region, paid: min(limits.Least, len(region.Bytes))}
	a.Fund.Charge(a.paid)
	return a, nil
}

// Size returns the bytes of the largest arena that the allocator can afford at present.
func (a *Allocator) Size() (size int) {
	a.monitor.Change(func() { size = a.paid + max(a.Fund.Left()-a.Spare, 0) })
	return min(size, len(a.region.Bytes))
}

// Allocate waits for an arena of size bytes, or of the whole region if that is
// less. They should be no more than a recent Size. Freeing the arena returns them.
func (a *Allocator) Allocate(ctx context.Context, size int) (*Arena, error) {
	size = min((size+cacheLine)&^(cacheLine-1), len(a.region.Bytes))
	var part Span
	var fresh bool
	err := a.monitor.Await(ctx, func() (found bool) {
		part, found = a.findRoom(size)
		fresh, a.reach = part.End > a.reach, max(a.reach, part.End)
		return found
	})
	if err != nil {
		return nil, err
	}
	return &Arena{region: Region{Bytes: a.region.Bytes[part.Start:part.End:part.End]}, fresh: fresh, freed: func() { a.takeBack(part) }}, nil
}

func (a *Allocator) findRoom(size int) (part Span, found bool) {
	if size > a.paid {
		a.Fund.Charge(size - a.paid)
		a.paid = size
	}
	start, place := 0, 0
	for ; place < len(a.inUse) && a.inUse[place].Start < start+size; place++ {
		start = a.inUse[place].End
	}
	part = Span{start, start + size}
	crowded := a.Crowd > 0 && len(a.inUse) >= a.Crowd && part.End > a.reach
	if crowded || part.End > len(a.region.Bytes) || part.End > a.paid && !a.Fund.Take(part.End-a.paid, a.SpareAhead) {
		return Span{}, false
	}
	a.inUse, a.paid = slices.Insert(a.inUse, place, part), max(a.paid, part.End)
	return part, true
}

func (a *Allocator) takeBack(part Span) {
	a.monitor.Change(func() {
		place := slices.Index(a.inUse, part)
		a.inUse = slices.Delete(a.inUse, place, place+1)
	})
}

// Free returns the allocator's memory. No arena of it may be used afterwards.
func (a *Allocator) Free() {
	a.region.Free()
	a.Fund.Give(a.paid)
	a.paid = 0
}
