package textio

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"hash"
	"hash/crc32"
	"hash/crc64"
	"io"
	"slices"

	"github.com/ulikunitz/xz/lzma"
)

const xzMagic = "\xfd7zXZ\x00"

var errXZFraming = errors.New("bad header or index")

// xzFilters names the filters that may precede LZMA2, as xz's flags do.
var xzFilters = map[byte]string{3: "delta", 4: "x86", 5: "powerpc", 6: "ia64", 7: "arm", 8: "armthumb", 9: "sparc", 10: "arm64", 11: "riscv"}

// xzReader reads the xz container around the library's LZMA2 decoder. The
// library's own container reader takes a file that was cut between blocks for
// a whole one, and allocates whatever window a block asks for.
type xzReader struct {
	source   countingReader
	memory   int64
	inStream bool
	flags    [2]byte
	index    []byte // the entries that the stream's index must have
	blocks   uint64

	block         *lzma.Reader2 // nil between blocks
	check         hash.Hash     // nil if the stream has none
	start, size   int64         // of the block in source, and of its text
	window, asked int64
}

func newXZReader(r *bufio.Reader, opts Options, _ *crew) io.Reader {
	return &xzReader{source: countingReader{r: r}, memory: opts.Memory}
}

func (x *xzReader) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		switch {
		case !x.inStream:
			err = x.startStream()
		case x.block == nil:
			err = x.startBlock()
		default:
			n, err = x.readBlock(p)
		}
	}
	return n, err
}

func (x *xzReader) take(n int) ([]byte, error) {
	p := make([]byte, n)
	_, err := io.ReadFull(&x.source, p)
	return p, unexpected(err)
}

func (x *xzReader) expect(want []byte, otherwise error) error {
	got, err := x.take(len(want))
	if err == nil && !bytes.Equal(got, want) {
		return otherwise
	}
	return err
}

func withCRC(p []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clip(p), crc32.ChecksumIEEE(p))
}

func hasCRC(p []byte) bool { return bytes.Equal(p, withCRC(p[:len(p)-4])) }

// padding returns the zeros that round size up to four bytes.
func padding(size int64) []byte { return make([]byte, -size&3) }

func (x *xzReader) startStream() error {
	next, err := x.source.r.Peek(1)
	if err != nil {
		return err
	}
	if next[0] == 0 {
		return x.expect(make([]byte, 4), errXZFraming)
	}
	header, err := x.take(12)
	if err != nil {
		return err
	}
	if string(header[:6]) != xzMagic || !hasCRC(header[6:]) {
		return errXZFraming
	}
	x.inStream, x.flags, x.index, x.blocks = true, [2]byte(header[6:8]), x.index[:0], 0
	switch binary.BigEndian.Uint16(x.flags[:]) {
	case 0:
		x.check = nil
	case 1:
		x.check = crc32.NewIEEE()
	case 4:
		x.check = crc64.New(crc64.MakeTable(crc64.ECMA))
	case 10:
		x.check = sha256.New()
	default:
		return unsupportedError("an unknown kind of checksum")
	}
	return nil
}

func (x *xzReader) startBlock() error {
	next, err := x.source.r.Peek(1)
	if err != nil {
		return unexpected(err)
	}
	if next[0] == 0 {
		return x.endStream()
	}
	x.start, x.size = x.source.count, 0
	header, err := x.take(4 * (int(next[0]) + 1))
	if err != nil {
		return err
	}
	if x.asked, err = xzWindow(header); err != nil {
		return err
	}
	// A short file uses little of the window that it asks for, so it is tried.
	x.window = min(x.asked, 1<<31-1)
	if x.memory > 0 {
		x.window = max(min(x.window, x.memory), lzma.MinDictCap)
	}
	if x.check != nil {
		x.check.Reset()
	}
	x.block, err = lzma.Reader2Config{DictCap: int(x.window)}.NewReader2(&x.source)
	return unexpected(err)
}

// xzWindow returns the size of the window that a block header asks for.
func xzWindow(header []byte) (int64, error) {
	const hasPackedSize, hasSize, lzma2Filter = 0x40, 0x80, "\x21\x01"
	if !hasCRC(header) {
		return 0, errXZFraming
	}
	flags, fields := header[1], header[2:len(header)-4]
	for _, optional := range []byte{hasPackedSize, hasSize} {
		if flags&optional != 0 {
			_, n := binary.Uvarint(fields)
			if n <= 0 {
				return 0, errXZFraming
			}
			fields = fields[n:]
		}
	}
	switch {
	case len(fields) < 3:
		return 0, errXZFraming
	case xzFilters[fields[0]] != "":
		return 0, unsupportedError("the " + xzFilters[fields[0]] + " filter")
	case flags&^(hasPackedSize|hasSize) != 0 || string(fields[:2]) != lzma2Filter:
		return 0, unsupportedError("an unknown filter")
	}
	return lzma.DecodeDictCap(fields[2])
}

func (x *xzReader) readBlock(p []byte) (int, error) {
	const largestChunk = 2 << 20
	n, err := x.block.Read(p)
	x.size += int64(n)
	if x.check != nil {
		x.check.Write(p[:n])
	}
	switch {
	case isEOF(err):
		err = x.endBlock()
	case err == nil, errors.Is(err, io.ErrUnexpectedEOF):
	case x.window < x.asked && x.size+largestChunk > x.window:
		// The decoder is up to a chunk ahead, so a match may have left the window.
		err = &windowError{need: x.asked, limit: x.window}
	}
	return n, err
}

func (x *xzReader) endBlock() error {
	var sum []byte
	if x.check != nil {
		if sum = x.check.Sum(nil); len(sum) < sha256.Size {
			slices.Reverse(sum) // xz stores CRCs low byte first
		}
	}
	packed := x.source.count - x.start
	x.index = binary.AppendUvarint(x.index, uint64(packed)+uint64(len(sum)))
	x.index = binary.AppendUvarint(x.index, uint64(x.size))
	x.blocks++
	x.block = nil
	return x.expect(append(padding(packed), sum...), errChecksum)
}

// endStream expects the index and footer that the blocks imply.
func (x *xzReader) endStream() error {
	index := append(binary.AppendUvarint([]byte{0}, x.blocks), x.index...)
	index = withCRC(append(index, padding(int64(len(index)))...))
	footer := append(binary.LittleEndian.AppendUint32(nil, uint32(len(index)/4-1)), x.flags[:]...)
	footerCRC := withCRC(footer)[len(footer):]
	x.inStream = false
	return x.expect(slices.Concat(index, footerCRC, footer, []byte("YZ")), errXZFraming)
}

type countingReader struct {
	r     *bufio.Reader
	count int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count += int64(n)
	return n, err
}
