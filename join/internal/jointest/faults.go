package jointest

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
)

// Starve gives jobs so little memory that a small input spills at every step.
func Starve() (restore func()) {
	before := pipeline.ShareLimit
	pipeline.ShareLimit = 24 << 10
	return func() { pipeline.ShareLimit = before }
}

var errInjected = errors.New("injected fault")

// faults fails one operation on temporary files, counted from 1, or flips a bit in what it reads.
type faults struct {
	victim     int64
	flip       bool
	operations atomic.Int64
	open       atomic.Int64
}

func (f *faults) strikes() bool { return f.operations.Add(1) == f.victim }

type faultyFile struct {
	shuffle.File
	*faults
}

func (f faultyFile) WriteAt(p []byte, offset int64) (int, error) {
	if f.strikes() {
		return 0, errInjected
	}
	return f.File.WriteAt(p, offset)
}

func (f faultyFile) ReadAt(p []byte, offset int64) (int, error) {
	if !f.strikes() {
		return f.File.ReadAt(p, offset)
	}
	if !f.flip {
		return 0, errInjected
	}
	n, err := f.File.ReadAt(p, offset)
	p[int(f.victim)*131%len(p)] ^= 4
	return n, err
}

func (f faultyFile) Close() error {
	f.open.Add(-1)
	if err := f.File.Close(); err != nil || !f.strikes() {
		return err
	}
	return errInjected
}

// FailEachFileOperation runs a starved job again and again, and fails its first
// operation on a temporary file, then its second, and so on. Every time it must
// end in an error that names the folder, and leave no file or goroutine behind.
func FailEachFileOperation(t *testing.T, job func(tempDir string) error) {
	defer Starve()()
	create, dir, goroutines := shuffle.CreateFile, t.TempDir(), runtime.NumGoroutine()
	defer func() { shuffle.CreateFile = create }()
	stride := int64(1)
	if testing.Short() {
		stride = 7
	}
	for victim := int64(1); ; victim += stride {
		f := &faults{victim: victim, flip: victim%2 == 0}
		shuffle.CreateFile = func(dir string) (shuffle.File, error) {
			if f.strikes() {
				return nil, errInjected
			}
			file, err := create(dir)
			f.open.Add(1)
			return faultyFile{file, f}, err
		}
		err := job(dir)
		if f.operations.Load() < victim {
			t.Logf("%d operations", f.operations.Load())
			if err != nil || victim < 20 {
				t.Fatalf("without a fault: %v", err)
			}
			return
		}
		if !strings.Contains(fmt.Sprint(err), dir) {
			t.Fatalf("operation %d failed, and the job said: %v", victim, err)
		}
		if names, err := os.ReadDir(dir); err != nil || len(names) > 0 || f.open.Load() != 0 {
			t.Fatalf("operation %d: %d files open, left %v, %v", victim, f.open.Load(), names, err)
		}
		for tries := 0; runtime.NumGoroutine() > goroutines; tries++ {
			time.Sleep(time.Millisecond)
			if tries > 10_000 {
				t.Fatalf("operation %d: a goroutine is left", victim)
			}
		}
	}
}
