// Package textio turns a file as it was saved into plain text: decompressed,
// not UTF-16, with LF line ends and without byte-order marks.
//
// It stands beneath every parser so that one place guarantees that io.EOF
// means the whole file was read. Decompressors do not: some report a stream
// that was cut at the wrong byte as complete.
package textio

import (
	"bytes"
	"errors"
	"io"
)

// Options configure Open.
type Options struct {
	// Memory is the most that a decompressor's window, or the text that is read
	// ahead, may take; 0 is no limit.
	Memory int64
	// Warn, if not nil, receives warnings from Read, without a file name.
	Warn func(string)
}

// A Trader is text that is loaded in chunks, which can be had without copying them.
type Trader interface {
	// Trade returns head followed by the next text, and how many line ends that has.
	// It lies in a new *spent, whose old memory the Trader keeps. The text is nil if
	// Read must serve: at the end, for a long head, or if *spent is not of BufferSize.
	Trade(spent *[]byte, head []byte) (text []byte, lines int)
	// Hurry has the text loaded on other goroutines from now on, which changes none of
	// it. A plain file is not until then: one reader alone is faster from its own cache.
	Hurry()
}

// Open returns the text in r. Compression (gzip, BGZF, bzip2, xz or zstd) and
// UTF-16 are told by content. Errors do not name the file. The caller must
// close the result, which does not close r. It may be a Trader.
func Open(r io.Reader, opts Options) (io.ReadCloser, error) {
	if opts.Warn == nil {
		opts.Warn = func(string) {}
	}
	file, offset := largeFile(r)
	head, r, err := sniff(r)
	if err != nil {
		return nil, err
	}
	switch {
	case codecOf(head) != nil:
		c := newCrew()
		return c.readAhead(claimUnpacked(r, opts.Memory, c), fewestChunks, opts.Warn), nil
	case file != nil && decode(head, r) == r:
		return newCrew().readInTurn(claimFile(file, offset), parallelChunks(opts.Memory), opts.Warn), nil
	}
	return io.NopCloser(newNormalizer(decode(head, r), opts)), nil
}

// sniffSize covers the longest signature, that of bzip2.
const sniffSize = 10

// sniff returns the first bytes of r, and a reader of all of r.
func sniff(r io.Reader) (head []byte, all io.Reader, err error) {
	head = make([]byte, sniffSize)
	n, err := Fill(r, head)
	head = head[:n]
	switch {
	case err == nil:
		return head, io.MultiReader(bytes.NewReader(head), r), nil
	case isEOF(err):
		// A terminal would wait for more if it were read again.
		return head, bytes.NewReader(head), nil
	}
	return nil, nil, err
}

// Fill reads until p is full or r returns an error. Unlike io.ReadFull it
// passes every error on as it is, so that a short file, io.EOF, cannot be
// confused with a cut one, io.ErrUnexpectedEOF.
func Fill(r io.Reader, p []byte) (n int, err error) {
	const patience = 100
	for idle := 0; n < len(p) && err == nil; {
		var got int
		got, err = r.Read(p[n:])
		n += got
		if got > 0 {
			idle = 0
		} else if idle++; idle == patience && err == nil {
			err = io.ErrNoProgress
		}
	}
	return n, err
}

func isEOF(err error) bool {
	return err == io.EOF //nolint:errorlint // a failure that wraps io.EOF is not the end of a file
}

var errClosed = errors.New("read after close")

// failing is a reader that has only an error to give.
type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }
