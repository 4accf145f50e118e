package store

import (
	"context"

	"seqjoin/join/internal/offheap"
)

// A catalogEntry stands for a record, so that sorting brings copies together, in
// order of length. Only a job with groups pays for the last word.
//
//	word 0   length (32) | CRC of the letters (32)
//	word 1   hash of the letters, xor that of the group
//	word 2   unused (31) | lone (1) | the record's number (32)
//	word 3   offset of the letters
//	word 4   hash of the group
type catalogEntry interface{ ~[4]uint64 | ~[5]uint64 }

const (
	recordWord = 2
	offsetWord = 3
	groupWord  = 4

	loneBit = 1 << 32 // the record is no copy of any other
)

func lengthOf[E catalogEntry](e *E) uint32 { return uint32((*e)[0] >> 32) }

func groupOf[E catalogEntry](e *E) uint64 {
	if last := len(*e) - 1; last == groupWord {
		return (*e)[last]
	}
	return 0
}

func areCopies[E catalogEntry](a, b *E) bool {
	return (*a)[0] == (*b)[0] && (*a)[1] == (*b)[1] && (*b)[recordWord]&loneBit == 0 && groupOf(a) == groupOf(b)
}

// collapseCopies turns the sorted catalog into a view with one sequence for
// each set of copies.
func (l *loader[E]) collapseCopies(ctx context.Context) (*View, error) {
	view := l.newView(l.letters, int(l.catalog.Len()))
	var (
		open     Sequence // the latest sequence, which may get more copies
		previous E
		closed   []Sequence
		copies   []uint32
	)
	err := l.catalog.InOrder(ctx, func(entries []E) error {
		closed, copies = closed[:0], copies[:0]
		for _, e := range entries {
			record := uint32(e[recordWord])
			if areCopies(&previous, &e) {
				if open.Copies == 1 {
					open.firstCopy = uint32(int(l.copies.Size())/offheap.SizeOf[uint32]() + len(copies))
					copies = append(copies, open.Record)
				}
				open.Copies++
				copies = append(copies, record)
				continue
			}
			if open.Copies > 0 {
				closed = append(closed, open)
			}
			open, previous = Sequence{Offset: int64(e[offsetWord]), Group: groupOf(&e), Length: lengthOf(&e), Record: record, Copies: 1}, e
		}
		if _, err := l.copies.Append(offheap.BytesOf(copies)); err != nil {
			return err
		}
		return view.append(closed)
	})
	if err == nil && open.Copies > 0 {
		err = view.append([]Sequence{open})
	}
	return view, err
}
