package textio

import (
	"bytes"
	"io"
)

const (
	byteOrderMark = "\xef\xbb\xbf"
	// twiceConverted is what CRLF becomes when it is written as text on Windows.
	twiceConverted = "\r\r\n"
	// mostUndecided is one less than the length of either.
	mostUndecided = 2
)

// lineEnds are the kinds of them that some text has.
type lineEnds struct{ lf, loneCR bool }

// add takes in those of the next piece of text, and warns when both kinds have first been seen.
func (e *lineEnds) add(next lineEnds, warn func(string)) {
	both := lineEnds{true, true}
	before := *e
	if *e = (lineEnds{e.lf || next.lf, e.loneCR || next.loneCR}); *e == both && before != both {
		// Tools that append to CRLF lines leave the CR in the middle of them.
		warn("some lines end in a CR alone and others in LF; if a CR stands within a line, remove it")
	}
}

// normalize makes every line end an LF and drops UTF-8 byte-order marks. It works
// in place, so clean text costs two vectorised searches. last says that the file ends here.
func normalize(text []byte, last bool) (clean []byte, ends lineEnds) {
	ends.lf = bytes.IndexByte(text, '\n') >= 0
	text, ends.loneCR = unifyLineEnds(text, last)
	return dropMarks(text), ends
}

// A normalizer applies normalize to a stream, in the caller's buffer.
type normalizer struct {
	r     io.Reader
	err   error
	held  []byte // the possible start of a line end or mark
	ready []byte // the part of small that is yet to be returned
	small [16]byte

	warn func(string)
	ends lineEnds
}

func newNormalizer(r io.Reader, opts Options) *normalizer { return &normalizer{r: r, warn: opts.Warn} }

func (z *normalizer) Read(p []byte) (int, error) {
	if len(z.ready) == 0 {
		if len(p) >= len(z.small) {
			return z.read(p)
		}
		n, err := z.read(z.small[:])
		if err != nil {
			return 0, err
		}
		z.ready = z.small[:n]
	}
	n := copy(p, z.ready)
	z.ready = z.ready[n:]
	return n, nil
}

// read needs p to be longer than what can be held back.
func (z *normalizer) read(p []byte) (int, error) {
	if z.err != nil {
		return 0, z.err
	}
	n := copy(p, z.held)
	got, err := z.r.Read(p[n:])
	text, keep := p[:n+got], 0
	z.err = err
	if err == nil {
		keep = undecided(text)
	}
	z.held = append(z.held[:0], text[len(text)-keep:]...)
	text, ends := normalize(text[:len(text)-keep], err != nil)
	z.ends.add(ends, z.warn)
	if len(text) == 0 {
		return 0, err
	}
	return len(text), nil
}

// undecided returns how many bytes at the end of text depend on the next ones.
func undecided(text []byte) int {
	for n := min(mostUndecided, len(text)); n > 0; n-- {
		if end := text[len(text)-n:]; string(end) == byteOrderMark[:n] || string(end) == twiceConverted[:n] {
			return n
		}
	}
	return 0
}

func unifyLineEnds(text []byte, last bool) (unified []byte, loneCR bool) {
	at := bytes.IndexByte(text, '\r')
	if at < 0 {
		return text, false
	}
	out := text[:0]
	for ; at >= 0; at = bytes.IndexByte(text, '\r') {
		size := 1
		switch {
		case bytes.HasPrefix(text[at:], []byte("\r\n")):
			size = 2
		case bytes.HasPrefix(text[at:], []byte(twiceConverted)):
			size = 3
		case !last || at+1 < len(text): // the file's last byte splits no line
			loneCR = true
		}
		out = append(append(out, text[:at]...), '\n')
		text = text[at+size:]
	}
	return append(out, text...), loneCR
}

func dropMarks(text []byte) []byte {
	if bytes.IndexByte(text, byteOrderMark[0]) < 0 {
		return text
	}
	out := text[:0]
	for part := range bytes.SplitSeq(text, []byte(byteOrderMark)) {
		out = append(out, part...)
	}
	return out
}
