package machine

import (
	"fmt"
	"math"
	"os"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

func physicalMemory() int64 {
	var info unix.Sysinfo_t
	_ = unix.Sysinfo(&info) // fails only for a bad address
	return int64(info.Totalram) * int64(info.Unit)
}

// PeakMemory avoids getrusage, which counts the parent's memory before exec.
func PeakMemory() int64 { return statusBytes("VmHWM:") }

func statusBytes(key string) int64 {
	status, _ := os.ReadFile("/proc/self/status")
	return positive(valueAfter(string(status), key)) << 10
}

// mappingLimits returns those that are set.
func mappingLimits() []MappingLimit {
	var limits []MappingLimit
	if limit, set := softLimit(unix.RLIMIT_AS); set {
		limits = append(limits, MappingLimit{"-v", limit, statusBytes("VmSize:") - laterHeap()})
	}
	if limit, set := softLimit(unix.RLIMIT_DATA); set {
		limits = append(limits, MappingLimit{"-d", limit, statusBytes("VmData:")})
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
