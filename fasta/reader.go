package fasta

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"sync/atomic"
)

var errClosed = errors.New("the sequence reader is closed")

// A Reader reads records from its sources, one source after another. Its
// methods are safe for concurrent use.
type Reader struct {
	settings settings
	slots    longSlots
	stopped  chan struct{} // closed once no further batch will be handed out
	stopOnce sync.Once
	skipped  atomic.Int64

	// Blocks are cut under splitting, parsed without a lock, and numbered under
	// ordering in the order in which they were cut.
	splitting sync.Mutex
	splitter  splitter
	decided   bool
	guessErr  error
	splitErr  error
	tickets   int64

	ordering sync.Mutex
	turned   sync.Cond
	turn     int64
	batches  int
	records  int64
	rows     int64 // of tables
	notes    notes
	hints    *hints
	err      error

	form       Form
	firstTable *table
}

// NewReader returns a reader of the sources. It opens none of them yet.
func NewReader(sources []Source, opts Options) *Reader {
	r := &Reader{
		settings: settings{Options: opts, limits: standardLimits, guessed: opts.Alphabet == Auto},
		slots:    longSlots{taken: make(chan struct{}, mostLongBatches)},
		stopped:  make(chan struct{}),
		hints:    newHints(&opts),
	}
	r.turned.L = &r.ordering
	r.splitter.settings = &r.settings
	for _, source := range TellApart(sources) {
		r.splitter.inputs = append(r.splitter.inputs, &input{Source: source, memory: opts.Memory})
	}
	return r
}

// Alphabet returns the alphabet of the records. For Auto it is chosen from the
// first MiB of text, across sources, and is Nucleotide if that has no letters.
func (r *Reader) Alphabet() (Alphabet, error) {
	r.splitting.Lock()
	defer r.splitting.Unlock()
	if err := r.decide(); err != nil {
		return Auto, err
	}
	return r.settings.Alphabet, nil
}

func (r *Reader) decide() error {
	if r.decided {
		return r.guessErr
	}
	r.decided = true
	switch r.settings.Alphabet {
	case Protein, Nucleotide, Text:
	case Auto:
		if r.guessErr = r.splitErr; r.guessErr == nil {
			r.settings.Alphabet, r.guessErr = guess(r.splitter.inputs, r.settings)
		}
	default:
		r.guessErr = fmt.Errorf("unknown alphabet %q", r.settings.Alphabet)
	}
	return r.guessErr
}

// Read fills b with the next records, or returns io.EOF at the end. Once it has
// returned an error, it returns that error to every caller.
//
// Each goroutine should call Read with one Batch of its own, again and again.
// The batches, the warnings and the error do not depend on how many do.
//
// Only two batches at a time hold a record of more than 256 KiB; the next such
// record waits until one of them is passed to Read again. So a caller that
// gives up early should call Close, or the others lose seconds in waiting.
func (r *Reader) Read(b *Batch) error {
	for {
		if err := r.readBlock(b); err != nil || len(b.Records) > 0 {
			return err
		}
	}
}

func (r *Reader) readBlock(b *Batch) error {
	b.release()
	ticket, text, err := r.split(b)
	if err == nil && text != nil {
		err = b.parser.parse(text)
	}
	earlierRows, err := r.publish(b, ticket, err)
	if err != nil {
		b.release()
		return err
	}
	b.parser.nameByRow(earlierRows)
	return nil
}

// split returns the next block. A long record is parsed here instead, because
// its text may be far larger than its letters, and the block is nil.
func (r *Reader) split(b *Batch) (ticket int64, text []byte, err error) {
	if len(b.text) != r.settings.block {
		b.text = make([]byte, r.settings.block)
	}
	if !r.splitting.TryLock() {
		r.splitting.Lock()
		if inputs := r.splitter.inputs; len(inputs) > 0 {
			inputs[0].hurry() // callers are waiting for each other
		}
	}
	defer r.splitting.Unlock()
	ticket = r.tickets
	r.tickets++
	err = r.decide()
	b.parser.reset(&r.settings)
	b.parser.visit = b.visit
	select {
	case <-r.stopped:
		return ticket, nil, errClosed
	default:
	}
	if err == nil {
		err = r.splitErr
	}
	if err == nil {
		text, err = r.splitter.next(&b.text, &b.parser)
	}
	b.Start, b.End = 0, 0
	if err == nil {
		b.End = r.splitter.inputs[0].consumed()
		b.Start = b.End - int64(len(text))
	}
	if errors.Is(err, errLongRecord) {
		if err = r.slots.reserve(b, r.stopped); err == nil {
			err = r.splitter.stream(&b.parser)
		}
	} else {
		r.slots.spare.Store(nil)
	}
	r.splitErr = err
	return ticket, text, err
}

// publish waits for the block's turn, then numbers it or reports its error.
func (r *Reader) publish(b *Batch, ticket int64, err error) (earlierRows int64, _ error) {
	r.ordering.Lock()
	defer r.ordering.Unlock()
	for r.turn != ticket {
		r.turned.Wait()
	}
	r.turn++
	r.turned.Broadcast()
	if r.err != nil {
		return 0, r.err
	}
	p := &b.parser
	for _, note := range r.notes.merge(&p.notes) {
		r.warn(note.text)
	}
	r.skipped.Store(r.notes.skipped())
	if r.records+int64(len(p.records)) > r.settings.records {
		err = fmt.Errorf("%s: the input is over the limit of %d records", p.file, r.settings.records)
	}
	if err == nil {
		err = r.noteForm(p)
	}
	if err == nil {
		r.warn(r.hints.watch(p)...)
	} else if errors.Is(err, io.EOF) {
		r.warn(r.notes.closing(r.records, r.settings.MinLength)...)
		r.warn(r.hints.closing()...)
	}
	if r.err = err; err != nil {
		r.stop()
		return 0, err
	}
	if len(p.records) > 0 {
		b.Index, b.First, b.Records = r.batches, r.records, p.records
		r.batches++
		r.records += int64(len(p.records))
	}
	r.rows += p.rows
	return r.rows - p.rows, nil
}

func (r *Reader) warn(warnings ...string) {
	for _, warning := range warnings {
		if r.settings.Warn != nil {
			r.settings.Warn(warning)
		}
	}
}

func (r *Reader) stop() { r.stopOnce.Do(func() { close(r.stopped) }) }

// Skipped returns the number of records left out so far: those without letters
// or a sequence, and those with fewer than Options.MinLength.
func (r *Reader) Skipped() int64 { return r.skipped.Load() }

// MixedAlphabets tells whether one source so far looks like proteins and another like
// nucleotides. Those of Options.After count too.
func (r *Reader) MixedAlphabets() bool {
	r.ordering.Lock()
	defer r.ordering.Unlock()
	return r.hints.mixedAlphabets()
}

// SampleColumns returns the samples that SampleFromColumns has found so far. One
// whose counts are all 0 is in no record.
func (r *Reader) SampleColumns() []string {
	r.splitting.Lock()
	defer r.splitting.Unlock()
	return slices.Clone(r.splitter.sampleColumns)
}

// Close closes the source that is open, once a read from it has returned, and
// makes waiting and later calls of Read fail. It may be called more than once.
func (r *Reader) Close() error {
	r.stop()
	r.splitting.Lock()
	defer r.splitting.Unlock()
	var err error
	for _, in := range r.splitter.inputs {
		err = errors.Join(err, in.close())
	}
	r.splitter.inputs, r.splitErr = nil, errClosed
	r.slots.spare.Store(nil)
	return err
}
