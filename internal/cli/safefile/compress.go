package safefile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/zstd"
	"github.com/klauspost/pgzip"
	"github.com/ulikunitz/xz"
)

const (
	// These are fixed, so that the compressed bytes do not depend on -threads or -memory.
	gzipBlock  = 256 << 10
	window     = 1 << 20 // of zstd and xz
	bzip2Level = 3       // blocks of 300 kB, whose sorting takes a few MB

	// A gzip worker holds about 2 MB, and gets it from this much of the budget.
	budgetPerCompressor = 64 << 20
)

// CompressorsFor returns how many goroutines one output may compress on.
func CompressorsFor(threads int, memory int64) int {
	return int(min(int64(threads), memory/budgetPerCompressor))
}

// A compression is known by the endings of a name.
type compression struct {
	endings   []string
	newWriter func(w io.Writer, workers int) (io.WriteCloser, error) // nil for one that cannot be written
}

var compressions = []compression{
	{[]string{".gz", ".gzip"}, func(w io.Writer, workers int) (io.WriteCloser, error) {
		gz := pgzip.NewWriter(w)
		gz.ModTime = time.Unix(0, 0) // gzip's "none"; pgzip would wrap the zero Time into a date
		return gz, gz.SetConcurrency(gzipBlock, workers)
	}},
	{[]string{".zst", ".zstd"}, func(w io.Writer, _ int) (io.WriteCloser, error) {
		return zstd.NewWriter(w, zstd.WithWindowSize(window), zstd.WithEncoderConcurrency(2), zstd.WithZeroFrames(true))
	}},
	{[]string{".bgz", ".bgzf"}, func(w io.Writer, _ int) (io.WriteCloser, error) { return newBGZFWriter(w), nil }},
	{[]string{".xz"}, func(w io.Writer, _ int) (io.WriteCloser, error) {
		// The library writes a byte at a time, and its header at once: too early for a pipe, if the job fails.
		buffer := bufio.NewWriterSize(w, gzipBlock)
		packer, err := xz.WriterConfig{DictCap: window}.NewWriter(buffer)
		return flushedAtClose{packer, buffer}, err
	}},
	{[]string{".bz2"}, func(w io.Writer, _ int) (io.WriteCloser, error) {
		return bzip2.NewWriter(w, &bzip2.WriterConfig{Level: bzip2Level})
	}},
	{[]string{".lz4", ".lz", ".lzma", ".br", ".z", ".zip", ".7z", ".rar", ".tar", ".tgz"}, nil},
}

// compressionOf returns the one that a name's ending asks for, or nil.
func compressionOf(name string) *compression {
	ending := strings.ToLower(filepath.Ext(name))
	if i := slices.IndexFunc(compressions, func(c compression) bool { return slices.Contains(c.endings, ending) }); i >= 0 {
		return &compressions[i]
	}
	return nil
}

// FormatEnding returns the ending of a name that comes before that of a compression,
// in lower case: ".fq" for "reads.FQ.gz".
func FormatEnding(name string) string {
	if compressionOf(name) != nil {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return strings.ToLower(filepath.Ext(name))
}

// newCompressor returns the writer that an output's name asks for, or nil.
func (s *Set) newCompressor(out *Output) (io.WriteCloser, error) {
	switch c := compressionOf(out.name); {
	case c == nil:
	case c.newWriter != nil:
		return c.newWriter(out.sink, max(s.Compressors, 1))
	case s.Warn != nil:
		s.Warn(fmt.Sprintf("-%s %s is plain text in spite of its name: to compress it, end the name in .gz, .zst, .bgz, .xz or .bz2", out.flag, out.name))
	}
	return nil, nil
}

type flushedAtClose struct {
	io.WriteCloser
	buffer *bufio.Writer
}

func (f flushedAtClose) Close() error { return cmp.Or(f.WriteCloser.Close(), f.buffer.Flush()) }
