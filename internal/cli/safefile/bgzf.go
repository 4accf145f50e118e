package safefile

import (
	"bytes"
	"encoding/binary"
	"io"
	"time"

	"github.com/klauspost/compress/gzip"
)

// BGZF is gzip in members of at most 64 KiB. Each states its own size in an extra
// field of its header, and an empty one ends the file.
const (
	bgzfText   = 0xff00 // fits a member even if it does not shrink
	bgzfExtra  = "BC\x02\x00\x00\x00"
	bgzfSizeAt = 16
	// Other tools compare the last member byte for byte.
	bgzfEnd = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00\x1b\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"
)

type bgzfWriter struct {
	out    io.Writer
	text   []byte
	member bytes.Buffer
	gzip   *gzip.Writer
}

func newBGZFWriter(out io.Writer) *bgzfWriter {
	return &bgzfWriter{out: out, text: make([]byte, 0, bgzfText), gzip: gzip.NewWriter(nil)}
}

func (w *bgzfWriter) Write(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		taken := min(len(p)-n, bgzfText-len(w.text))
		w.text, n = append(w.text, p[n:n+taken]...), n+taken
		if len(w.text) == bgzfText {
			err = w.writeMember()
		}
	}
	return n, err
}

func (w *bgzfWriter) writeMember() error {
	w.member.Reset()
	w.gzip.Reset(&w.member)
	w.gzip.Extra, w.gzip.ModTime = []byte(bgzfExtra), time.Unix(0, 0)
	if _, err := w.gzip.Write(w.text); err != nil {
		return err
	}
	if err := w.gzip.Close(); err != nil {
		return err
	}
	w.text = w.text[:0]
	binary.LittleEndian.PutUint16(w.member.Bytes()[bgzfSizeAt:], uint16(w.member.Len()-1))
	_, err := w.out.Write(w.member.Bytes())
	return err
}

func (w *bgzfWriter) Close() error {
	if len(w.text) > 0 {
		if err := w.writeMember(); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w.out, bgzfEnd)
	return err
}
