// Package store keeps a job's records, in memory as far as the budget goes and
// on disk beyond, and lists the distinct sequences in order of length. In that
// order the length filter is a range, and a join reads two nearby stretches of
// the store at a time.
//
// A record is known by its number, from 0 in the order of reading. Load refuses
// more records than 32 bits can number, so no count of records or copies wraps.
package store

import (
	"cmp"
	"math"
	"sync/atomic"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/work"
)

// Config says what a store keeps.
type Config struct {
	Workers int
	Loading int // bytes of the buffers that last only while loading

	// SpilledPortion is the size of a task whose letters are on disk. A larger one
	// reads more of each run at a time.
	SpilledPortion int

	KeepLetters, KeepOriginal, KeepQuality, KeepSize bool // in what RecordReader returns

	KeepRows, KeepStrata, KeepSamples bool // likewise

	Groups bool // the records have groups

	// LeaveInFilesOver is the size of Hooks.Paths beyond which letters are left there.
	LeaveInFilesOver int64
}

// The shares of Loading.
func (c *Config) forRuns() int    { return c.Loading / 8 * 5 }
func (c *Config) forCatalog() int { return c.Loading / 4 }
func (c *Config) forIDs() int     { return c.Loading / 8 }

// A Store holds the records of one job.
type Store struct {
	Space    *shuffle.Space
	Pool     *work.Pool
	config   Config
	readers  []shuffle.Reader // one a worker
	portions []Portion        // likewise

	files       []*inputFile // in order of their places
	fileReaders []fileReader // one a worker

	letters *shuffle.Tape
	fields  *shuffle.Tape // IDs and what else is asked of every record
	texts   *shuffle.Tape // records as they were read
	index   *shuffle.Tape // a recordEntry for each record
	copies  *shuffle.Tape // record numbers, grouped by sequence

	sources     []sourceStart // rising; the first is the zero value
	sourceCount int
	letterCount atomic.Int64
}

// While memory runs short, what is read only once or twice goes to disk first, then
// the records, and then the letters. Each leaves this multiple of the space's Spare.
const passingSpares, recordSpares = 4, 2

// New returns an empty store.
func New(space *shuffle.Space, config Config) *Store {
	return &Store{
		Space:       space,
		Pool:        work.NewPool(config.Workers),
		config:      config,
		readers:     make([]shuffle.Reader, config.Workers),
		portions:    make([]Portion, config.Workers),
		fileReaders: make([]fileReader, config.Workers),
		letters:     space.NewStream(math.MaxInt),
		fields:      space.NewTape(math.MaxInt).Leaving(recordSpares),
		texts:       space.NewTape(math.MaxInt).Leaving(passingSpares),
		index:       space.NewTape(math.MaxInt).Leaving(recordSpares),
		copies:      space.NewTape(space.MostPerTape / (offheap.SizeOf[recordEntry]() / offheap.SizeOf[uint32]())),
		sources:     []sourceStart{{}},
	}
}

// Close frees the store and its space, and reports a file that failed to close.
func (s *Store) Close() error {
	err := s.Space.Close()
	for _, f := range s.files {
		err = cmp.Or(err, f.Close())
	}
	s.files = nil
	return err
}

// Reader returns the worker's own reader of tapes.
func (s *Store) Reader(worker int) *shuffle.Reader { return &s.readers[worker] }

// Records returns the number of records loaded.
func (s *Store) Records() int { return int(s.index.Size()) / offheap.SizeOf[recordEntry]() }

// Letters returns the number of letters in them.
func (s *Store) Letters() int64 { return s.letterCount.Load() }

// EachCopy calls do with the number of each record of seq, in rising order.
func (s *Store) EachCopy(worker int, seq *Sequence, do func(record uint32) error) error {
	if seq.Copies == 1 {
		return do(seq.Record)
	}
	var buffer [64]uint32 // on the stack, since do may call EachCopy again
	for done := 0; done < int(seq.Copies); done += len(buffer) {
		records := buffer[:min(len(buffer), int(seq.Copies)-done)]
		if err := shuffle.CopyValues(s.Reader(worker), records, s.copies, int(seq.FirstCopy)+done); err != nil {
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
