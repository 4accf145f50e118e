package shuffle

import (
	"sync"
	"sync/atomic"
)

// A frame collects the pages of one write. Several appends may fill their parts of
// it at once, and whichever completes it writes it.
type frame struct {
	pages  []byte
	filled atomic.Int64 // bytes of payload
}

var spareFrames = sync.Pool{New: func() any { return &frame{pages: make([]byte, frameSize)} }}

// lastFrame returns the number of the one frame that is not in the file while no
// append is under way.
func (t *Tape) lastFrame() int64 { return (t.size - t.origin) / framePayload }

func (t *Tape) openFrame(number int64) *frame {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.frames == nil {
		t.frames = map[int64]*frame{}
	}
	if t.frames[number] == nil {
		t.frames[number] = spareFrames.Get().(*frame)
	}
	return t.frames[number]
}

// closeFrame returns the file for a frame that is complete.
func (t *Tape) closeFrame(number int64) (File, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.frames, number)
	if t.file == nil {
		file, err := CreateFile(t.space.dir)
		if err != nil {
			return nil, t.space.fault("create", err)
		}
		t.file = file
	}
	return t.file, nil
}

// A spiller puts the bytes of one append into frames.
type spiller struct {
	tape   *Tape
	frame  *frame // nil between frames
	number int64
	added  int64
}

// put takes an offset that counts from the tape's origin.
func (s *spiller) put(offset int64, data []byte) error {
	for len(data) > 0 {
		if s.frame == nil {
			s.number, s.added = offset/framePayload, 0
			s.frame = s.tape.openFrame(s.number)
		}
		page := s.frame.pages[offset/payloadSize%framePages*pageSize:]
		n := copy(page[offset%payloadSize:payloadSize], data)
		data, offset, s.added = data[n:], offset+int64(n), s.added+int64(n)
		if offset%framePayload == 0 {
			if err := s.leaveFrame(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *spiller) leaveFrame() error {
	f := s.frame
	s.frame = nil
	if f == nil || f.filled.Add(s.added) < framePayload {
		return nil
	}
	for page := range int64(framePages) {
		sealPage(f.pages[page*pageSize:], s.number*framePages+page)
	}
	file, err := s.tape.closeFrame(s.number)
	if err != nil {
		return err
	}
	if _, err := file.WriteAt(f.pages, s.number*frameSize); err != nil {
		return s.tape.space.fault("write", err)
	}
	s.tape.space.spilled.Add(frameSize)
	f.filled.Store(0)
	spareFrames.Put(f)
	return nil
}
