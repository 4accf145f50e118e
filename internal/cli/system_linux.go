package cli

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

func physicalMemory() int64 {
	var info unix.Sysinfo_t
	_ = unix.Sysinfo(&info) // fails only for a bad address
	return int64(info.Totalram) * int64(info.Unit)
}

// peakMemory avoids getrusage, which counts the parent's memory before exec.
func peakMemory() int64 { return statusBytes("VmHWM:") }

func statusBytes(key string) int64 {
	status, _ := os.ReadFile("/proc/self/status")
	return positive(valueAfter(string(status), key)) << 10
}

// mappingLimits returns those that are set.
func mappingLimits() []mappingLimit {
	var limits []mappingLimit
	if limit, set := softLimit(unix.RLIMIT_AS); set {
		limits = append(limits, mappingLimit{"-v", limit, statusBytes("VmSize:") - laterHeap()})
	}
	if limit, set := softLimit(unix.RLIMIT_DATA); set {
		limits = append(limits, mappingLimit{"-d", limit, statusBytes("VmData:")})
	}
	return limits
}

func softLimit(resource int) (limit int64, set bool) {
	var rlimit unix.Rlimit
	err := unix.Getrlimit(resource, &rlimit)
	return int64(rlimit.Cur), err == nil && rlimit.Cur < math.MaxInt64/4
}

// laterHeap returns the address space that the heap has beyond its first piece.
// It starts at a random place in that, so in some runs it has a second already,
// which is then no less the job's own.
func laterHeap() int64 {
	maps, _ := os.ReadFile("/proc/self/maps")
	inHeap := int64(uintptr(unsafe.Pointer(unsafe.SliceData(maps))))
	var heap int64
	for line := range strings.Lines(string(maps)) {
		var start, end int64
		if _, err := fmt.Sscanf(line, "%x-%x", &start, &end); err == nil && start > inHeap-2*heapPiece && end < inHeap+2*heapPiece {
			heap += end - start
		}
	}
	return max(heap-heapPiece, 0)
}

// startWriting asks the disk to write a part of a file, and does not wait. It is only a hint.
func startWriting(file *os.File, offset, size int64) {
	_ = unix.SyncFileRange(int(file.Fd()), offset, size, unix.SYNC_FILE_RANGE_WRITE)
}

// reserveSpace makes room for a file to grow to size, and leaves its contents as they are.
func reserveSpace(file *os.File, size int64) error {
	return unix.Fallocate(int(file.Fd()), unix.FALLOC_FL_KEEP_SIZE, 0, size)
}

// createUnnamed returns a file in dir that vanishes with the process unless it
// is linked. Some file systems, such as NFS, have none.
func createUnnamed(dir string, mode fs.FileMode) (*os.File, error) {
	file, err := os.OpenFile(dir, os.O_RDWR|unix.O_TMPFILE, mode)
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(descriptorPath(file)); err != nil { // it could never be linked
		_ = file.Close()
		return nil, err
	}
	return file, nil
}

func linkUnnamed(file *os.File, path string) error {
	return unix.Linkat(unix.AT_FDCWD, descriptorPath(file), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}

func descriptorPath(file *os.File) string {
	return "/proc/self/fd/" + strconv.Itoa(int(file.Fd()))
}
