package textio

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"sync"
)

// BGZF is gzip in members of at most 64 KiB, each of which states its own size.
// So they can be parted without inflating them, and inflated side by side.

const (
	bgzfField  = "BC\x02\x00" // starts the extra field; the member's size less 1 follows
	bgzfHeader = gzipFixedBytes + 2 + len(bgzfField) + 2
	bgzfMember = 64 << 10
)

// bgzfSize returns the size of the member that starts with head, or 0 if it is not BGZF.
func bgzfSize(head []byte) int {
	if len(head) < bgzfHeader || string(head[:4]) != gzipMagic+"\x04" || string(head[bgzfHeader-6:bgzfHeader-2]) != bgzfField {
		return 0
	}
	if size := int(binary.LittleEndian.Uint16(head[bgzfHeader-2:])) + 1; size > bgzfHeader+gzipTrailer {
		return size
	}
	return 0
}

// peekMember returns the next member and the size of its text, or nil if the
// source does not go on with a whole member of BGZF.
func peekMember(r *bufio.Reader) (member []byte, textSize int) {
	head, _ := r.Peek(bgzfHeader)
	member, err := r.Peek(bgzfSize(head))
	if err != nil || len(member) == 0 {
		return nil, 0
	}
	if size := binary.LittleEndian.Uint32(member[len(member)-4:]); size <= bgzfMember {
		return member, int(size)
	}
	return nil, 0
}

// claimBGZF gives each chunk as many members as fit. Whatever is not a whole
// member of BGZF, such as gzip that was appended or a cut, is read here in turn.
func claimBGZF(r *bufio.Reader) claim {
	serial := &gzipReader{source: r}
	return func(c *chunk) func() {
		size := 0
		for c.packed = c.packed[:0]; !serial.inMember; {
			member, textSize := peekMember(r)
			if member == nil || size+textSize >= chunkSize || len(c.packed)+len(member) > chunkSize {
				break
			}
			c.packed, size = append(c.packed, member...), size+textSize
			serial.members, serial.isBGZF, serial.size = serial.members+1, true, int64(textSize)
			_, _ = r.Discard(len(member)) // it was just peeked at
		}
		if len(c.packed) > 0 {
			return func() { inflateMembers(c, size) }
		}
		serial.warn = func(warning string) { c.warnings = append(c.warnings, warning) }
		for started := false; c.err == nil && c.to < len(c.buffer) && (serial.inMember || !started); started = true {
			var n int
			n, c.err = serial.step(c.buffer[c.to:])
			c.to += n
		}
		return nil
	}
}

var inflaters = sync.Pool{New: func() any { return &gzipReader{source: bufio.NewReader(nil), warn: func(string) {}} }}

// inflateMembers fills a chunk with the text of its members, which claim to have this size.
func inflateMembers(c *chunk, size int) {
	g := inflaters.Get().(*gzipReader)
	defer inflaters.Put(g)
	g.source.Reset(bytes.NewReader(c.packed))
	g.inMember, g.members = false, 0
	n, err := Fill(g, c.room()[:size+1])
	switch {
	case isEOF(err) && n == size:
		c.to += n
	case err == nil, isEOF(err):
		c.err = errChecksum
	default:
		c.err = err
	}
}
