package cli

import (
	"errors"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

func physicalMemory() int64 {
	bytes, _ := unix.SysctlUint64("hw.memsize") // 0 gives the least budget
	return int64(bytes)
}

func peakMemory() int64 {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // fails only for bad arguments
	return usage.Maxrss
}

// No scheduler limits the address space on macOS.
func mappingLimits() []mappingLimit { return nil }

func startWriting(*os.File, int64, int64) {}

func reserveSpace(*os.File, int64) error { return errors.ErrUnsupported }

// macOS has no files without a name, so every draft takes a temporary one.
func createUnnamed(string, fs.FileMode) (*os.File, error) { return nil, errors.ErrUnsupported }

func linkUnnamed(*os.File, string) error { return errors.ErrUnsupported }
