package fasta

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"seqjoin/fasta/internal/textio"
)

// smallRead keeps small files from taking much memory.
const smallRead = 64 << 10

// An input is the text of one source. It is opened by the first read and
// closed by the last.
type input struct {
	Source
	memory     int64
	file, text io.ReadCloser
	loaded     int64  // bytes of text so far
	pending    []byte // read but not consumed
	store      []byte // the memory behind pending
	err        error  // what follows pending: nil, io.EOF or a failure
	warnings   []string
}

// read fills p from the source unless it sets in.err.
func (in *input) read(p []byte) (n int) {
	if in.err != nil {
		return 0
	}
	if err := in.open(); err != nil {
		in.err = in.failure(errors.Join(err, in.close()))
		return 0
	}
	n, err := textio.Fill(in.text, p)
	in.loaded += int64(n)
	if err == nil {
		return n
	}
	closeErr := in.close()
	switch {
	case err != io.EOF: //nolint:errorlint // a failure that wraps io.EOF is not the end of a file
		in.err = in.failure(err)
	case closeErr != nil:
		in.err = in.failure(closeErr)
	default:
		in.err = io.EOF
	}
	return n
}

// consumed returns the offset of the next byte in the text.
func (in *input) consumed() int64 { return in.loaded - int64(len(in.pending)) }

// failure names the source in err, and keeps it from passing for the end of input.
func (in *input) failure(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // it would repeat the name
	}
	if errors.Is(err, io.EOF) {
		err = errors.New(err.Error())
	}
	return fmt.Errorf("%s: %w", in.Name, err)
}

func (in *input) open() error {
	if in.file != nil {
		return nil
	}
	file, err := in.Open()
	if err != nil {
		return err
	}
	in.file = file
	in.text, err = textio.Open(file, textio.Options{Memory: in.memory, Warn: func(w string) { in.warnings = append(in.warnings, w) }})
	return err
}

func (in *input) close() (err error) {
	if in.text != nil {
		err = in.text.Close()
	}
	if in.file != nil {
		err = errors.Join(err, in.file.Close())
	}
	in.file, in.text = nil, nil
	return err
}

// buffer reads until n bytes are pending or the source ends.
func (in *input) buffer(n int) {
	if len(in.pending) >= n || in.err != nil {
		return
	}
	text := in.store[:copy(in.store, in.pending)]
	for len(text) < n && in.err == nil {
		size := min(n-len(text), max(smallRead, 16*len(text)))
		text = slices.Grow(text, size)
		text = text[:len(text)+in.read(text[len(text):len(text)+size])]
	}
	in.store, in.pending = text, text
}

// take moves the next bytes into p, most of them straight from the source. The
// result is shorter than p only with an error, io.EOF at the end.
func (in *input) take(p []byte) ([]byte, error) {
	n := copy(p, in.pending)
	in.pending = in.pending[n:]
	if n < len(p) {
		n += in.read(p[n:])
	}
	if n < len(p) {
		return p[:n], in.err
	}
	return p, nil
}

// hurry has the open source loaded ahead, if it can be.
func (in *input) hurry() {
	if trader, ok := in.text.(textio.Trader); ok {
		trader.Hurry()
	}
}

// trade is take without the copying, where the text was read ahead: *buf gives way
// to the memory that the text is in. It returns nil if take must serve.
func (in *input) trade(buf *[]byte) (text []byte, lines int) {
	trader, ok := in.text.(textio.Trader)
	if !ok {
		return nil, 0
	}
	if text, lines = trader.Trade(buf, in.pending); text != nil {
		in.loaded += int64(len(text) - len(in.pending))
		in.pending = nil
	}
	return text, lines
}

// putBack undoes the end of the latest take or trade.
func (in *input) putBack(tail []byte) {
	if len(in.pending) > 0 {
		// Then all that was taken is still in store, just before pending.
		in.pending = in.store[len(in.store)-len(in.pending)-len(tail):]
		return
	}
	in.store = append(in.store[:0], tail...)
	in.pending = in.store
}

// peekLine returns the next line without its LF or, with more set, the first
// limit bytes of it. They are valid until the next peekLine or take.
func (in *input) peekLine(limit int) (line []byte, more bool, err error) {
	for {
		line = in.pending[:min(len(in.pending), limit)]
		if end := bytes.IndexByte(line, '\n'); end >= 0 {
			return line[:end], false, nil
		}
		switch {
		case len(line) == limit:
			return line, true, nil
		case errors.Is(in.err, io.EOF) && len(line) > 0:
			return line, false, nil
		case in.err != nil:
			return nil, false, in.err
		}
		in.buffer(min(limit, max(2*len(line), smallRead)))
	}
}

// peekLines returns the whole lines among the next n bytes. They are valid until
// the next peek or take.
func (in *input) peekLines(n int) []byte {
	if len(in.pending) <= n {
		in.buffer(n + smallRead) // more, so that peeking from each line in turn moves little
	}
	if len(in.pending) <= n && errors.Is(in.err, io.EOF) {
		return in.pending
	}
	text := in.pending[:min(n, len(in.pending))]
	return text[:bytes.LastIndexByte(text, '\n')+1]
}

// skipLine consumes what peekLine returned.
func (in *input) skipLine(line []byte, more bool) {
	in.pending = in.pending[len(line):]
	if !more && len(in.pending) > 0 {
		in.pending = in.pending[1:]
	}
}
