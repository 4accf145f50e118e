package textio

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// packings are the endings of sample.fa as gzip, bgzip, bzip2, xz and zstd wrote it.
var packings = []string{".gz", ".bgz", ".bz2", ".xz", ".blocks.xz", ".sha256.xz", ".unchecked.xz", ".zst"}

func sample(t testing.TB, ending string) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/sample.fa" + ending)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func readAll(r io.Reader, memory int64) (text []byte, warnings []string, err error) {
	opened, err := Open(r, Options{Memory: memory, Warn: func(w string) { warnings = append(warnings, w) }})
	if err != nil {
		return nil, nil, err
	}
	text, err = io.ReadAll(opened)
	return text, warnings, errors.Join(err, opened.Close())
}

func unpacked(data []byte) ([]byte, []string, error) { return readAll(bytes.NewReader(data), 64<<10) }

func pack(t *testing.T, text []byte, open func(io.Writer) (io.WriteCloser, error)) []byte {
	t.Helper()
	var out bytes.Buffer
	w, err := open(&out)
	if err != nil {
		t.Fatal(err)
	}
	_, err = w.Write(text)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func gzipWriter(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil }

func TestText(t *testing.T) {
	for in, want := range map[string]string{
		"":                                 "",
		"a\r\nb\rc\n\rd\r\r\ne\r\r\r\nf\r": "a\nb\nc\n\nd\ne\n\nf\n",
		"\xef\xbb\xbfa\n\xef\xbb\xbf\xef\xbb\xbfb\xef\xbb": "a\nb\xef\xbb",
		"\xef\xef\xbb\xbf\xef\xbc\x81":                     "\xef\xef\xbc\x81",
		"\xff\xfea\x00\r\x00\n\x00\xff\xfe\xe9\x00":        "a\né",
		"\xfe\xff\x00a\x00\r\x00b":                         "a\nb",
		"BZh9 is not bzip2":                                "BZh9 is not bzip2",
	} {
		for _, r := range []io.Reader{strings.NewReader(in), iotest.OneByteReader(strings.NewReader(in)), iotest.DataErrReader(strings.NewReader(in))} {
			opened, err := Open(r, Options{})
			if err == nil {
				err = iotest.TestReader(opened, []byte(want))
			}
			if err != nil {
				t.Errorf("%q: %v", in, err)
			}
		}
	}
	for in, want := range map[string]string{"\xff\xfea\x00b": "cut short", "\xff\xfe\x00\x00a\x00\x00\x00": "UTF-32"} {
		if _, _, err := unpacked([]byte(in)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", in, err)
		}
	}
}

func TestCutAtEveryOffset(t *testing.T) {
	const bgzfMarker, signature = 28, 4
	text := sample(t, "")
	for _, ending := range packings {
		one := sample(t, ending)
		two := slices.Concat(one, one)
		for n := signature; n <= len(two); n++ {
			got, warnings, err := unpacked(two[:n])
			copies, whole := n/len(one), n%len(one) == 0
			unmarked := ending == ".bgz" && (n+bgzfMarker)%len(one) == 0
			if unmarked {
				copies++
			}
			switch {
			case !whole && !unmarked:
				if err == nil || !strings.Contains(err.Error(), "copy or download the file again") {
					t.Errorf("%s cut at %d of twice %d: %v", ending, n, len(one), err)
				}
			case err != nil || !bytes.Equal(got, bytes.Repeat(text, copies)) || unmarked != (len(warnings) == 1):
				t.Errorf("%s, %d of twice %d: %d bytes, warnings %q, error %v", ending, n, len(one), len(got), warnings, err)
			}
		}
	}
}

func TestCorruptionNeverChangesTheText(t *testing.T) {
	text := sample(t, "")
	for _, ending := range packings {
		if ending == ".unchecked.xz" {
			continue
		}
		data := sample(t, ending)
		for i := sniffSize; i < len(data); i++ {
			data[i] ^= 0x10
			if got, _, err := unpacked(data); err == nil && !bytes.Equal(got, text) {
				t.Errorf("%s with byte %d changed is read as other text", ending, i)
			}
			data[i] ^= 0x10
		}
		if _, _, err := unpacked(append(data, text...)); err == nil {
			t.Errorf("%s with plain text after it is read", ending)
		}
	}
}

func TestReadErrorIsKept(t *testing.T) {
	failure := errors.New("bad sector")
	for _, ending := range append(packings, "") {
		data := sample(t, ending)
		for n := range len(data) + 1 {
			if _, _, err := readAll(io.MultiReader(bytes.NewReader(data[:n]), iotest.ErrReader(failure)), 64<<10); !errors.Is(err, failure) {
				t.Errorf("%s failing at %d: %v", ending, n, err)
			}
		}
	}
}

func TestWrappedAndPadded(t *testing.T) {
	for name, data := range map[string][]byte{
		"zstd in gzip":    pack(t, sample(t, ".zst"), gzipWriter),
		"gzip in gzip":    pack(t, sample(t, ".gz"), gzipWriter),
		"skippable frame": append([]byte("\x50\x2a\x4d\x18\x01\x00\x00\x00x"), sample(t, ".zst")...),
		"padded xz":       append(sample(t, ".xz"), 0, 0, 0, 0),
	} {
		if got, _, err := unpacked(data); err != nil || !bytes.Equal(got, sample(t, "")) {
			t.Errorf("%s: %d bytes, error %v", name, len(got), err)
		}
	}
}

func TestWindowLimit(t *testing.T) {
	const window = 1 << 20
	half := make([]byte, 300<<10)
	for i, rng := 0, rand.New(rand.NewPCG(1, 2)); i < len(half); i++ {
		half[i] = byte('A' + rng.IntN(26))
	}
	text := slices.Concat(half, half)
	for name, open := range map[string]func(io.Writer) (io.WriteCloser, error){
		"xz":   func(w io.Writer) (io.WriteCloser, error) { return xz.WriterConfig{DictCap: window}.NewWriter(w) },
		"zstd": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w, zstd.WithWindowSize(window)) },
	} {
		data := pack(t, text, open)
		for _, memory := range []int64{0, window} {
			if got, _, err := readAll(bytes.NewReader(data), memory); err != nil || !bytes.Equal(got, text) {
				t.Errorf("%s within %d: %d bytes, error %v", name, memory, len(got), err)
			}
		}
		if _, _, err := readAll(bytes.NewReader(data), window/4); err == nil || !strings.Contains(err.Error(), "4 times the -memory") {
			t.Errorf("%s in a quarter of its window: %v", name, err)
		}
	}
}

// synctest.Test fails if a goroutine outlives it.
func TestCloseEndsTheGoroutine(t *testing.T) {
	data := pack(t, bytes.Repeat([]byte("ACGT\n"), fewestChunks*chunkSize), gzipWriter)
	synctest.Test(t, func(t *testing.T) {
		pipe, writer := io.Pipe()
		go func() { _, _ = writer.Write(data[:sniffSize]) }()
		for _, r := range []io.Reader{bytes.NewReader(data), pipe} {
			opened, err := Open(r, Options{})
			if err != nil {
				t.Fatal(err)
			}
			synctest.Wait()
			if err := errors.Join(opened.Close(), opened.Close()); err != nil {
				t.Error(err)
			}
		}
		_ = pipe.Close()
	})
}

func FuzzOpen(f *testing.F) {
	for _, ending := range packings {
		f.Add(sample(f, ending))
	}
	f.Add([]byte("\xef\xbb\xbfa\r\r\nb\r"))
	f.Add([]byte("\xff\xfea\x00\r\x00\n\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		want, _, wantErr := unpacked(data)
		got, _, err := readAll(iotest.OneByteReader(bytes.NewReader(data)), 64<<10)
		if (err == nil) != (wantErr == nil) || err == nil && !bytes.Equal(got, want) || bytes.Contains(got, []byte("\r")) {
			t.Errorf("byte by byte: %q, %v; at once: %q, %v", got, err, want, wantErr)
		}
	})
}
