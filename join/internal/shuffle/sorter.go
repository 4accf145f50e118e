package shuffle

import (
	"context"
	"math"
	"slices"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

const (
	minRunBytes   = 16 << 10  // for tests, whose small inputs should take several passes
	firstRunBytes = 256 << 10 // sorted within the cache
	maxRunBytes   = 16 << 20  // longer ones sort more slowly, and save little in the merge
)

// A Sorter orders the entries that the workers of a pool add. Each worker sorts
// its own into runs, and merge.go cuts those into parts.
type Sorter[E Entry] struct {
	pool    *work.Pool
	region  offheap.Region
	refusal error // of the region
	buffers []sortBuffer[E]
	runSize int // entries in a full buffer
	stride  int // entries from one fence to the next

	mu work.Mutex
	runSet
}

type sortBuffer[E Entry] struct {
	entries, scratch []E
	limit            int // entries that make a run, for now
	reader           Reader
	_                [64]byte // workers must not share a cache line
}

// A runSet is sorted runs. The first entry of each stride of a run is a fence, and
// is also on a second tape, which is enough to plan a merge.
type runSet struct {
	entries, fences *Tape
	runs            []run
}

// A run is a sorted stretch of a set's tape, counted in entries.
type run struct{ first, count, firstFence int }

func newRunSet(space *Space) runSet {
	const fenceShare = 16 // of a tape's memory, which is enough for several budgets of entries
	return runSet{entries: space.NewStream(math.MaxInt), fences: space.NewTape(space.MostPerTape / fenceShare)}
}

func (s *runSet) close() {
	s.entries.Close()
	s.fences.Close()
}

// SorterBytes returns the memory beyond which a sorter's buffers gain nothing.
func SorterBytes(workers int) int { return 2 * workers * maxRunBytes }

// NewSorter returns a sorter whose buffers take the given bytes. Its runs are on tapes.
func NewSorter[E Entry](space *Space, pool *work.Pool, bytes int) *Sorter[E] {
	size, workers := offheap.SizeOf[E](), pool.Workers()
	s := &Sorter[E]{pool: pool, buffers: make([]sortBuffer[E], workers), runSet: newRunSet(space)}
	s.runSize = min(max(bytes/(2*workers), minRunBytes), maxRunBytes) / size
	s.stride = min(strideBytes/size, s.runSize/leastStrides)
	s.region, s.refusal = offheap.MapSparse(2 * workers * s.runSize * size)
	if s.refusal != nil {
		return s
	}
	all := offheap.As[E](s.region.Bytes)
	for worker := range s.buffers {
		b, own := &s.buffers[worker], all[2*worker*s.runSize:]
		b.entries, b.scratch, b.limit = own[:0:s.runSize], own[s.runSize:][:s.runSize], s.runLimit(0)
	}
	return s
}

// Leaving is that of the tape which holds the runs.
func (s *Sorter[E]) Leaving(spares int) *Sorter[E] {
	s.entries.Leaving(spares)
	return s
}

// runLimit lets runs grow with the data: short ones are sorted within the cache
// and touch little memory, but there must not be too many to merge.
func (s *Sorter[E]) runLimit(written int) int {
	const growth = 4 // as a divisor: each round of runs adds a quarter
	return min(max(firstRunBytes/offheap.SizeOf[E](), written/len(s.buffers)/growth), s.runSize)
}

// Add takes one entry. Different workers may call it at the same time.
func (s *Sorter[E]) Add(worker int, entry E) error {
	b := &s.buffers[worker]
	b.entries = append(b.entries, entry)
	if len(b.entries) < b.limit {
		return nil
	}
	return s.flush(worker)
}

// AddSorted is Add for entries that are in order, which spares a long row a sort.
func (s *Sorter[E]) AddSorted(worker int, entries []E) (err error) {
	if len(entries) >= s.runLimit(0) {
		return s.addRun(worker, entries)
	}
	for i := 0; i < len(entries) && err == nil; i++ {
		err = s.Add(worker, entries[i])
	}
	return err
}

func (s *Sorter[E]) flush(worker int) error {
	b := &s.buffers[worker]
	entries := b.entries
	b.entries = entries[:0]
	if len(entries) == 0 || s.refusal != nil {
		return s.refusal
	}
	Sort(entries, b.scratch)
	return s.addRun(worker, entries)
}

func (s *Sorter[E]) addRun(worker int, entries []E) error {
	if s.refusal != nil {
		return s.refusal
	}
	size := offheap.SizeOf[E]()
	first, err := s.entries.Append(offheap.BytesOf(entries))
	if err != nil {
		return err
	}
	firstFence, err := s.fences.Append(offheap.BytesOf(s.fencesOf(entries, 0)))
	s.raiseLimit(worker, s.runLimit(int(first)/size))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.runs = append(s.runs, run{int(first) / size, len(entries), int(firstFence) / size})
	return err
}

func (s *Sorter[E]) raiseLimit(worker, limit int) {
	b, bytes := &s.buffers[worker], s.runSize*offheap.SizeOf[E]()
	if b.limit == s.runLimit(0) && limit > b.limit {
		s.region.WillFill(2*worker*bytes, (2*worker+1)*bytes)
		s.region.WillFill((2*worker+1)*bytes, (2*worker+2)*bytes)
	}
	b.limit = limit
}

// fencesOf returns the fences among entries, given how many come before them in their run.
func (s *Sorter[E]) fencesOf(entries []E, before int) []E {
	fences := make([]E, 0, len(entries)/s.stride+1)
	for i := (s.stride - before%s.stride) % s.stride; i < len(entries); i += s.stride {
		fences = append(fences, entries[i])
	}
	return fences
}

// Len returns the number of entries added. No Add may be under way.
func (s *Sorter[E]) Len() int64 {
	n := s.entries.Size() / int64(offheap.SizeOf[E]())
	for i := range s.buffers {
		n += int64(len(s.buffers[i].entries))
	}
	return n
}

// A Part is a stretch of the sorted entries, and not empty. They are numbered from 0.
type Part[E Entry] struct {
	Number  int
	First   int64 // how many entries come before
	Entries []E
}

// Parts hands all entries to do, as tasks of the pool that start in order. It may
// be called again, but no entry may be added after the first call.
func (s *Sorter[E]) Parts(ctx context.Context, do func(ctx context.Context, worker int, part Part[E]) error) error {
	if len(s.runs) == 0 && s.Len() < int64(s.runLimit(0)) {
		return s.onePart(ctx, do)
	}
	var filled []int
	for worker := range s.buffers {
		if len(s.buffers[worker].entries) > 0 {
			filled = append(filled, worker)
		}
	}
	err := s.pool.Each(ctx, len(filled), func(_ context.Context, _, task int) error { return s.flush(filled[task]) })
	for err == nil && len(s.runs) > s.fanIn() {
		err = s.mergePass(ctx)
	}
	if err != nil {
		return err
	}
	return s.merge(ctx, s.runs, do)
}

// onePart spares a few entries the tapes.
func (s *Sorter[E]) onePart(ctx context.Context, do func(context.Context, int, Part[E]) error) error {
	if s.Len() == 0 || s.refusal != nil {
		return s.refusal
	}
	return s.pool.Do(ctx, func(ctx context.Context, worker int) error {
		var entries []E
		for i := range s.buffers {
			entries = append(slices.Grow(entries, int(s.Len())-len(entries)), s.buffers[i].entries...)
		}
		Sort(entries, s.buffers[0].scratch)
		return do(ctx, worker, Part[E]{Entries: entries})
	})
}

// InOrder hands all entries to do, one stretch at a time and in order. It holds a
// worker meanwhile, so do must not use the pool.
func (s *Sorter[E]) InOrder(ctx context.Context, do func(entries []E) error) error {
	var turns work.Turns
	return s.Parts(ctx, func(ctx context.Context, _ int, part Part[E]) error {
		return turns.Take(ctx, part.Number, func() error { return do(part.Entries) })
	})
}

// Close frees the sorter.
func (s *Sorter[E]) Close() {
	s.close()
	s.region.Free()
}
