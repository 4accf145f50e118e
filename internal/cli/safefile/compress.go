package safefile

import (
	"io"
	"path/filepath"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/klauspost/pgzip"
)

const (
	// Both are fixed, so that the compressed bytes do not depend on -threads or -memory.
	gzipBlock  = 256 << 10
	zstdWindow = 1 << 20

	// A gzip worker holds about 2 MB, and gets it from this much of the budget.
	budgetPerCompressor = 64 << 20
)

// CompressorsFor returns how many goroutines one output may compress on.
func CompressorsFor(threads int, memory int64) int {
	return int(min(int64(threads), memory/budgetPerCompressor))
}

// newCompressor returns the writer that the name's ending asks for, or nil.
func newCompressor(w io.Writer, name string, workers int) (io.WriteCloser, error) {
	switch filepath.Ext(name) {
	case ".gz":
		gz := pgzip.NewWriter(w)
		gz.ModTime = time.Unix(0, 0) // gzip's "none"; pgzip would wrap the zero Time into a date
		return gz, gz.SetConcurrency(gzipBlock, workers)
	case ".zst":
		return zstd.NewWriter(w, zstd.WithWindowSize(zstdWindow), zstd.WithEncoderConcurrency(2), zstd.WithZeroFrames(true))
	}
	return nil, nil
}
