package store

import (
	"encoding/binary"
	"slices"
	"sort"

	"github.com/cespare/xxhash/v2"

	"seqjoin/fasta"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/job"
)

// A recordEntry locates a record's fields.
//
//	word 0   their offset
//	word 1   their size (32) | the record's length (32)
type recordEntry [2]uint64

func newRecordEntry(offset, size, length int) recordEntry {
	return recordEntry{uint64(offset), uint64(size)<<32 | uint64(length)}
}

func (e recordEntry) fields() shuffle.Extent {
	return shuffle.Extent{Offset: int64(e[0]), Size: int(e[1] >> 32)}
}

func (e recordEntry) length() int { return int(uint32(e[1])) }

// appendFields appends those that the store keeps. Each text but the ID has its
// size in 4 bytes before it.
//
//	fields   | offset and size of texts (8, 4) | group (8) | size (varint) | stratum | samples | letters | ID |
//	texts    | quality | header | original | row |
func (c *Config) appendFields(fields, texts []byte, r *fasta.Record) (_, _ []byte) {
	if start := len(texts); c.keepsTexts() {
		texts = appendField(appendField(appendField(texts, r.Quality), r.Header), r.Original)
		if c.KeepRows {
			texts = appendField(texts, r.Row)
		}
		fields = binary.LittleEndian.AppendUint64(fields, uint64(start))
		fields = binary.LittleEndian.AppendUint32(fields, uint32(len(texts)-start))
	}
	if c.Groups {
		fields = binary.LittleEndian.AppendUint64(fields, c.groupOf(r))
	}
	if c.KeepSize {
		fields = binary.AppendVarint(fields, r.Size)
	}
	if c.KeepStrata {
		fields = appendField(fields, r.Stratum)
	}
	if c.KeepSamples {
		fields = appendField(fields, r.Samples)
	}
	if c.KeepLetters {
		fields = appendField(fields, r.Letters)
	}
	return append(fields, r.ID...), texts
}

func (c *Config) keepsTexts() bool { return c.KeepOriginal || c.KeepQuality || c.KeepRows }

// moveTexts adds to the offset of the texts, at the start of a record's fields.
func moveTexts(fields []byte, by int64) {
	binary.LittleEndian.PutUint64(fields, binary.LittleEndian.Uint64(fields)+uint64(by))
}

const textsBytes, groupBytes = 12, 8

// groupOf returns the hash of a record's group, which is 0 just without groups.
func (c *Config) groupOf(r *fasta.Record) uint64 {
	if !c.Groups {
		return 0
	}
	return max(xxhash.Sum64(r.Group), 1)
}

// A sourceStart is the first record of a source.
type sourceStart struct {
	record uint32
	source int
}

// SourceOf returns the place of a record's source among those of all loads.
func (s *Store) SourceOf(record uint32) int {
	if last := s.sources[len(s.sources)-1]; record >= last.record {
		return last.source
	}
	return s.sources[sort.Search(len(s.sources), func(i int) bool { return s.sources[i].record > record })-1].source
}

func appendField(dst, field []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(dst, uint32(len(field))), field...)
}

func cutField(data []byte) (field, rest []byte) {
	end := 4 + int(binary.LittleEndian.Uint32(data))
	return data[4:end:end], data[end:]
}

// A RecordReader fetches records by number, for one worker.
type RecordReader struct {
	Stratum []byte // of the latest record, if the store keeps strata

	store                *Store
	reader               *shuffle.Reader
	entry, fields, texts []byte
	brief                bool
	touched              byte // keeps the compiler from dropping WarmUp's loads
}

// RecordReader returns a reader; a worker may have several.
func (s *Store) RecordReader(worker int) *RecordReader {
	return &RecordReader{store: s, reader: s.Reader(worker)}
}

// BriefRecordReader returns one that leaves out Header, Original, Quality and Row, which
// are the first to go to disk.
func (s *Store) BriefRecordReader(worker int) *RecordReader {
	return &RecordReader{store: s, reader: s.Reader(worker), brief: true}
}

func (r *RecordReader) entryOf(number uint32) (recordEntry, error) {
	size := offheap.SizeOf[recordEntry]()
	data, err := r.reader.Read(r.store.index, shuffle.Extent{Offset: int64(number) * int64(size), Size: size}, &r.entry)
	return offheap.As[recordEntry](data)[0], err
}

// Length returns the number of letters in a record.
func (r *RecordReader) Length(number uint32) (int, error) {
	entry, err := r.entryOf(number)
	return entry.length(), err
}

// Group returns the hash of a record's group, as in Sequence.
func (r *RecordReader) Group(number uint32) (uint64, error) {
	if !r.store.config.Groups {
		return 0, nil
	}
	entry, err := r.entryOf(number)
	if err != nil {
		return 0, err
	}
	group := shuffle.Extent{Offset: entry.fields().Offset, Size: groupBytes}
	if r.store.config.keepsTexts() {
		group.Offset += textsBytes
	}
	data, err := r.reader.Read(r.store.fields, group, &r.fields)
	return binary.LittleEndian.Uint64(data), err
}

// Read fills record, whose slices are valid until the next call.
func (r *RecordReader) Read(record *job.Record, number uint32) error {
	entry, err := r.entryOf(number)
	if err != nil {
		return err
	}
	data, err := r.reader.Read(r.store.fields, entry.fields(), &r.fields)
	if err != nil {
		return err
	}
	if r.store.config.keepsTexts() {
		if err := r.readTexts(record, data); err != nil {
			return err
		}
		data = data[textsBytes:]
	}
	if r.store.config.Groups {
		data = data[groupBytes:]
	}
	if record.Source, record.Size = r.store.SourceOf(number), -1; r.store.config.KeepSize {
		var n int
		record.Size, n = binary.Varint(data)
		data = data[n:]
	}
	if r.store.config.KeepStrata {
		r.Stratum, data = cutField(data)
	}
	if r.store.config.KeepSamples {
		record.Samples, data = cutField(data)
	}
	if r.store.config.KeepLetters {
		record.Letters, data = cutField(data)
	}
	record.Number, record.ID, record.Length = int64(number), data, entry.length()
	return nil
}

func (r *RecordReader) readTexts(record *job.Record, fields []byte) error {
	if record.Quality, record.Header, record.Original, record.Row = nil, nil, nil, nil; r.brief {
		return nil
	}
	extent := shuffle.Extent{Offset: int64(binary.LittleEndian.Uint64(fields)), Size: int(binary.LittleEndian.Uint32(fields[8:]))}
	texts, err := r.reader.Read(r.store.texts, extent, &r.texts)
	if err == nil {
		record.Quality, texts = cutField(texts)
		record.Header, texts = cutField(texts)
		record.Original, texts = cutField(texts)
	}
	if err == nil && r.store.config.KeepRows {
		record.Row, _ = cutField(texts)
	}
	return err
}

// WarmUp brings records into the processor's cache. Their misses overlap here,
// and would come one after another between the rows of output.
func (r *RecordReader) WarmUp(numbers []uint32) {
	index, fields := offheap.As[recordEntry](r.store.index.Head()), r.store.fields.Head()
	var offsets [64]uint64 // in a loop of their own, since the second load waits for the first
	sum := r.touched
	for round := range slices.Chunk(numbers, len(offsets)) {
		for i, number := range round {
			if int(number) < len(index) {
				offsets[i] = index[number][0]
			}
		}
		for _, offset := range offsets[:len(round)] {
			if offset < uint64(len(fields)) {
				sum += fields[offset]
			}
		}
	}
	r.touched = sum
}

// Lengths counts the records of each length.
func (s *Store) Lengths() (map[int]int64, error) {
	counts := map[int]int64{}
	records := s.RecordReader(0)
	for number := range s.Records() {
		length, err := records.Length(uint32(number))
		if err != nil {
			return nil, err
		}
		counts[length]++
	}
	return counts, nil
}

// ID returns a record's ID, for a message. No worker may be running.
func (s *Store) ID(number uint32) (string, error) {
	var record job.Record
	err := s.BriefRecordReader(0).Read(&record, number)
	return string(record.ID), err
}
