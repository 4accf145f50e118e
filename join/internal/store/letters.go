package store

import (
	"slices"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
)

const (
	cachedRunBytes  = 256 << 10
	maxRunBytes     = 128 << 20
	piecesPerAppend = 2048
)

// A letterRun writes one worker's letters to the store in sorted runs. They are
// never merged: a range of lengths is one stretch of each run, so it can be
// read from disk in a few large pieces.
type letterRun[E catalogEntry] struct {
	*loader[E]
	worker int

	region           offheap.Region
	letters          []byte
	entries, scratch []E
	pieces           [][]byte
	onDisk           bool // only there does the length of a run matter
}

func newLetterRun[E catalogEntry](l *loader[E], worker, memory int) *letterRun[E] {
	// Three quarters for letters, and an eighth each for entries and scratch.
	eighth := max(min(memory, maxRunBytes), cachedRunBytes) / 8 &^ 63
	r := &letterRun[E]{loader: l, worker: worker, region: offheap.MapSparse(8 * eighth)}
	r.entries = offheap.As[E](r.region.Bytes[:eighth])[:0]
	r.scratch = offheap.As[E](r.region.Bytes[eighth : 2*eighth])
	r.letters = r.region.Bytes[2*eighth:][:0]
	return r
}

func (r *letterRun[E]) free() { r.region.Free() }

func (r *letterRun[E]) add(record, group uint64, letters []byte) error {
	var entry E
	entry[len(entry)-1] = group
	lengthAndCRC, hash := fingerprint(letters)
	entry[0], entry[1], entry[recordWord], entry[offsetWord] = lengthAndCRC, hash^group, record, 0
	if r.hooks.Lone != nil && r.hooks.Lone(letters) {
		entry[recordWord] |= loneBit
	}
	limit := cap(r.letters)
	if !r.onDisk {
		limit = min(limit, cachedRunBytes)
	}
	if len(letters) > limit {
		return r.write([]E{entry}, letters)
	}
	if len(r.letters)+len(letters) > limit || len(r.entries) == cap(r.entries) {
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
	for entries := range slices.Chunk(r.entries, piecesPerAppend) {
		if err := r.write(entries, r.letters); err != nil {
			return err
		}
	}
	r.entries, r.letters = r.entries[:0], r.letters[:0]
	return nil
}

// write moves the entries' letters from source to the store, and the entries,
// with their new offsets, to the catalog.
func (r *letterRun[E]) write(entries []E, source []byte) error {
	r.pieces = r.pieces[:0]
	for _, e := range entries {
		r.pieces = append(r.pieces, source[e[offsetWord]:][:lengthOf(&e)])
	}
	offset, err := r.Store.letters.Append(r.pieces...)
	clear(r.pieces)
	if err != nil {
		return err
	}
	for _, e := range entries {
		e[offsetWord] = uint64(offset)
		offset += int64(lengthOf(&e))
		if err := r.catalog.Add(r.worker, e); err != nil {
			return err
		}
	}
	r.onDisk = offset > int64(r.config.Letters)
	return nil
}
