package textio

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"io"
)

// The library expects another stream or nothing behind a stream's end. It reads two
// bytes there, and gives this error unless they start a stream.
const errNoNextStream = bzip2.StructuralError("bad magic value in continuation file")

// bzip2Reader lets zeros follow a stream.
type bzip2Reader struct {
	source  bzip2Source
	decoder io.Reader
}

func newBzip2Reader(r *bufio.Reader, _ Options, _ *crew) io.Reader {
	b := &bzip2Reader{source: bzip2Source{Reader: r}}
	b.decoder = bzip2.NewReader(&b.source)
	return b
}

func (b *bzip2Reader) Read(p []byte) (int, error) {
	n, err := b.decoder.Read(p)
	switch {
	case err != nil && b.source.invented > 0 && !errors.Is(err, errNoNextStream):
		return n, io.ErrUnexpectedEOF
	case !errors.Is(err, errNoNextStream):
		return n, err
	case b.source.last != 0:
		return n, errTrailing
	}
	err = skipPadding(b.source.Reader)
	if next, _ := b.source.Peek(1); err == nil && next[0] != 'B' {
		err = errTrailing
	}
	b.decoder, b.source.invented = bzip2.NewReader(&b.source), 0
	if err != nil {
		b.decoder = failing{err}
	}
	return n, err
}

// A bzip2Source remembers the last two bytes. If the file ends in a zero it
// invents two more, so that a single zero of padding does not look like a cut.
type bzip2Source struct {
	*bufio.Reader
	last     uint16
	invented int
}

func (s *bzip2Source) ReadByte() (byte, error) {
	c, err := s.Reader.ReadByte()
	if isEOF(err) && byte(s.last) == 0 && s.invented < 2 {
		s.invented++
		err = nil
	}
	s.last = s.last<<8 | uint16(c)
	return c, err
}
