// Package store keeps a job's records, in memory as far as the budget goes and
// on disk beyond, and lists the distinct sequences in order of length. In that
// order the length filter is a range, and a join reads two nearby stretches of
// the store at a time.
package store

import (
	"sync"
	"sync/atomic"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/work"
)

// Config says what a store keeps, and in how much memory.
type Config struct {
	Workers int

	// Bytes of memory for the letters, the records' other fields, all views
	// together, and the buffers that last only while loading.
	Letters, Records, Views, Loading int

	// SpilledChunk is the size of a task whose letters are on disk. A larger one
	// reads more of each run at a time.
	SpilledChunk int

	KeepLetters, KeepOriginal, KeepQuality, KeepSize bool // in what RecordReader returns

	Groups bool // the records have groups
}

// A Sequence stands for all records with the same letters.
type Sequence struct {
	Offset    int64  // of the letters on the view's tape
	KeyOffset int64  // of the keys that the histogram kept
	Group     uint64 // a hash of the record's group; 0 without groups
	Length    uint32
	Keys      uint32

	Record    uint32 // the first of the records
	Copies    uint32 // how many there are
	firstCopy uint32 // where Store.copies lists them, if more than one
}

// A Store holds the records of one job.
type Store struct {
	Space   *shuffle.Space
	Pool    *work.Pool
	config  Config
	readers []shuffle.Reader // one a worker
	chunks  []Chunk          // likewise

	letters *shuffle.Tape
	fields  *shuffle.Tape // IDs and what else the output needs
	index   *shuffle.Tape // a recordEntry for each record
	copies  *shuffle.Tape // record numbers, grouped by sequence

	sources     []sourceStart // rising; the first is the zero value
	sourceCount int

	viewLock    sync.Mutex
	viewMemory  int // not lent to a view at present
	letterCount atomic.Int64
}

// New returns an empty store. Closing the space frees it.
func New(space *shuffle.Space, config Config) *Store {
	return &Store{
		Space:      space,
		Pool:       work.NewPool(config.Workers),
		config:     config,
		readers:    make([]shuffle.Reader, config.Workers),
		chunks:     make([]Chunk, config.Workers),
		letters:    space.NewTape(config.Letters),
		fields:     space.NewTape(config.Records / 2),
		index:      space.NewTape(config.Records * 3 / 8),
		copies:     space.NewTape(config.Records / 8),
		sources:    []sourceStart{{}},
		viewMemory: config.Views,
	}
}

// Reader returns the worker's own reader of tapes.
func (s *Store) Reader(worker int) *shuffle.Reader { return &s.readers[worker] }

// Records returns the number of records loaded.
func (s *Store) Records() int { return int(s.index.Size()) / offheap.SizeOf[recordEntry]() }

// Letters returns the number of letters in them.
func (s *Store) Letters() int64 { return s.letterCount.Load() }

// Memory returns the bytes that the store holds or has set aside for views.
func (s *Store) Memory() int {
	return s.letters.Resident() + s.fields.Resident() + s.index.Resident() + s.copies.Resident() + s.config.Views
}

// EachCopy calls do with the number of each record of seq, in rising order.
func (s *Store) EachCopy(worker int, seq *Sequence, do func(record uint32) error) error {
	if seq.Copies == 1 {
		return do(seq.Record)
	}
	var buffer [64]uint32
	for done := 0; done < int(seq.Copies); done += len(buffer) {
		records := buffer[:min(len(buffer), int(seq.Copies)-done)]
		if err := shuffle.CopyValues(s.Reader(worker), records, s.copies, int(seq.firstCopy)+done); err != nil {
			return err
		}
		for _, record := range records {
			if err := do(record); err != nil {
				return err
			}
		}
	}
	return nil
}

// SetWorkers lowers the number of workers.
func (s *Store) SetWorkers(workers int) { s.config.Workers, s.Pool = workers, work.NewPool(workers) }
