// Package shuffle keeps and sorts data under a byte budget. It knows no biology.
//
// Holding everything in memory fails on large inputs, and a separate path for
// them would be the one that is never tested. So there is one container, the
// Tape: its first bytes are in memory and the rest in a file. A Sorter writes
// its runs to a tape, and a sort in memory is one whose tape never filled.
package shuffle

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

// A File is what a tape spills to. It vanishes when closed.
type File interface {
	io.WriterAt
	io.ReaderAt
	io.Closer
}

// CreateFile opens a nameless file in dir. Tests replace it to inject faults.
var CreateFile = createNameless

// FreeBytes returns how many more bytes a folder takes, if its file system tells. Tests replace it.
var FreeBytes = func(dir string) (free int64, known bool) {
	var system unix.Statfs_t
	err := unix.Statfs(dir, &system)
	return int64(system.Bavail) * int64(system.Bsize), err == nil && system.Blocks > 0 //nolint:unconvert // its type differs among systems
}

// createAndUnlink is for systems and file systems without O_TMPFILE.
func createAndUnlink(dir string) (File, error) {
	f, err := os.CreateTemp(dir, "seqjoin-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(f.Name()); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// Limits say how much of a space's tapes may be in memory, in bytes.
type Limits struct {
	Memory, Addresses *offheap.Fund // for what they have written, and for what they might
	MostPerTape       int
	Spare             int // what a stream leaves of the memory
}

// A Space is the folder that a job spills to, and the owner of its tapes.
type Space struct {
	Limits
	dir     string
	spilled atomic.Int64

	mu       work.Mutex
	tapes    map[*Tape]struct{}
	lastID   int64
	closeErr error
}

// NewSpace returns a space in dir. No file is made until a tape overflows.
func NewSpace(dir string, limits Limits) *Space {
	return &Space{Limits: limits, dir: dir, tapes: map[*Tape]struct{}{}}
}

// Spilled returns the bytes written to disk so far.
func (s *Space) Spilled() int64 { return s.spilled.Load() }

// Free is FreeBytes for the space's folder.
func (s *Space) Free() (free int64, known bool) { return FreeBytes(s.dir) }

// Tapes returns those that are open, the oldest first.
func (s *Space) Tapes() []*Tape {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.SortedFunc(maps.Keys(s.tapes), func(a, b *Tape) int { return cmp.Compare(a.id, b.id) })
}

// Close closes the tapes that are still open, and returns the first error that
// closing any tape of the space has met.
func (s *Space) Close() error {
	for _, t := range s.Tapes() {
		t.Close()
	}
	return s.closeErr
}

// fault says where a file operation failed, and which setting moves it.
func (s *Space) fault(verb string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot %s temporary data in %s (-tmp chooses another folder): %w", verb, s.dir, err)
}
