package pairtable

import (
	"bytes"
	"context"
	"math/bits"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// An idTable finds records by ID. It holds hashes only, and asks the store for
// the IDs. All workers fill it at once: a slot is claimed once and never given up,
// so two records of one ID must meet in the same slot.
type idTable struct {
	region offheap.Region
	slots  []atomic.Uint64 // of idSlot
}

// An idSlot is 0 while it is empty.
//
//	| part of the hash: 30 | ambiguous: 1 | used: 1 | record: 32 |
type idSlot uint64

const (
	slotUsed      idSlot = 1 << 32
	slotAmbiguous idSlot = 1 << 33 // several records have the ID
)

func (s idSlot) record() uint32 { return uint32(s) }

func (s idSlot) tag() idSlot { return s >> 32 << 32 &^ slotAmbiguous }

// Bytes returns the memory that Read holds to find records by their IDs.
// It leaves a quarter of the slots empty, which keeps searches short.
func Bytes(records int) int { return (records + records/3 + 1) * offheap.SizeOf[idSlot]() }

// newIDTable returns a table that must be closed, also after an error.
func newIDTable(ctx context.Context, s *store.Store, workers int) (*idTable, error) {
	const recordsPerTask = 8192 // about a millisecond
	region, err := offheap.Map(Bytes(s.Records()))
	t := &idTable{region: region}
	if err != nil {
		return t, err
	}
	t.slots = offheap.As[atomic.Uint64](t.region.Bytes)
	return t, work.Each(ctx, workers, (s.Records()+recordsPerTask-1)/recordsPerTask, func(_ context.Context, worker, task int) error {
		records, finder := s.RecordReader(worker), idFinder{table: t, records: s.RecordReader(worker)}
		var record job.Record
		for number := task * recordsPerTask; number < min((task+1)*recordsPerTask, s.Records()); number++ {
			if err := records.Read(&record, uint32(number)); err != nil {
				return err
			}
			if err := finder.add(&record); err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *idTable) close() { t.region.Free() }

// An idFinder searches an idTable for one worker.
type idFinder struct {
	table   *idTable
	records *store.RecordReader
	record  job.Record // the last one found
	slot    idSlot     // and its slot; 0 if the last search found none
}

func (f *idFinder) add(record *job.Record) error {
	for {
		place, tag, err := f.search(record.ID)
		if err != nil {
			return err
		}
		if f.slot != 0 {
			place.Or(uint64(slotAmbiguous))
			return nil
		}
		if place.CompareAndSwap(0, uint64(tag)|uint64(record.Number)) {
			return nil
		}
	}
}

// find reports whether a record has the ID. Tables list a record's pairs together,
// so it is often the last one found.
func (f *idFinder) find(id []byte) (found bool, err error) {
	if f.slot == 0 || !bytes.Equal(f.record.ID, id) {
		_, _, err = f.search(id)
	}
	return f.slot != 0, err
}

// search returns the ID's place, or the empty one where it would go, and its tag.
func (f *idFinder) search(id []byte) (*atomic.Uint64, idSlot, error) {
	hash, slots := xxhash.Sum64(id), f.table.slots
	tag := idSlot(hash<<32).tag() | slotUsed
	f.slot = 0
	for i, _ := bits.Mul64(hash, uint64(len(slots))); ; i++ {
		if i == uint64(len(slots)) {
			i = 0
		}
		slot := idSlot(slots[i].Load())
		if slot == 0 {
			return &slots[i], tag, nil
		}
		if slot.tag() != tag {
			continue
		}
		if err := f.records.Read(&f.record, slot.record()); err != nil {
			return nil, 0, err
		}
		if bytes.Equal(f.record.ID, id) {
			f.slot = slot
			return &slots[i], tag, nil
		}
	}
}
