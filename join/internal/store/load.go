package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"seqjoin/fasta"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/work"
)

// Every worker takes batches of records from the reader. It puts their fields and
// letters on tapes wherever there is room, and notes where in small entries: one at
// the record's place in the index, and one in the catalog, which is sorted. So no
// worker waits for another, and only entries are ever put in order.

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
	// Progress is told how many records were read, by all workers at once.
	Progress func(records int)
	// RepeatedIDs is told how many records reuse an ID, and the first such ID.
	RepeatedIDs func(count int, first string)
	// EarlierIDs makes the IDs of earlier loads count as used.
	EarlierIDs bool
	// Paths are where each source may be read again. One that holds something else does no harm.
	Paths []string
}

type loader[E catalogEntry] struct {
	*Store
	hooks   Hooks
	first   int // number of the input's first record
	catalog *shuffle.Sorter[E]
	ids     *shuffle.Sorter[idEntry]

	fileOf  []*inputFile // by source, as far as there are Paths
	inFiles atomic.Bool  // some letters were left there

	reading     work.ForeignLock
	sourcesLock work.Mutex
}

// readerLocked is the share of a Read that holds the reader's lock, as profiled
// on a plain FASTA file. A pipe or plain gzip is serial throughout.
const readerLocked = 0.03

// Load adds the records of an input with the given number of sources, and returns their
// distinct sequences.
func (s *Store) Load(ctx context.Context, input *fasta.Reader, sources int, hooks Hooks) (*View, error) {
	defer func() { s.sourceCount += sources }()
	if s.config.Groups {
		return load[[5]uint64](ctx, s, input, hooks)
	}
	return load[[4]uint64](ctx, s, input, hooks)
}

func load[E catalogEntry](ctx context.Context, s *Store, input *fasta.Reader, hooks Hooks) (*View, error) {
	workers, forRuns, forCatalog, forIDs := s.Pool.Workers(), s.config.forRuns(), s.config.forCatalog(), s.config.forIDs()
	l := &loader[E]{
		Store:   s,
		hooks:   hooks,
		first:   s.Records(),
		fileOf:  s.openFiles(hooks.Paths),
		catalog: shuffle.NewSorter[E](s.Space, s.Pool, forCatalog).Leaving(passingSpares),
		ids:     shuffle.NewSorter[idEntry](s.Space, s.Pool, forIDs).Leaving(passingSpares),
	}
	defer l.catalog.Close()
	defer l.ids.Close()
	s.Space.Memory.Charge(forCatalog + forIDs)
	defer s.Space.Memory.Give(forCatalog + forIDs)
	s.Space.Memory.Charge(forRuns)
	err := work.Group(ctx, workers, func(ctx context.Context, worker int) error {
		// This worker may be waiting for the batch of one that gives up.
		defer context.AfterFunc(ctx, func() { _ = input.Close() })()
		run, err := newLetterRun(s.letters, l.catalog, worker, workers, forRuns)
		if err != nil {
			return err
		}
		defer run.free()
		if err := l.readBatches(ctx, input, run); err != nil {
			return cmp.Or(ctx.Err(), err)
		}
		return run.flush()
	})
	s.Space.Memory.Give(forRuns)
	if err == nil && hooks.RepeatedIDs != nil {
		err = l.reportRepeatedIDs(ctx)
	}
	if err != nil {
		return nil, err
	}
	l.ids.Close() // the view may have its memory
	slices.SortStableFunc(s.sources, func(a, b sourceStart) int { return cmp.Compare(a.record, b.record) })
	s.sources = slices.CompactFunc(s.sources, func(a, b sourceStart) bool { return a.source == b.source })
	return l.collapseCopies(ctx)
}

func (l *loader[E]) readBatches(ctx context.Context, input *fasta.Reader, run *letterRun[E]) error {
	var (
		batch  fasta.Batch
		buffer fieldBuffer
		err    error
	)
	for err == nil && ctx.Err() == nil {
		l.reading.Around(readerLocked, func() { err = input.Read(&batch) })
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		first := l.first + int(batch.First)
		if first+len(batch.Records) > math.MaxUint32 {
			return fmt.Errorf("the input has more than %d records, which is the limit", math.MaxUint32)
		}
		l.addSources(uint32(first), batch.Records)
		if err = l.addFields(uint32(first), batch.Records, &buffer); err == nil {
			err = l.addSequences(uint32(first), &batch, run)
		}
		if l.hooks.Progress != nil {
			l.hooks.Progress(len(batch.Records))
		}
	}
	return cmp.Or(err, ctx.Err())
}

// addSources notes where each source starts within a batch.
func (l *loader[E]) addSources(first uint32, records []fasta.Record) {
	for i := range records {
		if i == 0 || records[i].Source != records[i-1].Source {
			l.addSource(sourceStart{first + uint32(i), l.sourceCount + records[i].Source})
		}
	}
}

func (l *loader[E]) addSource(start sourceStart) {
	l.sourcesLock.Lock()
	defer l.sourcesLock.Unlock()
	if last := l.sources[len(l.sources)-1]; start.source != last.source || start.record < last.record {
		l.sources = append(l.sources, start)
	}
}

type fieldBuffer struct {
	fields, texts []byte
	entries       []recordEntry
}

func (l *loader[E]) addFields(first uint32, records []fasta.Record, b *fieldBuffer) error {
	const keptBytes = 2 << 20 // more would be for one long record
	fields, texts, entries, letters := b.fields[:0], b.texts[:0], b.entries[:0], 0
	for i := range records {
		record, start, before := &records[i], len(fields), len(fields)+len(texts)
		fields, texts = l.config.appendFields(fields, texts, record)
		if len(fields)+len(texts)-before > math.MaxUint32 {
			return fmt.Errorf("record %d is over the limit of 4 GiB", int(first)+i+1)
		}
		entries, letters = append(entries, newRecordEntry(start, len(fields)-start, len(record.Letters))), letters+len(record.Letters)
	}
	*b = fieldBuffer{fields, texts, entries}
	if cap(fields)+cap(texts) > keptBytes {
		b.fields, b.texts = nil, nil
	}
	l.letterCount.Add(int64(letters))
	if len(texts) > 0 {
		offset, err := l.texts.Append(texts)
		if err != nil {
			return err
		}
		for _, e := range entries {
			moveTexts(fields[e.fields().Offset:], offset)
		}
	}
	offset, err := l.fields.Append(fields)
	if err != nil {
		return err
	}
	for i := range entries {
		entries[i][0] += uint64(offset)
	}
	return l.index.Put(int64(first)*int64(offheap.SizeOf[recordEntry]()), offheap.BytesOf(entries))
}

func (l *loader[E]) addSequences(first uint32, batch *fasta.Batch, run *letterRun[E]) (err error) {
	var offsets []int64
	if source := batch.Records[0].Source; source < len(l.fileOf) {
		offsets = l.fileReaders[run.worker].find(l.fileOf[source], batch)
	}
	if offsets != nil {
		l.inFiles.Store(true)
	}
	for i := 0; i < len(batch.Records) && err == nil; i++ {
		record, number := &batch.Records[i], first+uint32(i)
		if l.hooks.RepeatedIDs != nil {
			if err := l.ids.Add(run.worker, newIDEntry(record.ID, number)); err != nil {
				return err
			}
		}
		if l.hooks.Search != nil && !l.hooks.Search(run.worker, record.Letters) {
			continue
		}
		entry := l.entryOf(number, record)
		if offsets == nil {
			err = run.add(entry, record.Letters)
		} else {
			entry[offsetWord] = uint64(offsets[i])
			err = l.catalog.Add(run.worker, entry)
		}
	}
	return err
}

// entryOf returns a record's entry in the catalog, still without the offset.
func (l *loader[E]) entryOf(number uint32, record *fasta.Record) (entry E) {
	group := l.config.groupOf(record)
	entry[len(entry)-1] = group
	lengthAndCRC, hash := fingerprint(record.Letters)
	entry[0], entry[1], entry[recordWord], entry[offsetWord] = lengthAndCRC, hash^group, uint64(number), 0
	if l.hooks.Lone != nil && l.hooks.Lone(record.Letters) {
		entry[recordWord] |= loneBit
	}
	return entry
}
