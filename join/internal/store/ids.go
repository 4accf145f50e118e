package store

import (
	"context"
	"math"

	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// An idEntry stands for a record, so that sorting brings equal IDs together.
//
//	word 0   hash of the ID
//	word 1   its CRC (32) | the record's number (32)
type idEntry [2]uint64

func newIDEntry(id []byte, record uint32) idEntry {
	lengthAndCRC, hash := fingerprint(id)
	return idEntry{hash, lengthAndCRC<<32 | uint64(record)}
}

// idRepeats counts the records, from a number on, whose ID an earlier one has.
type idRepeats struct {
	from         int
	count, first int
}

func (r *idRepeats) compare(previous, e idEntry) {
	if record := int(uint32(e[1])); e[0] == previous[0] && e[1]>>32 == previous[1]>>32 && record >= r.from {
		r.count, r.first = r.count+1, min(r.first, record)
	}
}

func (l *loader[E]) reportRepeatedIDs(ctx context.Context) error {
	if l.hooks.EarlierIDs {
		if err := l.addEarlierIDs(ctx); err != nil {
			return err
		}
	}
	var (
		turns work.Turns
		last  idEntry // of the part before
	)
	none := idRepeats{from: l.first, first: math.MaxInt}
	all := none
	err := l.ids.Parts(ctx, func(ctx context.Context, _ int, part shuffle.Part[idEntry]) error {
		entries, repeats := part.Entries, none
		for i := 1; i < len(entries); i++ {
			repeats.compare(entries[i-1], entries[i])
		}
		start, end := entries[0], entries[len(entries)-1]
		return turns.Leave(ctx, part.Number, math.MaxInt32, work.Ending{InTurn: func() error {
			if part.Number > 0 {
				all.compare(last, start)
			}
			all.count, all.first, last = all.count+repeats.count, min(all.first, repeats.first), end
			return nil
		}})
	})
	if err != nil || all.count == 0 {
		return err
	}
	id, err := l.ID(uint32(all.first))
	if err == nil {
		l.hooks.RepeatedIDs(all.count, id)
	}
	return err
}

func (l *loader[E]) addEarlierIDs(ctx context.Context) error {
	const recordsPerTask = 1 << 14 // about a millisecond
	return l.Pool.Each(ctx, (l.first+recordsPerTask-1)/recordsPerTask, func(_ context.Context, worker, task int) (err error) {
		var record job.Record
		records := l.BriefRecordReader(worker)
		for n := task * recordsPerTask; n < min((task+1)*recordsPerTask, l.first) && err == nil; n++ {
			if err = records.Read(&record, uint32(n)); err == nil {
				err = l.ids.Add(worker, newIDEntry(record.ID, uint32(n)))
			}
		}
		return err
	})
}
