package machine

import (
	"errors"
	"fmt"
	"sort"
	"strings"
	"syscall"

	"seqjoin/internal/output"
	"seqjoin/join/job"
)

// Grid Engine and PBS limit a job's address space, not its resident memory. A job
// maps more than it touches, and Go's runtime cannot survive being refused. So the
// budget is lowered beforehand to one whose mappings all fit.
const (
	heapPiece    = 64 << 20 // Go's heap takes its address space in these
	runtimeSlack = 16 << 20 // the collector's own tables
)

// addressSpace returns what a job may map: half as much again as its budget for
// its buffers, and half of its budget for the heap.
func addressSpace(budget int64) int64 {
	return budget + budget/2 + (budget/2+heapPiece-1)/heapPiece*heapPiece + runtimeSlack
}

// A MappingLimit is a ulimit on what the process may map.
type MappingLimit struct {
	flag        string // of ulimit
	limit, used int64
}

// TightestMappingLimit returns the limit that leaves the least room, or nil.
func TightestMappingLimit() *MappingLimit {
	var tightest *MappingLimit
	for _, l := range mappingLimits() {
		if tightest == nil || l.budget() < tightest.budget() {
			tightest = &l
		}
	}
	return tightest
}

// budget returns the largest that fits, in whole MiB.
func (l *MappingLimit) budget() int64 {
	tooLarge := sort.Search(int(l.limit>>20), func(mebibytes int) bool { return addressSpace(int64(mebibytes)<<20) > l.limit-l.used })
	return int64(tooLarge-1) << 20
}

func (l *MappingLimit) String() string { return fmt.Sprintf("ulimit %s %d", l.flag, l.limit>>10) }

// Mend says what a budget needs, in ulimit's own unit.
func (l *MappingLimit) Mend(budget int64) string {
	const mayReserve = 512 << 20                           // the runtime does, once the limit lets it
	needed := l.used + addressSpace(budget) + runtimeSlack // what is used varies a little
	if l.flag == "-v" && l.used < 2*mayReserve {
		needed += mayReserve
	}
	return fmt.Sprintf("raise it to %d (%s) or more", needed>>10, output.Bytes(needed))
}

// Fit returns the budget that can be had of the one that is wanted.
func (l *MappingLimit) Fit(wanted int64) (int64, error) {
	if l.budget() < job.MinMemory {
		return 0, fmt.Errorf("%v leaves too little address space for the least -memory, %s: %s",
			l, output.Bytes(job.MinMemory), l.Mend(job.MinMemory))
	}
	return min(wanted, l.budget()), nil
}

// Explain names the limit in an error for which more -memory alone would be no mend.
func (l *MappingLimit) Explain(err error) error {
	if err == nil || !errors.Is(err, syscall.ENOMEM) && !strings.Contains(err.Error(), "-memory") {
		return err
	}
	return fmt.Errorf("%w; %v allows a budget of only %s, so raise that too, by twice what is missing", err, l, output.Bytes(l.budget()))
}
