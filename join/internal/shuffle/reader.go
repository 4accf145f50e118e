package shuffle

import (
	"seqjoin/join/internal/offheap"
)

const (
	cachedPages  = 256 // half a MiB for each worker
	pagesPerRead = 64  // which leaves room for three other tapes
	// Gather reads across a gap this short, rather than make another system call.
	gatherGap = 4 * pageSize
)

// A Reader reads the tapes of one space through a small cache of pages. It
// serves one goroutine, and its zero value is ready for use.
type Reader struct {
	pages []byte
	tags  []pageTag

	order, scratch [][2]uint64
}

type pageTag struct{ tape, page int64 }

// An Extent is a range of a tape.
type Extent struct {
	Offset int64
	Size   int
}

func (e Extent) end() int64 { return e.Offset + int64(e.Size) }

// inHead returns bytes that are in memory. Until a tape has some, an append may be mapping its head.
func (t *Tape) inHead(e Extent) []byte {
	if e.end() == 0 {
		return nil
	}
	return t.head.Bytes[e.Offset:e.end():e.end()]
}

// Read returns the extent's bytes: the tape's own if they are in memory, and
// otherwise a copy in *buffer, which grows as needed.
func (r *Reader) Read(t *Tape, e Extent, buffer *[]byte) ([]byte, error) {
	if e.end() <= t.headSize() {
		return t.inHead(e), nil
	}
	if cap(*buffer) < e.Size {
		*buffer = make([]byte, e.Size, e.Size+e.Size/8)
	}
	return (*buffer)[:e.Size], r.Copy((*buffer)[:e.Size], t, e.Offset)
}

// Copy fills dst from the tape, starting at offset.
func (r *Reader) Copy(dst []byte, t *Tape, offset int64) error {
	return r.copyAhead(dst, t, offset, offset+int64(len(dst)))
}

// CopyValues fills dst from a tape of values, starting with value number first.
func CopyValues[T offheap.Plain](r *Reader, dst []T, t *Tape, first int) error {
	return r.Copy(offheap.BytesOf(dst), t, int64(first)*int64(offheap.SizeOf[T]()))
}

// Gather points each dst[i] at the bytes of extent(i). Those that are on disk
// are read in the tape's order and copied into spare, which must be able to
// hold them all.
func (r *Reader) Gather(dst [][]byte, t *Tape, extent func(i int) Extent, spare []byte) error {
	r.order = r.order[:0]
	for i := range dst {
		e := extent(i)
		if e.end() <= t.headSize() {
			dst[i] = t.inHead(e)
			continue
		}
		dst[i], spare = spare[:e.Size:e.Size], spare[e.Size:]
		r.order = append(r.order, [2]uint64{uint64(e.Offset), uint64(i)})
	}
	r.scratch = append(r.scratch[:0], r.order...)
	Sort(r.order, r.scratch)

	var ahead int64
	for n, entry := range r.order {
		offset := int64(entry[0])
		if offset >= ahead {
			ahead = offset
			for _, next := range r.order[n:] {
				if int64(next[0]) > ahead+gatherGap {
					break
				}
				ahead = int64(next[0]) + int64(len(dst[next[1]]))
			}
		}
		if err := r.copyAhead(dst[entry[1]], t, offset, ahead); err != nil {
			return err
		}
	}
	return nil
}

// copyAhead is Copy for a caller that will go on to read as far as ahead.
func (r *Reader) copyAhead(dst []byte, t *Tape, offset, ahead int64) error {
	if offset < t.headSize() {
		n := copy(dst, t.head.Bytes[offset:t.headSize()])
		dst, offset = dst[n:], offset+int64(n)
	}
	lastPage := (ahead - 1 - t.origin) / payloadSize
	for at := offset - t.origin; len(dst) > 0; {
		page, err := r.page(t, at/payloadSize, lastPage)
		if err != nil {
			return err
		}
		n := copy(dst, page[at%payloadSize:payloadSize])
		dst, at = dst[n:], at+int64(n)
	}
	return nil
}

// page returns one page, and on a miss also caches those up to last.
func (r *Reader) page(t *Tape, number, last int64) ([]byte, error) {
	if number/framePages == t.lastFrame() {
		return t.frames[t.lastFrame()].pages[number%framePages*pageSize:][:pageSize], nil
	}
	if r.pages == nil {
		r.pages, r.tags = make([]byte, cachedPages*pageSize), make([]pageTag, cachedPages)
	}
	const tapeStride = 101 // a prime, so that tapes read side by side start far apart
	slot := (number + t.id*tapeStride) % cachedPages
	if r.tags[slot] == (pageTag{t.id, number}) {
		return r.pages[slot*pageSize:][:pageSize], nil
	}
	count := min(max(last-number+1, 1), t.lastFrame()*framePages-number, cachedPages-slot, pagesPerRead)
	clear(r.tags[slot : slot+count])
	pages := r.pages[slot*pageSize:][:count*pageSize]
	if n, err := t.file.ReadAt(pages, number*pageSize); n < len(pages) {
		return nil, t.space.fault("read", err)
	}
	for i := range count {
		if !pageIsIntact(pages[i*pageSize:], number+i) {
			return nil, t.space.fault("read", errCorrupt)
		}
		r.tags[slot+i] = pageTag{t.id, number + i}
	}
	return pages[:pageSize], nil
}
