package shuffle

import (
	"context"
	"encoding/binary"
	"math"
	"math/bits"
	"sync/atomic"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

// A Counter tells which hashes repeat, so whoever wants to know which items have them
// must compute all hashes again. And among billions of hashes most items have one
// that repeats by chance. A Matcher therefore notes with each hash its item and its
// cell, a coarse position, and names the items whose hash another has in a near cell.
//
// It deals runs of hashes into parts by their top bits, and sorts each part alone.
// An entry takes six bytes, since its part and its run imply the rest:
//
//	| part (12) | rest of the hash (28) | cell (6) | item, less the run's first (14) |

const (
	// Cells is the number of cells, which form a circle.
	Cells = 1 << cellBits
	// NearCells is how far apart the cells of a match may be.
	NearCells = 4
	// ItemsPerRun consecutive items should be added by one worker, or runs are short.
	ItemsPerRun = 1 << itemBits

	cellBits, itemBits = 6, 14
	entryBytes         = 6
	matcherParts       = 1 << 12 // dealing into more would miss the cache
	runHeaderBytes     = 4 * (matcherParts + 1)
	sortedBytes        = 8 + 8 // for each entry of a part: a word, and scratch
)

// A Matcher finds the items that share a hash with another.
type Matcher struct {
	arena   *offheap.Arena
	items   int
	matched []atomic.Uint64 // a bit for each item
	buffers []matcherBuffer

	mu    work.Mutex
	tape  *Tape
	runs  []matcherRun
	sizes [matcherParts]int // in all runs together
}

// A matcherRun lies on the tape as | 0 | where each part ends (32 bits each) | entries |.
type matcherRun struct {
	offset    int64
	firstItem int
}

type matcherBuffer struct {
	words     []uint64
	run       []byte
	firstItem int
	_         [72]byte // workers must not share a cache line
}

// MatcherBytes returns the least size of arena that is of use to a matcher.
func MatcherBytes(workers, items, hashes int) int {
	const heapShare = 8 // the bits are on the heap, and must be small beside the arena
	return max(workers*(hashes/matcherParts)*sortedBytes*3/2, items/8*heapShare)
}

// MatcherTapeBytes returns about what a matcher puts on its tape.
func MatcherTapeBytes(hashes int) int64 { return int64(hashes) * entryBytes }

// NewMatcher returns a matcher for items that are numbered from 0. It works in the
// arena, which it resets.
func NewMatcher(space *Space, arena *offheap.Arena, workers, items int) *Matcher {
	m := &Matcher{
		arena: arena, items: items, matched: make([]atomic.Uint64, items/64+1),
		buffers: make([]matcherBuffer, workers), tape: space.NewStream(math.MaxInt),
	}
	size := min(max((arena.Size()/workers-2*runHeaderBytes)/(8+entryBytes), matcherParts), maxRunHashes)
	arena.Reset()
	for i := range m.buffers {
		m.buffers[i].words = offheap.Take[uint64](arena, size)[:0]
		m.buffers[i].run = offheap.Take[byte](arena, runHeaderBytes+size*entryBytes)
	}
	return m
}

// Add takes an item's hashes, each with its cell in the lowest bits. Different
// workers may call it at the same time.
func (m *Matcher) Add(worker, item int, hashes []uint64) error {
	b := &m.buffers[worker]
	for len(hashes) > 0 {
		if len(b.words) == cap(b.words) || uint(item-b.firstItem) >= ItemsPerRun {
			if err := m.flush(b); err != nil {
				return err
			}
			b.firstItem = item
		}
		n := min(len(hashes), cap(b.words)-len(b.words))
		for _, hash := range hashes[:n] {
			b.words = append(b.words, (hash>>HashShift<<cellBits|hash%Cells)<<itemBits|uint64(item-b.firstItem))
		}
		hashes = hashes[n:]
	}
	return nil
}

func (m *Matcher) flush(b *matcherBuffer) error {
	if len(b.words) == 0 {
		return nil
	}
	partOf := func(word uint64) uint64 { return word >> (8 * entryBytes) % matcherParts }
	run := b.run[:runHeaderBytes+len(b.words)*entryBytes]
	clear(run[:runHeaderBytes])
	bounds, entries := offheap.As[uint32](run[:runHeaderBytes]), run[runHeaderBytes:]
	ends := (*[matcherParts]uint32)(bounds[1:])
	for _, word := range b.words {
		ends[partOf(word)]++
	}
	toStarts(ends[:])
	for _, word := range b.words {
		end := &ends[partOf(word)]
		entry := entries[int(*end)*entryBytes:][:entryBytes]
		binary.LittleEndian.PutUint32(entry, uint32(word))
		binary.LittleEndian.PutUint16(entry[4:], uint16(word>>32))
		*end++
	}
	b.words = b.words[:0]
	offset, err := m.tape.Append(run)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.runs = append(m.runs, matcherRun{offset, b.firstItem})
	for part := range m.sizes {
		m.sizes[part] += int(bounds[part+1] - bounds[part])
	}
	return err
}

// Mark makes an item count as matched.
func (m *Matcher) Mark(item int) {
	if !m.Matched(item) {
		m.matched[item/64].Or(1 << (item % 64))
	}
}

// Matched tells, after Match, whether an item has a match. It may also say so of the
// items in a part that was too large for the arena.
func (m *Matcher) Matched(item int) bool { return m.matched[item/64].Load()>>(item%64)&1 != 0 }

// Count returns the number of matched items.
func (m *Matcher) Count() (n int) {
	for i := range m.matched {
		n += bits.OnesCount64(m.matched[i].Load())
	}
	return n
}

// Close frees all but the answer. The arena is then the caller's again.
func (m *Matcher) Close() { m.tape.Close() }

// Match finds the matches, with a reader for each worker.
func (m *Matcher) Match(ctx context.Context, pool *work.Pool, reader func(worker int) *Reader) error {
	workers := len(m.buffers)
	if err := pool.Each(ctx, workers, func(_ context.Context, _, i int) error { return m.flush(&m.buffers[i]) }); err != nil {
		return err
	}
	room := max(m.arena.Size()/workers/sortedBytes-8, 1) // each slice starts on a cache line
	m.arena.Reset()
	words, scratch := make([][]uint64, workers), make([][]uint64, workers)
	for worker := range words {
		words[worker], scratch[worker] = offheap.Take[uint64](m.arena, room), offheap.Take[uint64](m.arena, room)
	}
	cuts := m.cutTasks(room)
	return pool.Each(ctx, len(cuts)-1, func(_ context.Context, worker, task int) error {
		first, end := cuts[task], cuts[task+1]
		if m.sizes[first] > room {
			return m.eachEntry(reader(worker), first, end, func(_ int, entries []byte, firstItem int) {
				for ; len(entries) > 0; entries = entries[entryBytes:] {
					m.Mark(firstItem + int(binary.LittleEndian.Uint16(entries)%ItemsPerRun))
				}
			})
		}
		return m.matchParts(reader(worker), first, end, words[worker], scratch[worker])
	})
}

// cutTasks groups neighbouring parts, so that a task reads a long stretch of each
// run. A part with more entries than there is room for is a task of its own.
func (m *Matcher) cutTasks(room int) (cuts []int) {
	const leastTasksPerWorker, mostParts = 8, 32 // some tens of KiB of each run
	most, entries := min(max(matcherParts/len(m.buffers)/leastTasksPerWorker, 1), mostParts), 0
	for part, size := range m.sizes {
		if part == 0 || entries+size > room || part-cuts[len(cuts)-1] == most {
			cuts, entries = append(cuts, part), 0
		}
		entries += size
	}
	return append(cuts, matcherParts)
}

// eachEntry calls do with what each run holds of each part from first up to end.
func (m *Matcher) eachEntry(reader *Reader, first, end int, do func(part int, entries []byte, firstItem int)) error {
	var buffer []byte
	bounds := make([]uint32, end-first+1)
	for _, run := range m.runs {
		if err := reader.Copy(offheap.BytesOf(bounds), m.tape, run.offset+4*int64(first)); err != nil {
			return err
		}
		at := func(part int) int { return int(bounds[part-first]-bounds[0]) * entryBytes }
		entries, err := reader.Read(m.tape, Extent{run.offset + runHeaderBytes + int64(bounds[0])*entryBytes, at(end)}, &buffer)
		if err != nil {
			return err
		}
		for part := first; part < end; part++ {
			do(part, entries[at(part):at(part+1)], run.firstItem)
		}
	}
	return nil
}

// matchParts widens each entry to a word with the item's whole number. Beyond 2^30
// items that pushes a bit or two of the hash out, which can only add matches.
func (m *Matcher) matchParts(reader *Reader, first, end int, words, scratch []uint64) error {
	parts, shift := make([][]uint64, end-first), uint(bits.Len(uint(m.items)))%64
	for i := range parts {
		parts[i], words = words[:0], words[m.sizes[first+i]:]
	}
	err := m.eachEntry(reader, first, end, func(part int, entries []byte, firstItem int) {
		widened := parts[part-first]
		for ; len(entries) >= entryBytes; entries = entries[entryBytes:] {
			entry := uint64(binary.LittleEndian.Uint32(entries)) | uint64(binary.LittleEndian.Uint16(entries[4:]))<<32
			widened = append(widened, entry>>itemBits<<shift|(entry%ItemsPerRun+uint64(firstItem)))
		}
		parts[part-first] = widened
	})
	if err != nil {
		return err
	}
	for _, part := range parts {
		SortWords(part, scratch)
		m.markNeighbours(part, shift)
	}
	return nil
}

// markNeighbours goes round the circle of cells for each hash. If two items lie near
// each other there, then each has a neighbour at least as near that is another item.
func (m *Matcher) markNeighbours(sorted []uint64, shift uint) {
	compare := func(a, b uint64) {
		x, y := int(a&(1<<shift-1)), int(b&(1<<shift-1))
		if x != y && (b>>shift-a>>shift)%Cells <= NearCells {
			m.Mark(x)
			m.Mark(y)
		}
	}
	for start, end := 0, 0; start < len(sorted); start = end {
		for end++; end < len(sorted) && (sorted[end]^sorted[start])>>shift < Cells; end++ {
			compare(sorted[end-1], sorted[end])
		}
		if end-start > 1 {
			compare(sorted[end-1], sorted[start])
		}
	}
}
