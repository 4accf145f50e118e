package textio

import (
	"bytes"
	"runtime"
	"sync"
	"time"
)

// Whoever cuts text into records does so alone, so all that can be done before
// is done ahead of it, on other goroutines. One of them claims the chunks in
// order. Claiming may be all the work, as for gzip. For a plain file and for BGZF
// it is next to nothing, and each chunk is then loaded by a goroutine of its own.
//
//	free -> claim -> full -> Read or Trade -> free
//	           \-> load -> ready -/

const (
	// BufferSize is that of the buffers which Trade exchanges.
	BufferSize = 256 << 10
	// headroom lies before a chunk's text, for the unfinished record of the chunk before.
	headroom  = BufferSize / 8
	chunkSize = BufferSize - headroom

	// fewestChunks keep a claim and a reader from waiting for each other.
	fewestChunks = 4
	// stalled is how long Close waits for a read from a pipe that nobody writes.
	stalled = 250 * time.Millisecond
)

// A chunk is a piece of text and what followed it.
type chunk struct {
	buffer   []byte
	from, to int // the text's place in buffer
	lines    int
	ends     lineEnds
	err      error
	warnings []string

	packed []byte // for the use of claim and load
	ready  sync.WaitGroup
}

func (c *chunk) room() []byte { return c.buffer[headroom:] }

func (c *chunk) text() []byte { return c.buffer[c.from:c.to] }

func (c *chunk) countLines() { c.lines = bytes.Count(c.text(), []byte{'\n'}) }

// A claim fills a chunk, or returns a load that will. A chunk with an error is the last.
type claim func(*chunk) (load func())

// A crew is the goroutines that work on one text.
type crew struct {
	sync.WaitGroup
	stop     chan struct{}
	stopOnce sync.Once
}

func newCrew() *crew { return &crew{stop: make(chan struct{})} }

// Close ends the goroutines. One that waits on a stalled pipe cannot be
// interrupted from here; it ends as soon as that read returns.
func (c *crew) Close() error {
	c.stopOnce.Do(func() { close(c.stop) })
	done := make(chan struct{})
	go func() {
		c.Wait()
		close(done)
	}()
	select {
	case <-done:
	case <-time.After(stalled):
	}
	return nil
}

// ahead reads the chunks of a claim, which runs a fixed number of them ahead.
type ahead struct {
	*crew
	next       claim
	chunks     int
	warn       func(string)
	free, full chan *chunk // either has room for every chunk, so sends never block; nil until Hurry
	current    *chunk
	ends       lineEnds
}

// parallelChunks returns enough chunks to keep the processors busy, as far as they
// fit a quarter of the memory at two buffers each.
func parallelChunks(memory int64) int {
	chunks := int64(2 * runtime.GOMAXPROCS(0))
	if memory > 0 {
		chunks = min(chunks, memory/4/(2*BufferSize))
	}
	return max(int(chunks), fewestChunks)
}

// readInTurn returns a reader that loads each chunk itself, until it is told to Hurry.
func (c *crew) readInTurn(next claim, chunks int, warn func(string)) *ahead {
	return &ahead{crew: c, next: next, chunks: chunks, warn: warn, current: new(chunk)}
}

func (c *crew) readAhead(next claim, chunks int, warn func(string)) *ahead {
	a := c.readInTurn(next, chunks, warn)
	a.Hurry()
	return a
}

// Hurry implements Trader.
func (a *ahead) Hurry() {
	if a.free != nil {
		return
	}
	a.free, a.full = make(chan *chunk, a.chunks), make(chan *chunk, a.chunks)
	for range a.chunks - 1 {
		a.free <- new(chunk)
	}
	a.Go(a.produce)
}

func (a *ahead) claim(c *chunk) (load func()) {
	if c.buffer == nil {
		c.buffer = make([]byte, BufferSize)
	}
	c.from, c.to, c.warnings = headroom, headroom, nil
	return a.next(c)
}

func (a *ahead) produce() {
	for last := false; !last; {
		select {
		case <-a.stop:
			return
		case c := <-a.free:
			load := a.claim(c)
			last = c.err != nil
			if load != nil {
				c.ready.Add(1)
				a.Go(func() {
					defer c.ready.Done()
					load()
				})
			}
			a.full <- c
		}
	}
}

// exchange returns the chunk that follows the spent one.
func (a *ahead) exchange(spent *chunk) *chunk {
	if a.free == nil {
		if load := a.claim(spent); load != nil {
			load()
		}
		return spent
	}
	a.free <- spent
	select {
	case c := <-a.full:
		c.ready.Wait()
		return c
	case <-a.stop:
		return &chunk{err: errClosed}
	}
}

// advance makes sure that the current chunk has text left.
func (a *ahead) advance() error {
	for a.current.from == a.current.to {
		if a.current.err != nil {
			return a.current.err
		}
		a.current = a.exchange(a.current)
		for _, warning := range a.current.warnings {
			a.warn(warning)
		}
		a.ends.add(a.current.ends, a.warn)
	}
	return nil
}

func (a *ahead) Read(p []byte) (int, error) {
	if err := a.advance(); err != nil {
		return 0, err
	}
	n := copy(p, a.current.text())
	a.current.from += n
	a.current.lines = -1
	return n, nil
}

// Trade implements Trader.
func (a *ahead) Trade(spent *[]byte, head []byte) (text []byte, lines int) {
	if len(*spent) != BufferSize || len(head) > headroom || a.advance() != nil {
		return nil, 0
	}
	c := a.current
	if c.lines < 0 {
		c.countLines()
	}
	text = c.buffer[c.from-len(head) : c.to]
	copy(text, head)
	c.buffer, *spent, c.from = *spent, c.buffer, c.to
	return text, c.lines + bytes.Count(head, []byte{'\n'})
}
