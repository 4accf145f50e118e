package textio

import (
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// decode converts r, which starts with head, from the encoding that its
// byte-order mark names.
func decode(head []byte, r io.Reader) io.Reader {
	order := unicode.LittleEndian
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return failing{errors.New("the file looks like UTF-32; save it as UTF-8")}
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		order = unicode.BigEndian
	case !bytes.HasPrefix(head, []byte("\xff\xfe")):
		return r
	}
	return unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Reader(&evenReader{r: r})
}

// evenReader refuses half a UTF-16 character, which the decoder would replace.
type evenReader struct {
	r    io.Reader
	size int64
}

func (e *evenReader) Read(p []byte) (int, error) {
	n, err := e.r.Read(p)
	e.size += int64(n)
	if isEOF(err) && e.size%2 != 0 {
		err = errors.New("the UTF-16 text ends within a character: the file was cut short or joined to one in another encoding")
	}
	return n, err
}
