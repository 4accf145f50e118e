package shuffle

import (
	"sync/atomic"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

// A Tape is an append-only row of bytes. Its head is in memory, and grows for as
// long as the space's fund pays. From the first refusal on, the rest goes to a file.
//
// Appends may be concurrent, and so may reads, but a read may not overlap an append.
// Only giving bytes their place is done under the lock; copying them, checksums and
// writing are not.
type Tape struct {
	space *Space
	id    int64
	spare int // what it leaves in the fund

	// The head ends a whole number of frames after the origin, and the file's
	// offsets count from there, so the border between them can move.
	origin  int64
	headEnd atomic.Int64
	head    offheap.Region

	mu     work.Mutex
	size   int64
	most   int // that the head may grow to; 0 once it is mapped
	paid   int
	file   File
	frames map[int64]*frame // those that are not complete
}

// NewTape returns a tape that keeps up to most bytes in memory.
func (s *Space) NewTape(most int) *Tape {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastID++
	t := &Tape{space: s, id: s.lastID, most: min(most, s.MostPerTape)}
	s.tapes[t] = struct{}{}
	return t
}

// NewStream returns a tape that is read in long stretches. It loses little on
// disk, and so leaves the last of the memory to the others.
func (s *Space) NewStream(most int) *Tape {
	return s.NewTape(most).Leaving(1)
}

// Leaving makes an empty tape leave this multiple of the space's Spare, and returns it.
func (t *Tape) Leaving(spares int) *Tape {
	t.spare = spares * t.space.Spare
	return t
}

// Size returns the bytes appended so far.
func (t *Tape) Size() int64 { return t.size }

// Resident returns how many of them are in memory.
func (t *Tape) Resident() int { return int(min(t.size, t.headSize())) }

// Head returns those bytes.
func (t *Tape) Head() []byte { return t.head.Bytes[:t.Resident()] }

// Spilled tells whether any byte is not in memory.
func (t *Tape) Spilled() bool { return t.size > t.headSize() }

// OnDisk returns how many are not.
func (t *Tape) OnDisk() int { return int(t.size) - t.Resident() }

// Holds tells whether the bytes before an offset are in memory, even during appends.
func (t *Tape) Holds(offset int64) bool { return offset <= t.headSize() }

func (t *Tape) headSize() int64 { return t.headEnd.Load() }

// Append adds the parts, one after another, and returns the offset of the first.
func (t *Tape) Append(parts ...[]byte) (int64, error) {
	total := 0
	for _, part := range parts {
		total += len(part)
	}
	offset, err := t.Claim(total)
	if err != nil {
		return 0, err
	}
	return offset, t.Fill(offset, parts...)
}

// Claim is the first half of Append: it gives the bytes their place.
func (t *Tape) Claim(bytes int) (offset int64, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	offset = t.size
	return offset, t.extend(offset + int64(bytes))
}

// Put is Append for callers that know each byte's place, and leave no gap in the end.
func (t *Tape) Put(offset int64, data []byte) error {
	t.mu.Lock()
	err := t.extend(max(t.size, offset+int64(len(data))))
	t.mu.Unlock()
	if err != nil {
		return err
	}
	return t.Fill(offset, data)
}

func (t *Tape) extend(size int64) error {
	if t.most > 0 && size > 0 {
		if err := t.mapHead(); err != nil {
			return err
		}
	}
	if end := t.borderFor(size); !t.Spilled() && end > t.headSize() && t.payFor(end, t.spare) {
		t.headEnd.Store(end)
	}
	t.size = size
	return nil
}

func (t *Tape) mapHead() (err error) {
	for !t.space.Addresses.Take(t.most, 0) {
		t.most /= 2
	}
	if t.head, err = offheap.Map(t.most); err != nil {
		t.space.Addresses.Give(t.most)
		return err
	}
	t.most, t.origin = 0, int64(len(t.head.Bytes)%framePayload)
	t.headEnd.Store(t.origin) // too little to account for
	return nil
}

// borderFor returns the least end of the head that holds size bytes, if any does.
func (t *Tape) borderFor(size int64) int64 {
	frames := (size - t.origin + framePayload - 1) / framePayload
	return min(t.origin+frames*framePayload, int64(len(t.head.Bytes)))
}

// payFor settles with the fund for a head that ends there, unless it is refused.
func (t *Tape) payFor(end int64, spare int) bool {
	cost := offheap.Footprint(int(end - t.origin))
	if cost <= t.paid {
		t.space.Memory.Give(t.paid - cost)
	} else if !t.space.Memory.Take(cost-t.paid, spare) {
		return false
	}
	t.paid = cost
	return true
}

// Fill is the second half of Append, which need not wait for other appends.
func (t *Tape) Fill(offset int64, parts ...[]byte) error {
	end, spiller := t.headSize(), spiller{tape: t}
	for _, part := range parts {
		n := 0
		if offset < end {
			n = copy(t.head.Bytes[offset:end], part)
		}
		if n < len(part) {
			if err := spiller.put(offset+int64(n)-t.origin, part[n:]); err != nil {
				return err
			}
		}
		offset += int64(len(part))
	}
	return spiller.leaveFrame()
}

// Close frees the tape. An error is kept for Space.Close to return.
func (t *Tape) Close() {
	var err error
	if t.file != nil {
		err = t.file.Close()
	}
	s := t.space
	s.Memory.Give(t.paid)
	s.Addresses.Give(len(t.head.Bytes))
	t.file, t.frames, t.paid = nil, nil, 0
	t.head.Free()

	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.tapes, t)
	if err != nil && s.closeErr == nil {
		s.closeErr = s.fault("close", err)
	}
}
