package store

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/work"
)

// Letters that were left in files lie in no order of length, and to read a range
// portion by portion would take a seek for each sequence. A Scan lists the range in
// the order of its letters instead, and reads them from front to back. From there a
// join gets them back in its own order: as a copy of those that matter, or one window
// of them at a time.
//
// A scan works in the memory of Config.Loading, which its caller must have set aside.

// A scanEntry stands for a sequence.
//
//	word 0   Offset
//	word 1   Record
//	word 2   Copies (32) | FirstCopy (32)
//	word 3   Length (32) | position in the view (32)
type scanEntry = [4]uint64

// turned exchanges the first word with the last. The entry then sorts by position, and
// has its length and offset where a catalogEntry has them.
func turned(e scanEntry) scanEntry { return scanEntry{e[3], e[1], e[2], e[0]} }

func sequenceOf(e scanEntry) Sequence {
	return Sequence{Offset: int64(e[0]), Record: uint32(e[1]), Copies: uint32(e[2] >> 32), FirstCopy: uint32(e[2]), Length: uint32(e[3] >> 32)}
}

// A Scan lists the sequences of a range, and numbers them from 0.
type Scan struct {
	Range
	entries *shuffle.Tape
}

// A Scanned is a sequence that a scan has come to.
type Scanned struct {
	Worker, Number int
	Letters        []byte

	view  *View
	entry scanEntry
}

// Has tells whether the sequence is one of r.
func (r Range) Has(s *Scanned) bool {
	position := int(uint32(s.entry[3]))
	return r.view == s.view && position >= r.Start && position < r.End
}

// InFiles tells whether some of r's letters may have been left in the input's files.
func (r Range) InFiles() bool { return r.Len() > 0 && r.view.inFiles }

// CanScan is false for an empty range, and where sequences have groups or keys.
func (r Range) CanScan() bool { return r.Len() > 0 && r.view.layout == bare }

// NewScan returns a scan, which the caller must close.
func (r Range) NewScan(ctx context.Context) (*Scan, error) {
	s := r.view.store
	sorter := shuffle.NewSorter[scanEntry](s.Space, s.Pool, s.config.Loading)
	defer sorter.Close()
	err := s.Each(ctx, r.LargePortions(), func(_ context.Context, _ int, c *Portion) error {
		for i, seq := range c.Sequences {
			entry := scanEntry{uint64(seq.Offset), uint64(seq.Record), uint64(seq.Copies)<<32 | uint64(seq.FirstCopy), uint64(seq.Length)<<32 | uint64(c.Start+i)}
			if err := sorter.Add(c.Worker, entry); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	size := offheap.SizeOf[scanEntry]()
	scan := &Scan{r, s.Space.NewStream(r.Len() * size)}
	err = sorter.Parts(ctx, func(_ context.Context, _ int, part shuffle.Part[scanEntry]) error {
		return scan.entries.Put(part.First*int64(size), offheap.BytesOf(part.Entries))
	})
	if err != nil {
		scan.Close()
		return nil, err
	}
	return scan, nil
}

// Close frees the scan.
func (s *Scan) Close() { s.entries.Close() }

// Each calls do with one in every sampling sequences, on all workers at once.
func (s *Scan) Each(ctx context.Context, sampling int, do func(*Scanned) error) error {
	err := s.eachStretch(ctx, 0, s.Len(), func(ctx context.Context, worker, first int, entries []scanEntry) error {
		return s.read(ctx, worker, first, entries[:(len(entries)+sampling-1)/sampling], do)
	})
	return cmp.Or(err, s.view.store.checkFiles())
}

// eachStretch cuts the numbers from start up to end into tasks. Do may change the entries.
func (s *Scan) eachStretch(ctx context.Context, start, end int, do func(ctx context.Context, worker, first int, entries []scanEntry) error) error {
	store := s.view.store
	size := min((end-start)/goodPortionsPerWorker/store.Pool.Workers()+1, shuffle.ItemsPerRun)
	buffers := make([][]scanEntry, store.Pool.Workers())
	return store.Pool.Each(ctx, (end-start+size-1)/size, func(ctx context.Context, worker, task int) error {
		first := start + task*size
		buffers[worker] = slices.Grow(buffers[worker], size)
		entries := buffers[worker][:min(size, end-first)]
		if err := shuffle.CopyValues(store.Reader(worker), entries, s.entries, first); err != nil {
			return err
		}
		return do(ctx, worker, first, entries)
	})
}

// read calls do with the sequence of each entry, and numbers them from first.
func (s *Scan) read(ctx context.Context, worker, first int, entries []scanEntry, do func(*Scanned) error) error {
	c, scanned := &s.view.store.portions[worker], Scanned{Worker: worker, Number: first, view: s.view}
	for len(entries) > 0 && ctx.Err() == nil {
		letters := 0
		c.Sequences = c.Sequences[:0]
		for i := 0; i < len(entries) && letters < portionWeight/2; i++ { // the file's text takes the other half
			c.Sequences = append(c.Sequences, sequenceOf(entries[i]))
			letters += int(c.Sequences[i].Length)
		}
		c.Letters, c.spare = slices.Grow(c.Letters[:0], len(c.Sequences))[:len(c.Sequences)], slices.Grow(c.spare[:0], letters)
		if err := s.GatherLetters(worker, c.Letters, c.Sequences, c.spare[:letters]); err != nil {
			return err
		}
		for i := range c.Sequences {
			scanned.Letters, scanned.entry = c.Letters[i], entries[i]
			if err := do(&scanned); err != nil {
				return err
			}
			scanned.Number++
		}
		entries = entries[len(c.Sequences):]
	}
	return ctx.Err()
}

// Copy returns a view of the sequences that keep accepts, with all their letters on the
// store's tape. It moves each of the ranges, which are of the scan's view, to the new one.
// Nothing else may be using the store.
func (s *Scan) Copy(ctx context.Context, keep func(number int) bool, ranges ...*Range) (*View, error) {
	store := s.view.store
	return s.copyTo(ctx, store.letters, copying{0, s.Len(), keep, store.config.forCatalog(), store.config.forRuns()}, ranges)
}

// EachWindow calls do with one stretch of the scan after another, each copied to about
// size bytes of memory. It takes half as much again to put one in order.
func (s *Scan) EachWindow(ctx context.Context, size int, do func(Range) error) error {
	for start := 0; start < s.Len(); {
		end, err := s.windowEnd(start, size)
		if err != nil {
			return err
		}
		if err := s.withWindow(ctx, copying{start, end, func(int) bool { return true }, size / 2, 0}, do); err != nil {
			return err
		}
		start = end
	}
	return nil
}

func (s *Scan) windowEnd(start, size int) (end int, err error) {
	const entryBytes = 64 // of a sequence, in a sorter and a view
	var entries [1024]scanEntry
	for end = start; end < s.Len(); {
		next := entries[:min(len(entries), s.Len()-end)]
		if err := shuffle.CopyValues(s.view.store.Reader(0), next, s.entries, end); err != nil {
			return 0, err
		}
		for _, entry := range next {
			end, size = end+1, size-int(sequenceOf(entry).Length)-entryBytes
			if size <= 0 {
				return end, nil
			}
		}
	}
	return end, nil
}

func (s *Scan) withWindow(ctx context.Context, c copying, do func(Range) error) error {
	letters := s.view.store.Space.NewTape(math.MaxInt)
	defer letters.Close()
	view, err := s.copyTo(ctx, letters, c, nil)
	if err != nil {
		return err
	}
	defer view.Close()
	return do(view.All())
}

// A copying says which numbers of a scan are copied, and in how many bytes of buffers.
type copying struct {
	start, end          int
	keep                func(number int) bool
	forCatalog, forRuns int
}

func (s *Scan) copyTo(ctx context.Context, tape *shuffle.Tape, c copying, ranges []*Range) (_ *View, err error) {
	store := s.view.store
	catalog := shuffle.NewSorter[scanEntry](store.Space, store.Pool, c.forCatalog)
	defer catalog.Close()
	runs := make([]*letterRun[scanEntry], store.Pool.Workers())
	for worker := range runs {
		if runs[worker], err = newLetterRun(tape, catalog, worker, len(runs), c.forRuns); err != nil {
			return nil, err
		}
		defer runs[worker].free()
	}
	err = s.eachStretch(ctx, c.start, c.end, func(ctx context.Context, worker, first int, entries []scanEntry) (err error) {
		elsewhere := entries[:0]
		for i := 0; i < len(entries) && err == nil; i++ {
			switch seq := sequenceOf(entries[i]); {
			case !c.keep(first + i):
			case seq.inFile() || tape != s.view.letters:
				elsewhere = append(elsewhere, entries[i])
			default:
				err = catalog.Add(worker, turned(entries[i]))
			}
		}
		if err != nil {
			return err
		}
		return s.read(ctx, worker, 0, elsewhere, func(seq *Scanned) error { return runs[worker].add(turned(seq.entry), seq.Letters) })
	})
	if err == nil {
		err = store.Pool.Each(ctx, len(runs), func(_ context.Context, _, task int) error { return runs[task].flush() })
	}
	if err = cmp.Or(err, store.checkFiles()); err != nil {
		return nil, err
	}
	return store.viewOf(ctx, tape, catalog, ranges)
}

// viewOf lists turned entries as a view, and moves the ranges to it.
func (s *Store) viewOf(ctx context.Context, letters *shuffle.Tape, sorter *shuffle.Sorter[scanEntry], ranges []*Range) (*View, error) {
	view := s.newView(letters, bare, int(sorter.Len()))
	moved := slices.Repeat([]Range{{view: view}}, len(ranges))
	var turns work.Turns
	err := sorter.Parts(ctx, func(ctx context.Context, _ int, part shuffle.Part[scanEntry]) error {
		words := make([]uint64, 0, len(part.Entries)*int(bare))
		for _, entry := range part.Entries {
			words = bare.pack(words, []Sequence{sequenceOf(turned(entry))})
		}
		before := func(position int) int {
			return sort.Search(len(part.Entries), func(i int) bool { return int(uint32(part.Entries[i][0])) >= position })
		}
		var offset int64
		err := turns.Take(ctx, part.Number, func() (err error) {
			for i, r := range ranges {
				moved[i].Start += before(r.Start)
				moved[i].End += before(r.End)
			}
			offset, err = view.claim(words)
			return err
		})
		if err != nil {
			return err
		}
		return view.fill(offset, words)
	})
	if err != nil {
		view.Close()
		return nil, err
	}
	for i, r := range ranges {
		*r = moved[i]
	}
	return view, nil
}
