package shuffle

import (
	"container/heap"
	"context"
	"slices"
	"sort"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

// Merging the runs through a heap would put every comparison on one core. So only
// their fences go through one, and one in every few hundred makes a cut. The worker
// that gets two cuts finds what lies between them in each run, and sorts that.
//
//	run 0   F . . . F . . | . F . . . F . . . | F . .
//	run 1   F . . . F . . . | F . . . F . | . . F .
//	                      cut             cut

const (
	strideBytes  = 2 << 10   // a page: finding a cut between two fences reads little more
	leastStrides = 16        // in a buffer, so that even the smallest merges several runs
	partBytes    = 256 << 10 // sorted within the cache
)

// A cut lies just before a fence. Equal entries are in the order of their runs.
type cut[E Entry] struct {
	fence  E
	run    int   // that has the fence; none for the cut after all entries
	passed []int // how many of each run's fences come before it
}

const none = -1

// offsetIn returns how many entries of a run's stretch lie before the cut. The
// stretch starts at a fence and has the whole stride that the cut falls in.
func (c *cut[E]) offsetIn(stretch []E, run, firstFence, stride int) int {
	end := min((c.passed[run]-firstFence)*stride, len(stretch))
	if run == c.run || c.run == none {
		return end
	}
	start := max(c.passed[run]-firstFence-1, 0) * stride
	return start + sort.Search(end-start, func(i int) bool {
		if run < c.run {
			return less(&c.fence, &stretch[start+i])
		}
		return !less(&stretch[start+i], &c.fence)
	})
}

// A cutter is a heap of each run's next fence.
type cutter[E Entry] struct {
	set    *runSet
	runs   []run
	stride int
	reader Reader
	next   []nextFence[E]
	passed []int
}

type nextFence[E Entry] struct {
	fence [1]E
	run   int
}

func (c *cutter[E]) Len() int      { return len(c.next) }
func (c *cutter[E]) Swap(i, j int) { c.next[i], c.next[j] = c.next[j], c.next[i] }
func (c *cutter[E]) Push(any)      {} // all are there from the start

func (c *cutter[E]) Pop() any {
	c.next = c.next[:len(c.next)-1]
	return nil
}

func (c *cutter[E]) Less(i, j int) bool {
	a, b := &c.next[i], &c.next[j]
	return less(&a.fence[0], &b.fence[0]) || a.fence == b.fence && a.run < b.run
}

func (c *cutter[E]) load(f *nextFence[E]) error {
	return CopyValues(&c.reader, f.fence[:], c.set.fences, c.runs[f.run].firstFence+c.passed[f.run])
}

func (c *cutter[E]) start() error {
	c.next, c.passed = make([]nextFence[E], len(c.runs)), make([]int, len(c.runs))
	for run := range c.next {
		c.next[run].run = run
		if err := c.load(&c.next[run]); err != nil {
			return err
		}
	}
	heap.Init(c)
	return nil
}

// cutAfter passes the given number of fences, and cuts there.
func (c *cutter[E]) cutAfter(fences int) (*cut[E], error) {
	for ; fences > 0 && len(c.next) > 0; fences-- {
		least := &c.next[0]
		if c.passed[least.run]++; c.passed[least.run]*c.stride >= c.runs[least.run].count {
			heap.Pop(c)
		} else if err := c.load(least); err != nil {
			return nil, err
		} else {
			heap.Fix(c, 0)
		}
	}
	if len(c.next) == 0 {
		return &cut[E]{run: none, passed: c.passed}, nil
	}
	return &cut[E]{c.next[0].fence[0], c.next[0].run, slices.Clone(c.passed)}, nil
}

// fanIn returns how many runs can be merged at once. A part may reach a stride
// further in each of them, and half of a buffer is for that.
func (s *Sorter[E]) fanIn() int { return s.runSize / s.stride / 2 }

// fencesPerPart makes parts large enough to be worth a look into every run.
func (s *Sorter[E]) fencesPerPart(runs int) int {
	const runsPerStrideInMemory, stridesPerRunOnDisk = 2, 8
	fences := runs / runsPerStrideInMemory
	if s.entries.Spilled() {
		fences = runs * stridesPerRunOnDisk
	}
	return min(max(fences, partBytes/strideBytes), s.runSize/s.stride-runs)
}

func (s *Sorter[E]) merge(ctx context.Context, runs []run, do func(context.Context, int, Part[E]) error) error {
	c := &cutter[E]{set: &s.runSet, runs: runs, stride: s.stride}
	if err := c.start(); err != nil {
		return err
	}
	return s.pool.Feed(ctx, func(_ context.Context, start func(work.Task) error) error {
		latest, err := c.cutAfter(0)
		for number := 0; err == nil && latest.run != none; number++ {
			from := latest
			if latest, err = c.cutAfter(s.fencesPerPart(len(runs))); err != nil {
				break
			}
			to := latest
			err = start(func(ctx context.Context, worker int) error {
				part, err := s.between(&s.buffers[worker], runs, from, to)
				if err != nil {
					return err
				}
				part.Number = number
				return do(ctx, worker, part)
			})
		}
		return err
	})
}

// between returns the entries between two cuts, sorted in the buffer.
func (s *Sorter[E]) between(b *sortBuffer[E], runs []run, from, to *cut[E]) (part Part[E], err error) {
	entries, sources, size := b.entries[:0], 0, offheap.SizeOf[E]()
	spare := offheap.BytesOf(b.scratch)
	for i, r := range runs {
		firstFence := max(from.passed[i]-1, 0)
		start, end := firstFence*s.stride, min(to.passed[i]*s.stride, r.count)
		data, err := b.reader.Read(s.entries, Extent{int64(r.first+start) * int64(size), (end - start) * size}, &spare)
		if err != nil {
			return part, err
		}
		stretch := offheap.As[E](data)
		before := from.offsetIn(stretch, i, firstFence, s.stride)
		part.First += int64(start + before)
		stretch = stretch[before:to.offsetIn(stretch, i, firstFence, s.stride)]
		entries, sources = append(entries, stretch...), sources+min(len(stretch), 1)
	}
	if sources > 1 {
		Sort(entries, b.scratch)
	}
	part.Entries = entries
	return part, nil
}

// mergePass joins runs into longer ones, when there are too many to merge at once.
func (s *Sorter[E]) mergePass(ctx context.Context) error {
	merged := newRunSet(s.entries.space)
	for runs := range slices.Chunk(s.runs, s.fanIn()) {
		if err := s.mergeInto(ctx, &merged, runs); err != nil {
			merged.close()
			return err
		}
	}
	s.close()
	s.runSet = merged
	return nil
}

func (s *Sorter[E]) mergeInto(ctx context.Context, merged *runSet, runs []run) error {
	size := offheap.SizeOf[E]()
	long := run{first: int(merged.entries.Size()) / size, firstFence: int(merged.fences.Size()) / size}
	for _, r := range runs {
		long.count += r.count
	}
	merged.runs = append(merged.runs, long)
	return s.merge(ctx, runs, func(_ context.Context, _ int, part Part[E]) error {
		before := int(part.First)
		if err := merged.entries.Put(int64(long.first+before)*int64(size), offheap.BytesOf(part.Entries)); err != nil {
			return err
		}
		fence := long.firstFence + (before+s.stride-1)/s.stride
		return merged.fences.Put(int64(fence)*int64(size), offheap.BytesOf(s.fencesOf(part.Entries, before)))
	})
}
