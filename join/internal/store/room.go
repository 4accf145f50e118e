package store

import (
	"context"

	"seqjoin/join/internal/shuffle"
)

// A Room is how many bytes should be left in the space's fund.
type Room struct {
	Needed int // even if every tape must go to disk for it

	// Once the disk is in use anyway, more is left.
	Wanted int // if the records, which a search does not read, can give it
	Ample  int // if the letters can give it, and cannot all stay anyway

	Kept int // what letters and records keep unless it is needed
}

// MakeRoom moves what a search misses least to disk, and brings back what it needs
// if that fits. Nothing else may be using the store, and letters that were read
// from it become invalid.
func (s *Store) MakeRoom(ctx context.Context, room Room) (err error) {
	fund, records := s.Space.Memory, []*shuffle.Tape{s.texts, s.fields, s.index}
	if s.Space.Spilled() == 0 && fund.Left() >= room.Needed {
		return nil
	}
	shed := func(left, kept int, tapes ...*shuffle.Tape) {
		for _, t := range tapes {
			if err == nil {
				err = t.Shed(ctx, s.Pool, min(left-fund.Left(), t.Resident()-kept))
			}
		}
	}
	spareOfRecords := 0
	for _, t := range records {
		spareOfRecords += max(t.Resident()-room.Kept, 0)
	}
	if missing := s.letters.OnDisk(); fund.Left()+spareOfRecords-missing < room.Needed {
		shed(room.Ample, room.Kept, s.letters)
	} else {
		shed(room.Wanted+missing, room.Kept, records...)
		if err == nil {
			err = s.letters.Recall(ctx, s.Pool, 0)
		}
	}
	shed(room.Wanted, room.Kept, records...)
	shed(room.Needed, 0, s.Space.Tapes()...)
	return err
}

// RecallRecords brings records back into memory, as far as the fund then has spare
// bytes left. Nothing else may be using the store.
func (s *Store) RecallRecords(ctx context.Context, spare int) error {
	for _, t := range []*shuffle.Tape{s.index, s.fields} {
		if err := t.Recall(ctx, s.Pool, spare); err != nil {
			return err
		}
	}
	return nil
}
