package textio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/klauspost/compress/gzip"
)

func randomText(size int) []byte {
	rng, text := rand.New(rand.NewPCG(1, 2)), make([]byte, size)
	for i := range text {
		text[i] = "ACGTACGTACGTACG\n"[rng.IntN(16)]
	}
	return text
}

// bgzf packs text as bgzip does, with the empty member at the end.
func bgzf(t *testing.T, text []byte) (data []byte) {
	for _, part := range append(slices.Collect(slices.Chunk(text, 0xff00)), nil) {
		member := pack(t, part, func(w io.Writer) (io.WriteCloser, error) {
			z, err := gzip.NewWriterLevel(w, gzip.BestSpeed)
			z.Extra = []byte(bgzfField + "\x00\x00")
			return z, err
		})
		binary.LittleEndian.PutUint16(member[bgzfHeader-2:], uint16(len(member)-1))
		data = append(data, member...)
	}
	return data
}

func TestBGZFInManyChunks(t *testing.T) {
	text := randomText(6 * chunkSize)
	data, plain := bgzf(t, text), pack(t, text[:2*chunkSize], gzipWriter)
	synctest.Test(t, func(t *testing.T) {
		got, warnings, err := readAll(bytes.NewReader(slices.Concat(data, plain, data, make([]byte, 9))), 0)
		if err != nil || warnings != nil || !bytes.Equal(got, slices.Concat(text, text[:2*chunkSize], text)) {
			t.Errorf("%d bytes, warnings %q, error %v", len(got), warnings, err)
		}
		data[len(data)/2] ^= 1
		if got, _, err := readAll(bytes.NewReader(data), 0); err == nil || !bytes.HasPrefix(text, got) {
			t.Errorf("a damaged member gives %d bytes and error %v", len(got), err)
		}
	})
}

// Each kind of line end and mark is laid across the border of two chunks in every way.
func TestChunksOfAFileJoinUp(t *testing.T) {
	const step, skipped = chunkSize - mostUndecided, 5
	var text []byte
	filler := randomText(step)
	for _, odd := range []string{"\r\n", "\r\r\n", "\r\r\r\n", "\rA", byteOrderMark, "\xef\xbbA"} {
		for before := 1; before <= len(odd); before++ {
			text = append(append(text, filler[:step-(len(text)+before)%step]...), odd...)
		}
	}
	for _, text := range [][]byte{text, append(text[:len(text)/step*step-1:len(text)/step*step-1], '\r')} {
		want, wantWarnings, _ := readAll(bytes.NewReader(text), 0)
		path := filepath.Join(t.TempDir(), "text")
		if err := os.WriteFile(path, append(make([]byte, skipped), text...), 0o600); err != nil {
			t.Fatal(err)
		}
		file, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = file.Seek(skipped, io.SeekStart)
		var warnings []string
		opened, err := Open(file, Options{Warn: func(w string) { warnings = append(warnings, w) }})
		if err != nil {
			t.Fatal(err)
		}
		var got []byte
		for buffer := make([]byte, BufferSize); ; {
			traded, lines := opened.(Trader).Trade(&buffer, []byte("x\n"))
			if traded == nil {
				break
			}
			if lines != bytes.Count(traded, []byte("\n")) || !bytes.HasPrefix(traded, []byte("x\n")) {
				t.Fatalf("%d lines in %.20q", lines, traded)
			}
			if got = append(got, traded[2:]...); len(got) > 3*step {
				opened.(Trader).Hurry()
			}
			n, _ := opened.Read(buffer[:len(got)%2*100])
			got = append(got, buffer[:n]...)
		}
		_, end := opened.Read(make([]byte, 1))
		if err := errors.Join(opened.Close(), file.Close()); err != nil || !isEOF(end) || !bytes.Equal(got, want) || !slices.Equal(warnings, wantWarnings) {
			t.Errorf("%d bytes of %d, warnings %q, errors %v and %v", len(got), len(want), warnings, end, err)
		}
	}
}

func TestZerosMayFollowAStream(t *testing.T) {
	text := sample(t, "")
	for _, ending := range []string{".gz", ".bgz", ".bz2"} {
		for _, size := range []int{1, 2, 3, 512, 200000} {
			padded := append(sample(t, ending), make([]byte, size)...)
			if got, warnings, err := unpacked(slices.Concat(padded, []byte{0}, padded)); err != nil || warnings != nil || !bytes.Equal(got, slices.Concat(text, text)) {
				t.Errorf("%s with %d zeros, twice: %d bytes, warnings %q, error %v", ending, size, len(got), warnings, err)
			}
			if _, _, err := unpacked(append(padded, "other"...)); err == nil || !strings.Contains(err.Error(), "other data follows") {
				t.Errorf("%s with %d zeros and other data: %v", ending, size, err)
			}
		}
	}
}

func TestLongGzipHeaders(t *testing.T) {
	data := pack(t, sample(t, ""), func(w io.Writer) (io.WriteCloser, error) {
		z := gzip.NewWriter(w)
		z.Extra, z.Name, z.Comment = make([]byte, 60000), strings.Repeat("n", 600), strings.Repeat("c", 300000)
		return z, nil
	})
	plain := pack(t, sample(t, ""), gzipWriter)
	plain[3] |= gzipHeaderCRC
	checked := slices.Concat(withCRC(plain[:gzipFixedBytes])[:gzipFixedBytes+2], plain[gzipFixedBytes:])
	for _, data := range [][]byte{data, checked} {
		if got, _, err := unpacked(data); err != nil || !bytes.Equal(got, sample(t, "")) {
			t.Errorf("%d bytes, error %v", len(got), err)
		}
	}
}

func TestXZFilterIsNamed(t *testing.T) {
	if _, _, err := unpacked(sample(t, ".x86.xz")); err == nil || !strings.HasPrefix(err.Error(), "the xz stream uses the x86 filter") {
		t.Errorf("got %v", err)
	}
}
