package store

import (
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
)

const (
	cachedRunBytes = 256 << 10
	maxRunBytes    = 128 << 20 // a task's letters are then a few large reads for each GB
	piecesPerFill  = 2048      // sequences whose slices stay in the cache

	// In memory a run is at most one part in runGrowth of what its worker has written.
	// Longer ones would be copied outside the cache, and shorter ones read slowly
	// should they go to disk after all.
	runGrowth = 12
)

// A letterRun writes one worker's letters to a tape in sorted runs. They are
// never merged: a range of lengths is one stretch of each run, so it can be
// read from disk in a few large pieces.
type letterRun[E catalogEntry] struct {
	tape            *shuffle.Tape
	catalog         *shuffle.Sorter[E]
	worker, workers int

	region           offheap.Region
	letters          []byte
	limit            int // letters that make a run, for now
	entries, scratch []E
	pieces           [][]byte
}

// newLetterRun takes the memory of all workers together.
func newLetterRun[E catalogEntry](tape *shuffle.Tape, catalog *shuffle.Sorter[E], worker, workers, memory int) (r *letterRun[E], err error) {
	const cacheLine = 64
	// Three quarters for letters, and an eighth each for entries and scratch.
	eighth := max(min(memory/workers, maxRunBytes), cachedRunBytes) / 8 &^ (cacheLine - 1)
	r = &letterRun[E]{tape: tape, catalog: catalog, worker: worker, workers: workers, limit: min(cachedRunBytes, 6*eighth)}
	if r.region, err = offheap.MapSparse(8 * eighth); err != nil {
		return nil, err
	}
	r.entries = offheap.As[E](r.region.Bytes[:eighth])[:0]
	r.scratch = offheap.As[E](r.region.Bytes[eighth : 2*eighth])
	r.letters = r.region.Bytes[2*eighth:][:0]
	r.region.WillFill(2*eighth, 8*eighth)
	return r, nil
}

func (r *letterRun[E]) free() { r.region.Free() }

// add takes an entry of the catalog, whose offset it fills in.
func (r *letterRun[E]) add(entry E, letters []byte) error {
	entry[offsetWord] = 0
	if len(letters) > r.limit {
		return r.write([]E{entry}, letters)
	}
	if len(r.letters)+len(letters) > r.limit || len(r.entries) == cap(r.entries) {
		if err := r.flush(); err != nil {
			return err
		}
	}
	entry[offsetWord] = uint64(len(r.letters))
	r.entries, r.letters = append(r.entries, entry), append(r.letters, letters...)
	return nil
}

func (r *letterRun[E]) flush() error {
	shuffle.Sort(r.entries, r.scratch)
	err := r.write(r.entries, r.letters)
	r.entries, r.letters = r.entries[:0], r.letters[:0]
	return err
}

// write moves the letters of sorted entries from source to the tape, those of
// copies only once, and the entries with their new offsets to the catalog.
func (r *letterRun[E]) write(entries []E, source []byte) error {
	repeats := func(i int) bool { return i > 0 && sameLetters(&entries[i-1], &entries[i]) }
	total := 0
	for i := range entries {
		if !repeats(i) {
			total += int(lengthOf(&entries[i]))
		}
	}
	start, err := r.tape.Claim(total)
	for i, end := 0, start; i < len(entries) && err == nil; i++ {
		if e := &entries[i]; repeats(i) {
			(*e)[offsetWord] = entries[i-1][offsetWord]
		} else {
			r.pieces = append(r.pieces, source[(*e)[offsetWord]:][:lengthOf(e)])
			(*e)[offsetWord], end = uint64(end), end+int64(lengthOf(e))
		}
		if len(r.pieces) == piecesPerFill || i == len(entries)-1 {
			err = r.tape.Fill(start, r.pieces...)
			clear(r.pieces)
			start, r.pieces = end, r.pieces[:0]
		}
	}
	if err != nil {
		return err
	}
	r.limit = min(max(r.limit, int(start)/r.workers/runGrowth), cap(r.letters))
	if !r.tape.Holds(start) {
		r.limit = cap(r.letters)
	}
	return r.catalog.AddSorted(r.worker, entries)
}
