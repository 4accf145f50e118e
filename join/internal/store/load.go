package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/cespare/xxhash/v2"

	"seqjoin/fasta"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A fingerprint identifies bytes by their length and two unrelated hashes. With
// 96 bits of hash, the chance that any two of 2^32 sequences of one length are
// taken for copies is 10^-10.
func fingerprint(data []byte) (lengthAndCRC, hash uint64) {
	return uint64(len(data))<<32 | uint64(crc32.Checksum(data, castagnoli)), xxhash.Sum64(data)
}

// Hooks let the caller watch and narrow a Load. Each may be nil.
type Hooks struct {
	// Search says whether a record can have a partner. One that cannot gets a
	// number and an ID, but is left out of the view.
	Search func(worker int, letters []byte) bool
	// Lone says whether a record differs even from one with the same letters.
	Lone func(letters []byte) bool
	// Progress is told how many records were read, one batch at a time.
	Progress func(records int)
	// RepeatedIDs is told how many records reuse an ID, and the first such ID.
	RepeatedIDs func(count int, first string)
	// EarlierIDs makes the IDs of earlier loads count as used.
	EarlierIDs bool
}

type loader[E catalogEntry] struct {
	*Store
	hooks   Hooks
	first   int // number of the input's first record
	turns   work.Turns
	catalog *shuffle.Sorter[E]
	ids     *shuffle.Sorter[idEntry]
}

// Load adds the records of an input with so many sources, and returns their
// distinct sequences.
func (s *Store) Load(ctx context.Context, input *fasta.Reader, sources int, hooks Hooks) (*View, error) {
	defer func() { s.sourceCount += sources }()
	if s.config.Groups {
		return load[[5]uint64](ctx, s, input, hooks)
	}
	return load[[4]uint64](ctx, s, input, hooks)
}

func load[E catalogEntry](ctx context.Context, s *Store, input *fasta.Reader, hooks Hooks) (*View, error) {
	workers, memory := s.config.Workers, s.config.Loading
	l := &loader[E]{
		Store:   s,
		hooks:   hooks,
		first:   s.Records(),
		catalog: shuffle.NewSorter[E](s.Space, memory*3/8, workers),
		ids:     shuffle.NewSorter[idEntry](s.Space, memory/8, workers),
	}
	defer l.catalog.Close()
	defer l.ids.Close()
	err := work.Group(ctx, workers, func(ctx context.Context, worker int) error {
		// This worker may be waiting for the batch of one that gives up.
		defer context.AfterFunc(ctx, func() { _ = input.Close() })()
		run := newLetterRun(l, worker, memory/2/workers)
		defer run.free()
		if err := l.readBatches(ctx, input, run); err != nil {
			return cmp.Or(ctx.Err(), err)
		}
		return run.flush()
	})
	if err == nil && hooks.RepeatedIDs != nil {
		err = l.reportRepeatedIDs(ctx)
	}
	if err != nil {
		return nil, err
	}
	return l.collapseCopies(ctx)
}

func (l *loader[E]) readBatches(ctx context.Context, input *fasta.Reader, run *letterRun[E]) error {
	const keptBufferBytes = 1 << 20
	var (
		batch  fasta.Batch
		fields []byte
	)
	for ctx.Err() == nil {
		if err := input.Read(&batch); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		first := l.first + int(batch.First)
		if first+len(batch.Records) > math.MaxUint32 {
			return fmt.Errorf("the input has more than %d records, which is the limit", math.MaxUint32)
		}
		fields = fields[:0]
		entries := make([]recordEntry, 0, len(batch.Records))
		var sources []sourceStart
		for i := range batch.Records {
			record, start := &batch.Records[i], len(fields)
			if i == 0 || record.Source != batch.Records[i-1].Source {
				sources = append(sources, sourceStart{uint32(first + i), l.sourceCount + record.Source})
			}
			fields = l.config.appendFields(fields, record)
			entries = append(entries, recordEntry{int64(start), uint32(len(fields) - start), uint32(len(record.Letters))})
		}
		if err := l.addFields(ctx, batch.Index, fields, entries, sources); err != nil {
			return err
		}
		if err := l.addSequences(run, first, batch.Records); err != nil {
			return err
		}
		if cap(fields) > keptBufferBytes {
			fields = nil
		}
	}
	return ctx.Err()
}

func (l *loader[E]) addFields(ctx context.Context, turn int, fields []byte, entries []recordEntry, sources []sourceStart) error {
	offset, err := l.fields.Append(fields)
	if err != nil {
		return err
	}
	var letters int64
	for i := range entries {
		entries[i].offset += offset
		letters += int64(entries[i].length)
	}
	l.letterCount.Add(letters)
	return l.turns.Leave(ctx, turn, l.config.Workers, work.Ending{InTurn: func() error {
		for _, start := range sources {
			if start.source != l.sources[len(l.sources)-1].source {
				l.sources = append(l.sources, start)
			}
		}
		_, err := l.index.Append(offheap.BytesOf(entries))
		if l.hooks.Progress != nil {
			l.hooks.Progress(len(entries))
		}
		return err
	}})
}

func (l *loader[E]) addSequences(run *letterRun[E], first int, records []fasta.Record) error {
	for i := range records {
		record, number := &records[i], uint64(first+i)
		if l.hooks.RepeatedIDs != nil {
			if err := l.ids.Add(run.worker, newIDEntry(record.ID, uint32(number))); err != nil {
				return err
			}
		}
		if l.hooks.Search != nil && !l.hooks.Search(run.worker, record.Letters) {
			continue
		}
		if err := run.add(number, l.config.groupOf(record), record.Letters); err != nil {
			return err
		}
	}
	return nil
}

// An idEntry is an ID's hash, then its CRC and the record's number.
type idEntry [2]uint64

func newIDEntry(id []byte, record uint32) idEntry {
	crc, hash := fingerprint(id)
	return idEntry{hash, crc<<32 | uint64(record)}
}

func (l *loader[E]) addEarlierIDs(ctx context.Context) error {
	const recordsPerTask = 1 << 12
	return l.Pool.Each(ctx, (l.first+recordsPerTask-1)/recordsPerTask, func(_ context.Context, worker, task int) (err error) {
		var record job.Record
		records := l.RecordReader(worker)
		for n := task * recordsPerTask; n < min((task+1)*recordsPerTask, l.first) && err == nil; n++ {
			if err = records.Read(&record, uint32(n)); err == nil {
				err = l.ids.Add(worker, newIDEntry(record.ID, uint32(n)))
			}
		}
		return err
	})
}

func (l *loader[E]) reportRepeatedIDs(ctx context.Context) error {
	if l.hooks.EarlierIDs {
		if err := l.addEarlierIDs(ctx); err != nil {
			return err
		}
	}
	var previous idEntry
	count, first := 0, uint32(math.MaxUint32)
	err := l.ids.InOrder(ctx, func(entries []idEntry) error {
		for _, e := range entries {
			if e[0] == previous[0] && e[1]>>32 == previous[1]>>32 && int(uint32(e[1])) >= l.first {
				count, first = count+1, min(first, uint32(e[1]))
			}
			previous = e
		}
		return nil
	})
	if err != nil || count == 0 {
		return err
	}
	id, err := l.ID(first)
	if err == nil {
		l.hooks.RepeatedIDs(count, id)
	}
	return err
}
