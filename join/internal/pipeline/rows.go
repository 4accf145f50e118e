package pipeline

import (
	"cmp"
	"context"
	"io"

	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

const (
	// A worker whose buffer is full must wait for its turn, so one should hold the
	// text of a whole part.
	leastBufferBytes, mostBufferBytes = 1 << 20, 32 << 20
	buffersPerWorker                  = 2 // one being filled, and one left to be written

	// With fewer workers, one that writes keeps up with all that encode.
	leastWorkersToClaim = 4

	rowsPerWarmUp = 128 // their records stay in the first-level cache
)

// Rows are a result: sorted entries, each of which stands for one Row.
type Rows[E shuffle.Entry, Row any] struct {
	*Pipeline
	Entries *shuffle.Sorter[E]
	// NewDecoder returns a worker's function that makes rows, each valid until the next.
	NewDecoder func(worker int) func(E) (*Row, error)
	// Scattered, if set, returns the record of an entry that is unlikely to be in the cache.
	Scattered func(E) uint32
}

// Each calls do with every row in order.
func (r Rows[E, Row]) Each(ctx context.Context, do func(*Row) error) error {
	defer r.Time(job.StepWrite)()
	if _, err := r.prepare(ctx); err != nil {
		return err
	}
	decode := r.NewDecoder(0) // the sorter has readers of its own
	return r.Entries.InOrder(ctx, func(entries []E) error {
		for _, entry := range entries {
			row, err := decode(entry)
			if err == nil {
				err = do(row)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// prepare gives the memory that the search has left to the records, which rows
// read at random, and to buffers of the returned size.
func (r Rows[E, Row]) prepare(ctx context.Context) (bufferBytes int, err error) {
	const buffersShare = 8 // they are on the heap, and grow by copying
	left, buffers := max(r.budget.fund.Left(), 0), buffersPerWorker*r.Workers()
	bufferBytes = min(max(left/buffersShare/buffers, leastBufferBytes), mostBufferBytes)
	return bufferBytes, r.Store.RecallRecords(ctx, 2*buffers*bufferBytes)
}

// A claimer is an output that can take several writes at once, each at its own offset.
type claimer interface {
	CanClaim() bool
	// Claim gives the next bytes their place, and returns a function that writes them there.
	Claim(size int) (write func([]byte) error, err error)
}

// Write encodes the rows on all workers, and writes them in order.
func (r Rows[E, Row]) Write(ctx context.Context, w io.Writer, newEncoder func() func([]byte, *Row) []byte) error {
	defer r.Time(job.StepWrite)()
	bufferBytes, err := r.prepare(ctx)
	if err != nil {
		return err
	}
	writers := make([]*rowWriter[E, Row], r.Workers())
	var turns work.Turns
	spare := make(chan []byte, buffersPerWorker*len(writers))
	file, ok := w.(claimer)
	if !ok || !file.CanClaim() || r.Workers() < leastWorkersToClaim {
		file = nil
	}
	for worker := range writers {
		writers[worker] = &rowWriter[E, Row]{
			Rows: r, w: w, file: file, turns: &turns, spare: spare, bufferBytes: bufferBytes,
			records: r.Store.RecordReader(worker), decode: r.NewDecoder(worker), encode: newEncoder(),
		}
	}
	total := r.Entries.Len()
	err = r.Entries.Parts(ctx, func(ctx context.Context, worker int, part shuffle.Part[E]) error {
		defer r.Advance(job.StepWrite, int64(len(part.Entries)), total)
		return writers[worker].writePart(ctx, part)
	})
	return cmp.Or(err, ctx.Err())
}

type rowWriter[E shuffle.Entry, Row any] struct {
	Rows[E, Row]
	records     *store.RecordReader
	w           io.Writer
	file        claimer // w, if parts are written side by side
	turns       *work.Turns
	decode      func(E) (*Row, error)
	encode      func([]byte, *Row) []byte
	spare       chan []byte // buffers that were written, shared by all workers
	bufferBytes int
}

func (w *rowWriter[E, Row]) writePart(ctx context.Context, part shuffle.Part[E]) error {
	var buffer []byte
	select {
	case buffer = <-w.spare:
	default:
	}
	flush := func() (err error) {
		if len(buffer) > 0 {
			_, err = w.w.Write(buffer)
		}
		buffer = buffer[:0]
		return err
	}
	for i, entry := range part.Entries {
		if i%rowsPerWarmUp == 0 && w.Scattered != nil {
			w.warmUp(part.Entries[i:min(i+rowsPerWarmUp, len(part.Entries))])
		}
		row, err := w.decode(entry)
		if err != nil {
			return err
		}
		buffer = w.encode(buffer, row)
		if len(buffer) < w.bufferBytes {
			continue
		}
		if err := w.turns.Wait(ctx, part.Number); err != nil {
			return err
		}
		if err := flush(); err != nil {
			return err
		}
	}
	if w.file != nil {
		return w.writeAtOffset(ctx, part.Number, buffer)
	}
	return w.turns.Leave(ctx, part.Number, w.Workers(), work.Ending{InTurn: func() error {
		defer w.recycle(buffer)
		return flush()
	}})
}

// writeAtOffset takes a turn only to learn where the text belongs.
func (w *rowWriter[E, Row]) writeAtOffset(ctx context.Context, part int, text []byte) error {
	defer w.recycle(text)
	var write func([]byte) error
	err := w.turns.Take(ctx, part, func() (err error) {
		write, err = w.file.Claim(len(text))
		return err
	})
	if err != nil {
		return err
	}
	return write(text)
}

func (w *rowWriter[E, Row]) recycle(buffer []byte) {
	select {
	case w.spare <- buffer[:0]:
	default:
	}
}

func (w *rowWriter[E, Row]) warmUp(entries []E) {
	var records [rowsPerWarmUp]uint32
	for i, entry := range entries {
		records[i] = w.Scattered(entry)
	}
	w.records.WarmUp(records[:len(entries)])
}
