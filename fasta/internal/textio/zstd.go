package textio

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

// zstdReader reports a window that is too large as a windowError.
type zstdReader struct {
	decoder  *zstd.Decoder
	tooLarge windowError
}

func newZstdReader(r *bufio.Reader, opts Options, _ *crew) io.Reader {
	const largestWindow = 2 << 30 // of zstd --long=31
	z := &zstdReader{tooLarge: windowError{limit: largestWindow}}
	if opts.Memory > 0 {
		z.tooLarge.limit = max(min(opts.Memory, largestWindow), zstd.MinWindowSize)
	}
	var first zstd.Header
	if head, _ := r.Peek(zstd.HeaderMaxSize); first.Decode(head) == nil {
		need := first.WindowSize
		if first.SingleSegment {
			need = first.FrameContentSize
		}
		if uint64(z.tooLarge.limit) < need && need <= largestWindow {
			z.tooLarge.need = int64(need)
		}
	}
	// With a concurrency of 1 the decoder starts no goroutine and needs no Close.
	// Unless it is told to save memory, it takes twice the window.
	var err error
	z.decoder, err = zstd.NewReader(r,
		zstd.WithDecoderConcurrency(1),
		zstd.WithDecoderMaxWindow(uint64(z.tooLarge.limit)),
		zstd.WithDecoderMaxMemory(uint64(z.tooLarge.limit)),
		zstd.WithDecoderLowmem(0 < opts.Memory && opts.Memory < 2*largestWindow))
	if err != nil {
		return failing{err}
	}
	return z
}

func (z *zstdReader) Read(p []byte) (int, error) {
	n, err := z.decoder.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = &z.tooLarge
	} else if errors.Is(err, zstd.ErrUnknownDictionary) {
		err = unsupportedError("a dictionary")
	}
	return n, err
}
