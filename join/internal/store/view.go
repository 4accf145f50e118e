package store

import (
	"sort"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
)

// A View lists distinct sequences in order of length. A position is a place in
// that list. The order depends on the letters and groups alone.
type View struct {
	store   *Store
	layout  layout
	entries *shuffle.Tape
	letters *shuffle.Tape
	inFiles bool // some letters were left in the input instead

	spans []span // one for each length, then one that marks the end
}

// A span starts the sequences of one length.
type span struct {
	length, start int
	lettersBefore int64
}

func (s *Store) newView(letters *shuffle.Tape, l layout, capacity int) *View {
	if s.config.Groups {
		l = max(l, grouped)
	}
	return &View{store: s, layout: l, entries: s.Space.NewTape(capacity * l.bytes()), letters: letters, spans: []span{{}}}
}

// claim gives packed sequences their place, which must happen in order.
func (v *View) claim(words []uint64) (offset int64, err error) {
	return v.claimFor(len(words)/int(v.layout), func(i int) int { return v.layout.lengthAt(words, i) })
}

func (v *View) claimFor(n int, lengthAt func(i int) int) (offset int64, err error) {
	end := v.spans[len(v.spans)-1]
	v.spans = v.spans[:len(v.spans)-1]
	for i := 0; i < n; {
		length := lengthAt(i)
		if len(v.spans) == 0 || v.spans[len(v.spans)-1].length != length {
			v.spans = append(v.spans, span{length, end.start, end.lettersBefore})
		}
		same := sort.Search(n-i, func(j int) bool { return lengthAt(i+j) != length })
		i, end.start, end.lettersBefore = i+same, end.start+same, end.lettersBefore+int64(same)*int64(length)
	}
	v.spans = append(v.spans, end)
	return v.entries.Claim(n * v.layout.bytes())
}

func (v *View) fill(offset int64, words []uint64) error {
	return v.entries.Fill(offset, offheap.BytesOf(words))
}

// read fills dst with the sequences from a position on.
func (v *View) read(reader *shuffle.Reader, dst []Sequence, position int) error {
	buffer, size := offheap.BytesOf(dst), v.layout.bytes()
	data, err := reader.Read(v.entries, shuffle.Extent{Offset: int64(position) * int64(size), Size: len(dst) * size}, &buffer)
	if err == nil {
		v.layout.unpack(dst, offheap.As[uint64](data))
	}
	return err
}

// Close frees the view.
func (v *View) Close() { v.entries.Close() }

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

// Overlap returns the part of r that is also in other, which may be of any view.
func (r Range) Overlap(other Range) Range {
	if other.view != r.view {
		return r.Slice(r.End, r.End)
	}
	return r.Slice(other.Start, other.End)
}

// Spanning returns the least range that holds r and another of the same view.
func (r Range) Spanning(other Range) Range {
	switch {
	case other.Len() == 0:
		return r
	case r.Len() == 0:
		return other
	}
	return Range{r.view, min(r.Start, other.Start), max(r.End, other.End)}
}

// Lengths returns the part of r with lengths from shortest to longest.
func (r Range) Lengths(shortest, longest int) Range {
	if r.Len() == 0 {
		return r
	}
	return r.Slice(r.view.firstLongerThan(shortest-1), r.view.firstLongerThan(longest))
}

// Spilled tells whether some of the letters may be on disk.
func (r Range) Spilled() bool { return r.Len() > 0 && (r.view.inFiles || r.view.letters.Spilled()) }

// Prefix returns the longest start of r, though one sequence at least, whose
// letters plus an overhead for each sequence stay within weight.
func (r Range) Prefix(weight int64, overhead int) Range {
	before := r.view.lettersBefore(r.Start)
	n := sort.Search(int(min(int64(r.Len()), weight/int64(overhead+1))), func(i int) bool {
		return r.view.lettersBefore(r.Start+i+1)-before+int64(i+1)*int64(overhead) > weight
	})
	return r.Slice(r.Start, r.Start+max(n, 1))
}

// A task's weight is the bytes of its sequences.
const (
	portionWeight     = 256 << 10 // stays in the second-level cache
	goodPortionWeight = 64 << 10  // one goroutine can start these as fast as 64 workers end them
	minPortionWeight  = 16 << 10  // is worth starting a task for
	minCostlyWeight   = 2 << 10   // likewise, if each of its sequences meets many others

	// Enough tasks that the last to end leaves the other workers idle only briefly.
	goodPortionsPerWorker, leastPortionsPerWorker, leastPortions = 16, 2, 32
)

// MostWeight returns the size in bytes of the largest task that should be cut from r.
func (r Range) MostWeight() int64 {
	if r.Spilled() {
		return int64(max(portionWeight, r.view.store.config.SpilledPortion))
	}
	return portionWeight
}

// Portions cuts r into tasks: enough to keep the workers level, and each small
// enough for a worker to hold, with the given extra bytes for each sequence.
func (r Range) Portions(extra int) []Range {
	return r.portions(extra, minPortionWeight, r.MostWeight())
}

// CostlyPortions is Portions for tasks in which even a few sequences are much work.
func (r Range) CostlyPortions(extra int) []Range {
	return r.portions(extra, minCostlyWeight, r.MostWeight())
}

func (r Range) portions(extra int, least, most int64) (portions []Range) {
	if r.Len() == 0 {
		return nil
	}
	overhead := extra + 2*offheap.SizeOf[Sequence]()
	total := r.Letters() + int64(r.Len())*int64(overhead)
	workers := int64(r.view.store.Pool.Workers())
	weight := max(total/(goodPortionsPerWorker*workers), goodPortionWeight)
	weight = max(min(weight, total/max(leastPortionsPerWorker*workers, leastPortions), most), least)
	for r.Len() > 0 {
		portion := r.Prefix(weight, overhead)
		portions, r.Start = append(portions, portion), portion.End
	}
	return portions
}

// LargePortions cuts r into tasks that do not read its letters.
func (r Range) LargePortions() (portions []Range) {
	const sequences = 2048 // some tens of microseconds
	for start := r.Start; start < r.End; start += sequences {
		portions = append(portions, r.Slice(start, start+sequences))
	}
	return portions
}
