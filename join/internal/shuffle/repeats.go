package shuffle

import (
	"context"
	"math"
	"math/bits"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

// HashShift is where the 40 bits of a word begin that a Counter looks at.
const HashShift = 24

const (
	minPartBits     = 8       // with the 32 bits of an entry, that is the whole hash
	maxPartBits     = 12      // dealing into more parts would miss the cache
	hashesPerPart   = 1 << 17 // are counted within the cache
	maxRunHashes    = 1 << 22 // long enough to read a part from disk in whole pages, and counted in 32 bits
	hashesPerRead   = 1 << 14 // stay in the cache beside the table
	leastPartHashes = 16      // in a run, or its header would outweigh them
)

// A Counter finds the hashes that are added more than once. One table for all
// would miss the cache on every hash, and need not fit the memory. So runs of
// hashes are dealt into parts by their top bits, and each part is counted alone.
type Counter struct {
	arena    *offheap.Arena
	partBits uint
	buffers  []counterBuffer

	mu   work.Mutex
	tape *Tape
	runs []int64 // offsets; a run is 32-bit words: | 0 | where each part ends | the parts' entries |
}

type counterBuffer struct {
	hashes  []uint64
	entries []uint32
	_       [80]byte // workers must not share a cache line
}

// CounterBytes returns the size of arena beyond which a counter gains nothing.
func CounterBytes(workers, hashes int) int {
	const tableBytes, leastBufferBytes, readBytes = 8, 16, 4 // for each hash
	return tableBytes*hashes + workers*(leastBufferBytes*leastPartHashes<<partBitsFor(hashes)+readBytes*hashesPerRead)
}

func partBitsFor(hashes int) uint {
	return uint(min(max(bits.Len(uint(hashes/hashesPerPart)), minPartBits), maxPartBits))
}

// NewCounter returns a counter for up to that number of hashes. It works in the arena,
// which it resets.
func NewCounter(space *Space, arena *offheap.Arena, workers, hashes int) *Counter {
	c := &Counter{
		arena:    arena,
		partBits: partBitsFor(hashes),
		buffers:  make([]counterBuffer, workers),
		tape:     space.NewStream(math.MaxInt),
	}
	const hashBytes = 8 + 4 + 1 // with room to spare for the ends of parts
	const runsPerWorker = 4     // so that the last, partial ones are little of the whole
	size := max(min(arena.Size()/workers/hashBytes, hashes/workers/runsPerWorker, maxRunHashes), leastPartHashes<<c.partBits)
	arena.Reset()
	for i := range c.buffers {
		c.buffers[i].hashes = offheap.Take[uint64](arena, size)[:0]
		c.buffers[i].entries = offheap.Take[uint32](arena, c.headerSize()+size)
	}
	return c
}

func (c *Counter) headerSize() int { return 1<<c.partBits + 1 }

// Add counts hashes. Different workers may call it at the same time.
func (c *Counter) Add(worker int, hashes []uint64) error {
	for b := &c.buffers[worker]; len(hashes) > 0; {
		n := min(len(hashes), cap(b.hashes)-len(b.hashes))
		b.hashes, hashes = append(b.hashes, hashes[:n]...), hashes[n:]
		if len(hashes) > 0 {
			if err := c.flush(b); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Counter) flush(b *counterBuffer) error {
	if len(b.hashes) == 0 {
		return nil
	}
	run, shift := b.entries[:c.headerSize()+len(b.hashes)], (64-c.partBits)%64
	clear(run[:c.headerSize()])
	ends, entries := run[1:c.headerSize()], run[c.headerSize():]
	for _, hash := range b.hashes {
		ends[hash>>shift]++
	}
	var sum uint32
	for part, count := range ends {
		ends[part], sum = sum, sum+count
	}
	for _, hash := range b.hashes {
		end := &ends[hash>>shift]
		entries[*end] = uint32(hash >> HashShift)
		*end++
	}
	b.hashes = b.hashes[:0]
	offset, err := c.tape.Append(offheap.BytesOf(run))
	c.mu.Lock()
	defer c.mu.Unlock()
	c.runs = append(c.runs, offset)
	return err
}

// Len returns the number of hashes counted, once Repeats has been called.
func (c *Counter) Len() int {
	return int(c.tape.Size())/offheap.SizeOf[uint32]() - len(c.runs)*c.headerSize()
}

// Close frees what the counter holds outside the arena.
func (c *Counter) Close() { c.tape.Close() }

// Repeats holds every hash that was added twice, and by chance a few others:
// more of them the less memory there was.
type Repeats struct {
	filters [][]uint64 // a Bloom filter for each part, of 2^n words
	shift   uint
}

// bloomMask returns the four bits of a word that stand for an entry. The factor is
// 2^64 over the golden ratio, which mixes well into the top bits.
func bloomMask(entry uint32) uint64 {
	mixed := uint64(entry) * 0x9e3779b97f4a7c15
	return 1<<(mixed>>58) | 1<<(mixed>>52%64) | 1<<(mixed>>46%64) | 1<<(mixed>>40%64)
}

// Test tells for each hash whether it may be a repeat.
func (r *Repeats) Test(dst []bool, hashes []uint64) {
	var words [256]uint64 // loaded in a loop of their own, so that their cache misses overlap
	for shift := r.shift % 64; len(hashes) > 0; {
		round := hashes[:min(len(hashes), len(words))]
		for i, hash := range round {
			filter := r.filters[hash>>shift]
			words[i] = filter[int(hash>>HashShift)&(len(filter)-1)]
		}
		for i, hash := range round {
			dst[i] = bloomMask(uint32(hash>>HashShift))&^words[i] == 0
		}
		dst, hashes = dst[len(round):], hashes[len(round):]
	}
}

// Repeats counts, with a reader for each worker. The answer lives in the arena.
func (c *Counter) Repeats(ctx context.Context, pool *work.Pool, reader func(worker int) *Reader) (*Repeats, error) {
	workers, parts := len(c.buffers), 1<<c.partBits
	err := pool.Each(ctx, workers, func(_ context.Context, _, i int) error { return c.flush(&c.buffers[i]) })
	if err != nil {
		return nil, err
	}
	// Half of the arena is for the workers' tables, and half for the filters.
	words := floorPowerOfTwo(min(c.Len()/parts/2, c.arena.Size()/2/workers/offheap.SizeOf[countWords]()))
	mostWords := floorPowerOfTwo(c.arena.Size() / 2 / parts / offheap.SizeOf[uint64]())
	c.arena.Reset()
	tables, entries := make([][]countWords, workers), make([][]uint32, workers)
	for worker := range tables {
		tables[worker], entries[worker] = offheap.Take[countWords](c.arena, words), offheap.Take[uint32](c.arena, hashesPerRead)
	}
	r := &Repeats{make([][]uint64, parts), 64 - c.partBits}
	return r, pool.Each(ctx, parts, func(_ context.Context, worker, part int) error {
		table := tables[worker]
		if err := c.countPart(reader(worker), part, table, entries[worker]); err != nil {
			return err
		}
		size := filterSize(table, mostWords)
		c.mu.Lock()
		filter := offheap.Take[uint64](c.arena, size)
		c.mu.Unlock()
		clear(filter)
		for i := range table { // a word's index is the low bits of its entries, so folding keeps them
			filter[i&(size-1)] |= table[i][seenAgain]
		}
		r.filters[part] = filter
		return nil
	})
}

func floorPowerOfTwo(n int) int { return 1 << (bits.Len(uint(max(n, 1))) - 1) }

// countWords are a word of each of two Bloom filters.
type countWords [2]uint64

const seenOnce, seenAgain = 0, 1

func (c *Counter) countPart(reader *Reader, part int, table []countWords, buffer []uint32) error {
	clear(table)
	for _, run := range c.runs {
		var bounds [2]uint32
		first := int(run) / offheap.SizeOf[uint32]()
		if err := CopyValues(reader, bounds[:], c.tape, first+part); err != nil {
			return err
		}
		for at := int(bounds[0]); at < int(bounds[1]); at += len(buffer) {
			entries := buffer[:min(len(buffer), int(bounds[1])-at)]
			if err := CopyValues(reader, entries, c.tape, first+c.headerSize()+at); err != nil {
				return err
			}
			for _, entry := range entries {
				words, mask := &table[int(entry)&(len(table)-1)], bloomMask(entry)
				var again uint64
				if mask&^words[seenOnce] == 0 {
					again = mask
				}
				words[seenOnce], words[seenAgain] = words[seenOnce]|mask, words[seenAgain]|again
			}
		}
	}
	return nil
}

// filterSize returns the words that hold the repeats with a seventh of the bits set at most.
func filterSize(table []countWords, most int) int {
	ones := 0
	for i := range table {
		ones += bits.OnesCount64(table[i][seenAgain])
	}
	return min(2*floorPowerOfTwo(ones*7/64), len(table), most)
}
