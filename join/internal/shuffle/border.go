package shuffle

import (
	"context"

	"seqjoin/join/internal/work"
)

// How much of a tape deserves memory is known only when it is complete, and it
// changes: IDs are of no use to the search, and are read at random afterwards. So
// the border between head and file can be moved, while nothing else uses the tape.

// movedPerTask is a whole number of frames, and some milliseconds of work.
const movedPerTask = 32 * framePayload

// Shed moves about the given bytes from the end of the head to the file. Slices of
// the head become invalid.
func (t *Tape) Shed(ctx context.Context, pool *work.Pool, bytes int) error {
	end := int64(t.Resident())
	start := t.borderFor(max(end-int64(bytes)-framePayload, t.origin))
	if bytes <= 0 || start >= end {
		return nil
	}
	t.headEnd.Store(start)
	err := t.eachStretch(ctx, pool, start, end, func(offset int64, data []byte) error { return t.Fill(offset, data) })
	t.head.Discard(int(start))
	t.payFor(start, 0)
	return err
}

// Recall is the reverse of Shed, as far as the fund then has spare bytes left.
func (t *Tape) Recall(ctx context.Context, pool *work.Pool, spare int) error {
	start := t.headSize()
	end := t.borderFor(min(t.size, start+int64(max(t.space.Memory.Left()-spare, 0))))
	if end <= start || !t.payFor(end, 0) {
		return nil
	}
	err := t.eachStretch(ctx, pool, start, min(end, t.size), func(offset int64, data []byte) error {
		return new(Reader).Copy(data, t, offset)
	})
	if err != nil {
		return err
	}
	t.headEnd.Store(end)
	if !t.Spilled() {
		t.frames = nil
	}
	return nil
}

func (t *Tape) eachStretch(ctx context.Context, pool *work.Pool, start, end int64, do func(offset int64, head []byte) error) error {
	return pool.Each(ctx, int((end-start+movedPerTask-1)/movedPerTask), func(_ context.Context, _, task int) error {
		offset := start + int64(task)*movedPerTask
		return do(offset, t.head.Bytes[offset:min(offset+movedPerTask, end)])
	})
}
