package offheap

import (
	"context"
	"slices"

	"seqjoin/join/internal/work"
)

// A Bank lends parts of one region as arenas, to stages that run at once. It
// always lends the lowest part that is free, so that pages are used again and
// the rest of the region never becomes resident. It pays a fund as far as it has
// ever lent.
type Bank struct {
	BankTerms
	region Region

	monitor work.Monitor
	lent    []Span // in rising order
	paid    int
	reach   int // how far it has ever lent
}

// BankTerms say how a bank shares a fund, in bytes.
type BankTerms struct {
	Fund        *Fund
	Least, Most int // the least is paid at once
	// Spare is what one arena leaves in the fund. SpareAhead is what is left for
	// others before an arena is lent beside another, and not in its place.
	Spare, SpareAhead int
	// Crowd is how many arenas may be out before the next must make do with pages
	// that were used before; 0 for any number.
	Crowd int
}

// NewBank returns a bank that has lent nothing.
func NewBank(terms BankTerms) (*Bank, error) {
	region, err := Map(terms.Most &^ (cacheLine - 1))
	if err != nil {
		return nil, err
	}
	b := &Bank{BankTerms: terms, region: region, paid: min(terms.Least, len(region.Bytes))}
	b.Fund.Charge(b.paid)
	return b, nil
}

// Size returns the bytes of the largest arena that the bank can afford at present.
func (b *Bank) Size() (size int) {
	b.monitor.Change(func() { size = b.paid + max(b.Fund.Left()-b.Spare, 0) })
	return min(size, len(b.region.Bytes))
}

// Borrow waits for an arena of so many bytes, or of the whole bank if that is
// less. They should be no more than a recent Size. Freeing the arena returns them.
func (b *Bank) Borrow(ctx context.Context, size int) (*Arena, error) {
	size = min((size+cacheLine)&^(cacheLine-1), len(b.region.Bytes))
	var part Span
	var fresh bool
	err := b.monitor.Await(ctx, func() (lent bool) {
		part, lent = b.lend(size)
		fresh, b.reach = part.End > b.reach, max(b.reach, part.End)
		return lent
	})
	if err != nil {
		return nil, err
	}
	return &Arena{region: Region{Bytes: b.region.Bytes[part.Start:part.End:part.End]}, fresh: fresh, freed: func() { b.takeBack(part) }}, nil
}

func (b *Bank) lend(size int) (part Span, lent bool) {
	if size > b.paid {
		b.Fund.Charge(size - b.paid)
		b.paid = size
	}
	start, place := 0, 0
	for ; place < len(b.lent) && b.lent[place].Start < start+size; place++ {
		start = b.lent[place].End
	}
	part = Span{start, start + size}
	crowded := b.Crowd > 0 && len(b.lent) >= b.Crowd && part.End > b.reach
	if crowded || part.End > len(b.region.Bytes) || part.End > b.paid && !b.Fund.Take(part.End-b.paid, b.SpareAhead) {
		return Span{}, false
	}
	b.lent, b.paid = slices.Insert(b.lent, place, part), max(b.paid, part.End)
	return part, true
}

func (b *Bank) takeBack(part Span) {
	b.monitor.Change(func() {
		place := slices.Index(b.lent, part)
		b.lent = slices.Delete(b.lent, place, place+1)
	})
}

// Free returns the bank's memory. No arena of it may be used afterwards.
func (b *Bank) Free() {
	b.region.Free()
	b.Fund.Give(b.paid)
	b.paid = 0
}
