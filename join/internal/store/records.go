package store

import (
	"encoding/binary"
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
//	| group (8 bytes) | size (varint) | quality | letters | header | original | ID |
func (c *Config) appendFields(dst []byte, r *fasta.Record) []byte {
	if c.Groups {
		dst = binary.LittleEndian.AppendUint64(dst, c.groupOf(r))
	}
	if c.KeepSize {
		dst = binary.AppendVarint(dst, r.Size)
	}
	if c.KeepQuality {
		dst = appendField(dst, r.Quality)
	}
	if c.KeepLetters {
		dst = appendField(dst, r.Letters)
	}
	if c.KeepOriginal {
		dst = appendField(appendField(dst, r.Header), r.Original)
	}
	return append(dst, r.ID...)
}

const groupBytes = 8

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
	store         *Store
	reader        *shuffle.Reader
	entry, fields []byte
	touched       byte // keeps the compiler from dropping WarmUp's loads
}

// RecordReader returns a reader; a worker may have several.
func (s *Store) RecordReader(worker int) *RecordReader {
	return &RecordReader{store: s, reader: s.Reader(worker)}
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
	data, err := r.reader.Read(r.store.fields, shuffle.Extent{Offset: entry.fields().Offset, Size: groupBytes}, &r.fields)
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
	if r.store.config.Groups {
		data = data[groupBytes:]
	}
	if record.Source, record.Size = r.store.SourceOf(number), -1; r.store.config.KeepSize {
		var n int
		record.Size, n = binary.Varint(data)
		data = data[n:]
	}
	if r.store.config.KeepQuality {
		record.Quality, data = cutField(data)
	}
	if r.store.config.KeepLetters {
		record.Letters, data = cutField(data)
	}
	if r.store.config.KeepOriginal {
		record.Header, data = cutField(data)
		record.Original, data = cutField(data)
	}
	record.Number, record.ID, record.Length = int64(number), data, entry.length()
	return nil
}

// WarmUp brings records into the processor's cache. Their misses overlap here,
// and would come one after another between the rows of output.
func (r *RecordReader) WarmUp(numbers []uint32) {
	index, fields := offheap.As[recordEntry](r.store.index.Head()), r.store.fields.Head()
	sum := r.touched
	for _, number := range numbers {
		if int(number) < len(index) && index[number][0] < uint64(len(fields)) {
			sum += fields[index[number][0]]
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
	err := s.RecordReader(0).Read(&record, number)
	return string(record.ID), err
}
