package store

import (
	"sort"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
)

// A View lists distinct sequences in order of length. A position is a place in
// that list. The order depends on the letters alone.
type View struct {
	store   *Store
	entries *shuffle.Tape
	letters *shuffle.Tape
	memory  int // borrowed from the store

	spans []span // one for each length, then one that marks the end
}

// A span starts the sequences of one length.
type span struct {
	length, start int
	lettersBefore int64
}

func (s *Store) newView(letters *shuffle.Tape, capacity int) *View {
	s.viewLock.Lock()
	defer s.viewLock.Unlock()
	memory := min(capacity*offheap.SizeOf[Sequence](), s.viewMemory)
	s.viewMemory -= memory
	return &View{store: s, entries: s.Space.NewTape(memory), letters: letters, memory: memory, spans: []span{{}}}
}

func (v *View) append(seqs []Sequence) error {
	offset, err := v.claim(seqs)
	v.entries.Fill(offset, offheap.BytesOf(seqs))
	return err
}

// claim is the part of append that must happen in order.
func (v *View) claim(seqs []Sequence) (offset int64, err error) {
	end := v.spans[len(v.spans)-1]
	v.spans = v.spans[:len(v.spans)-1]
	for i := range seqs {
		length := int(seqs[i].Length)
		if len(v.spans) == 0 || v.spans[len(v.spans)-1].length != length {
			v.spans = append(v.spans, span{length, end.start, end.lettersBefore})
		}
		end.start++
		end.lettersBefore += int64(length)
	}
	v.spans = append(v.spans, end)
	return v.entries.Claim(offheap.BytesOf(seqs))
}

// Close frees the view.
func (v *View) Close() {
	v.entries.Close()
	v.store.viewLock.Lock()
	defer v.store.viewLock.Unlock()
	v.store.viewMemory += v.memory
	v.memory = 0
}

// All returns the whole view as a range.
func (v *View) All() Range { return Range{v, 0, v.spans[len(v.spans)-1].start} }

func (v *View) spanAt(position int) span {
	return v.spans[sort.Search(len(v.spans), func(i int) bool { return v.spans[i].start > position })-1]
}

func (v *View) lettersBefore(position int) int64 {
	s := v.spanAt(position)
	return s.lettersBefore + int64(position-s.start)*int64(s.length)
}

// firstLongerThan returns the position of the first sequence over the length.
func (v *View) firstLongerThan(length int) int {
	return v.spans[sort.Search(len(v.spans)-1, func(i int) bool { return v.spans[i].length > length })].start
}

// A Range is the positions of a view from Start up to End. The zero Range is empty.
type Range struct {
	view       *View
	Start, End int
}

// Len returns the number of sequences.
func (r Range) Len() int { return r.End - r.Start }

// Letters returns the number of letters.
func (r Range) Letters() int64 {
	if r.Len() == 0 {
		return 0
	}
	return r.view.lettersBefore(r.End) - r.view.lettersBefore(r.Start)
}

// LengthAt returns the length of the sequence at a position.
func (r Range) LengthAt(position int) int { return r.view.spanAt(position).length }

// Shortest returns the length of the first sequence, which must exist.
func (r Range) Shortest() int { return r.LengthAt(r.Start) }

// Longest returns the length of the last sequence, which must exist.
func (r Range) Longest() int { return r.LengthAt(r.End - 1) }

// Slice returns the part of r from position start up to end.
func (r Range) Slice(start, end int) Range {
	start = min(max(start, r.Start), r.End)
	return Range{r.view, start, max(min(end, r.End), start)}
}

// Lengths returns the part of r with lengths from shortest to longest.
func (r Range) Lengths(shortest, longest int) Range {
	if r.Len() == 0 {
		return r
	}
	return r.Slice(r.view.firstLongerThan(shortest-1), r.view.firstLongerThan(longest))
}

// Spilled tells whether some of the letters may be on disk.
func (r Range) Spilled() bool { return r.Len() > 0 && r.view.letters.Spilled() }

// Prefix returns the longest start of r, though one sequence at least, whose
// letters plus an overhead for each sequence stay within weight.
func (r Range) Prefix(weight int64, overhead int) Range {
	before := r.view.lettersBefore(r.Start)
	n := sort.Search(r.Len(), func(i int) bool {
		return r.view.lettersBefore(r.Start+i+1)-before+int64(i+1)*int64(overhead) > weight
	})
	return r.Slice(r.Start, r.Start+max(n, 1))
}

const (
	chunkWeight     = 256 << 10
	minChunkWeight  = 16 << 10
	chunksPerWorker = 16
)

// MostWeight returns the size in bytes of the largest task that should be cut from r.
func (r Range) MostWeight() int64 {
	if r.Spilled() {
		return int64(max(chunkWeight, r.view.store.config.SpilledChunk))
	}
	return chunkWeight
}

// Chunks cuts r into tasks: enough to keep the workers level, and each small
// enough for a worker to hold, with the given extra bytes for each sequence.
func (r Range) Chunks(extra int) []Range {
	if r.Len() == 0 {
		return nil
	}
	overhead := extra + 2*offheap.SizeOf[Sequence]()
	total := r.Letters() + int64(r.Len())*int64(overhead)
	weight := min(max(total/int64(chunksPerWorker*r.view.store.config.Workers), minChunkWeight), r.MostWeight())
	var chunks []Range
	for r.Len() > 0 {
		chunk := r.Prefix(weight, overhead)
		chunks, r.Start = append(chunks, chunk), chunk.End
	}
	return chunks
}
