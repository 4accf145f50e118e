package machine

import (
	"golang.org/x/sys/unix"
)

func physicalMemory() int64 {
	bytes, _ := unix.SysctlUint64("hw.memsize") // 0 gives the least budget
	return int64(bytes)
}

// PeakMemory returns the most that the process has held.
func PeakMemory() int64 {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // fails only for bad arguments
	return usage.Maxrss
}

// No scheduler limits the address space on macOS.
func mappingLimits() []MappingLimit { return nil }
