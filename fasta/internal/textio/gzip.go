package textio

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/flate"
)

// The library's own gzip reader refuses long names and comments, and padding. It
// also hides where a member ends, and so whether BGZF ends with the empty member
// that marks a whole file. A member is
//
//	1f 8b 08 flags time(4) hint os [size(2) extra] [name 0] [comment 0] [crc(2)]
//	deflated text
//	crc(4) size(4)
const (
	gzipMagic      = "\x1f\x8b\x08"
	gzipFixedBytes = 10
	gzipTrailer    = 8
)

// The flags of a member.
const (
	gzipHeaderCRC = 2 << iota
	gzipExtra
	gzipName
	gzipComment
	gzipFirstUnknown
)

var (
	errGzipHeader = errors.New("bad header")
	errChecksum   = errors.New("wrong checksum")
	errTrailing   = errors.New("other data follows its end")
)

// gzipReader reads gzip members one by one.
type gzipReader struct {
	source   *bufio.Reader
	warn     func(string)
	inflater io.ReadCloser
	members  int // so far
	inMember bool
	isBGZF   bool // the latest member
	crc      uint32
	size     int64 // of its text
}

func newGzipReader(r *bufio.Reader, opts Options, c *crew) io.Reader {
	if head, _ := r.Peek(bgzfHeader); bgzfSize(head) > 0 {
		return c.readAhead(claimBGZF(r), parallelChunks(opts.Memory), opts.Warn)
	}
	return &gzipReader{source: r, warn: opts.Warn}
}

func (g *gzipReader) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		n, err = g.step(p)
	}
	return n, err
}

// step reads a header, or some text and perhaps the trailer behind it.
func (g *gzipReader) step(p []byte) (int, error) {
	if !g.inMember {
		return 0, g.nextMember()
	}
	n, err := g.inflater.Read(p)
	g.crc, g.size = crc32.Update(g.crc, crc32.IEEETable, p[:n]), g.size+int64(n)
	if !isEOF(err) {
		return n, err
	}
	g.inMember = false
	var trailer [gzipTrailer]byte
	if _, err := io.ReadFull(g.source, trailer[:]); err != nil {
		return n, unexpected(err)
	}
	if binary.LittleEndian.Uint64(trailer[:]) != uint64(g.size)<<32|uint64(g.crc) {
		return n, errChecksum
	}
	return n, nil
}

func (g *gzipReader) nextMember() error {
	if err := skipPadding(g.source); err != nil {
		if isEOF(err) && g.size > 0 && g.isBGZF {
			g.warn("the BGZF end marker is missing, so the file may have been cut short")
		}
		g.size = 0
		return err
	}
	if err := g.readHeader(); err != nil {
		return unexpected(err)
	}
	g.members, g.inMember, g.crc, g.size = g.members+1, true, 0, 0
	if g.inflater == nil {
		g.inflater = flate.NewReader(g.source)
		return nil
	}
	return g.inflater.(flate.Resetter).Reset(g.source, nil)
}

func (g *gzipReader) readHeader() error {
	var crc uint32
	take := func(n int) ([]byte, error) {
		field := make([]byte, n)
		n, err := io.ReadFull(g.source, field)
		crc = crc32.Update(crc, crc32.IEEETable, field[:n])
		return field[:n], err
	}
	head, err := take(gzipFixedBytes)
	switch known := min(len(head), len(gzipMagic)); {
	case string(head[:known]) != gzipMagic[:known] && g.members > 0:
		return errTrailing
	case err != nil:
		return err
	case string(head[:known]) != gzipMagic, head[3] >= gzipFirstUnknown:
		return errGzipHeader
	}
	flags := head[3]
	var field []byte
	if flags&gzipExtra != 0 {
		if field, err = take(2); err == nil {
			field, err = take(int(binary.LittleEndian.Uint16(field)))
		}
	}
	g.isBGZF = bytes.HasPrefix(field, []byte(bgzfField))
	for _, flag := range []byte{gzipName, gzipComment} {
		for more := flags&flag != 0 && err == nil; more; more = errors.Is(err, bufio.ErrBufferFull) {
			field, err = g.source.ReadSlice(0)
			crc = crc32.Update(crc, crc32.IEEETable, field)
		}
	}
	if want := uint16(crc); err == nil && flags&gzipHeaderCRC != 0 {
		if field, err = take(2); err == nil && binary.LittleEndian.Uint16(field) != want {
			return errGzipHeader
		}
	}
	return err
}

// skipPadding consumes the zeros with which tapes and archives fill a last block.
// It returns io.EOF if nothing follows them.
func skipPadding(r *bufio.Reader) error {
	for {
		c, err := r.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			return r.UnreadByte()
		}
	}
}
