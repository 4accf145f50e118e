package textio

import (
	"io"
	"os"
)

// smallFile is the size up to which goroutines and their buffers are not worth starting.
const smallFile = 8 * BufferSize

// largeFile returns r and its offset, if it is a regular file with much left to read.
func largeFile(r io.Reader) (file *os.File, offset int64) {
	file, ok := r.(*os.File)
	if !ok {
		return nil, 0
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil, 0
	}
	if offset, err = file.Seek(0, io.SeekCurrent); err != nil || info.Size()-offset <= smallFile {
		return nil, 0
	}
	return file, offset
}

// claimFile divides a file of UTF-8 text, from start on, by offsets alone. Each
// load also reads the bytes just before its own, so that a line end or byte-order
// mark across two chunks is left out of the first and taken by the second.
func claimFile(file io.ReaderAt, start int64) claim {
	const step = chunkSize - mostUndecided
	next := start
	return func(c *chunk) func() {
		before := int(min(next-start, mostUndecided))
		offset := next - int64(before)
		next += step
		return func() {
			n, err := file.ReadAt(c.room()[:before+step], offset)
			text := c.room()[:n]
			skip := min(n, before) - undecided(text[:min(n, before)])
			if err == nil {
				text = text[:n-undecided(text)]
			}
			text, c.ends = normalize(text[skip:], err != nil)
			c.from, c.to, c.err = headroom+skip, headroom+skip+len(text), err
			c.countLines()
		}
	}
}
