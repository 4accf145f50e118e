package textio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
)

// A codec is a compression format.
type codec struct {
	name string
	open func(*bufio.Reader, Options, *crew) io.Reader
}

var (
	gzipCodec  = &codec{"gzip", newGzipReader}
	bzip2Codec = &codec{"bzip2", newBzip2Reader}
	xzCodec    = &codec{"xz", newXZReader}
	zstdCodec  = &codec{"zstd", newZstdReader}
)

// codecOf returns the format of a stream that starts with head, or nil.
func codecOf(head []byte) *codec {
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case starts("\x1f\x8b"):
		return gzipCodec
	case starts(xzMagic[:3]):
		return xzCodec
	case starts("\x28\xb5\x2f"):
		return zstdCodec
	case len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18":
		return zstdCodec // a skippable frame, as pzstd writes first
	case len(head) >= 4 && starts("BZh") && '1' <= head[3] && head[3] <= '9':
		// These four bytes could be text, so a block or end mark must follow.
		if mark := string(head[4:]); mark == "1AY&SY"[:len(mark)] || mark == "\x17rE8P\x90"[:len(mark)] {
			return bzip2Codec
		}
	}
	return nil
}

// claimUnpacked fills chunks with the text of a compressed stream.
func claimUnpacked(r io.Reader, memory int64, workers *crew) claim {
	var text io.Reader
	var warnings []string
	return func(c *chunk) func() {
		if text == nil {
			opts := Options{Memory: memory, Warn: func(w string) { warnings = append(warnings, w) }}
			text = unpack(stoppable{r, workers.stop}, opts, workers)
		}
		n, err := Fill(text, c.room())
		c.to, c.err, c.warnings, warnings = c.from+n, err, warnings, nil
		c.countLines()
		return nil
	}
}

// stoppable leaves r alone once stop is closed.
type stoppable struct {
	r    io.Reader
	stop <-chan struct{}
}

func (s stoppable) Read(p []byte) (int, error) {
	select {
	case <-s.stop:
		return 0, errClosed
	default:
		return s.r.Read(p)
	}
}

// unpack returns the text in a compressed stream. Web servers and packagers
// gzip what is compressed already, so what gzip yields is examined again.
func unpack(r io.Reader, opts Options, workers *crew) io.Reader {
	const mostLayers = 4
	var outer *codec
	for layer := 0; ; layer++ {
		head, all, err := sniff(r)
		if err != nil {
			return failing{err}
		}
		inner := codecOf(head)
		if inner == nil {
			return newNormalizer(decode(head, all), opts)
		}
		if layer == mostLayers || outer != nil && outer != gzipCodec {
			return failing{fmt.Errorf("the file holds %s within %s; decompress it first", inner.name, outer.name)}
		}
		source := &watched{r: all}
		r = &explained{inner.name, inner.open(bufio.NewReaderSize(source, 2*bgzfMember), opts, workers), source}
		outer = inner
	}
}

// watched remembers the first error of r, whatever a decompressor makes of it.
type watched struct {
	r   io.Reader
	err atomic.Pointer[error] // BGZF is read on one goroutine and explained on another
}

func (w *watched) Read(p []byte) (int, error) {
	if err := w.err.Load(); err != nil {
		return 0, *err
	}
	n, err := w.r.Read(p)
	if err != nil {
		w.err.Store(new(err))
	}
	return n, err
}

// explained gives a decompressor's errors their cause.
type explained struct {
	codec  string
	r      io.Reader
	source *watched
}

func (e *explained) Read(p []byte) (int, error) {
	n, err := e.r.Read(p)
	if err == nil {
		return n, nil
	}
	var window *windowError
	var unsupported unsupportedError
	switch cause := e.source.err.Load(); {
	case cause != nil && !isEOF(*cause):
		err = *cause
	case isEOF(err):
	case errors.As(err, &window), errors.As(err, &unsupported):
		err = fmt.Errorf("the %s stream %w", e.codec, err)
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = fmt.Errorf("the %s stream is cut short; copy or download the file again", e.codec)
	default:
		err = fmt.Errorf("the %s stream is corrupt (%w); copy or download the file again", e.codec, err)
	}
	return n, err
}

// An unsupportedError names what a sound stream uses that cannot be read here.
type unsupportedError string

func (e unsupportedError) Error() string {
	return "uses " + string(e) + ", which only its own tool reads; decompress the file first"
}

// A windowError reports a stream whose window does not fit Options.Memory.
type windowError struct {
	need  int64 // 0 if unknown
	limit int64
}

func (e *windowError) Error() string {
	const mebibyte = 1 << 20
	allowed := float64(e.limit) / mebibyte
	if e.need == 0 {
		return fmt.Sprintf("needs a larger window than the %.4g MiB that -memory leaves it; raise -memory, or decompress the file first", allowed)
	}
	return fmt.Sprintf("needs a window of %.4g MiB, and -memory leaves it %.4g MiB; give %d times the -memory, or decompress the file first",
		float64(e.need)/mebibyte, allowed, (e.need+e.limit-1)/e.limit)
}

// unexpected is for errors at places where a stream must not end.
func unexpected(err error) error {
	if isEOF(err) {
		return io.ErrUnexpectedEOF
	}
	return err
}
