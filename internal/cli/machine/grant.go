// Package machine finds what the process may use: the processors and memory that
// the hardware, its cgroups and Slurm grant, and the address space under ulimit.
package machine

import (
	"os"
	"runtime"
	"strconv"
	"strings"
)

// A grant is what the process may use.
type grant struct {
	cpus   int
	memory int64
}

// CPUs returns how many processors the process may use.
func CPUs() int {
	granted := machineGrant()
	granted.limitCPUs(currentSlurmJob(nil).cpus())
	return granted.cpus
}

// Memory returns how many bytes the process may use. It may have to ask Slurm's
// controller, and warns if that leaves a doubt.
func Memory(warn func(string)) int64 {
	granted := machineGrant()
	granted.limitMemory(currentSlurmJob(warn).memory())
	return granted.memory
}

// machineGrant returns what the hardware and the process's cgroups allow.
func machineGrant() grant {
	return grant{runtime.GOMAXPROCS(0), physicalMemory()}.withinCgroups(os.DirFS("/"))
}

// limitCPUs and limitMemory take 0 for no limit.
func (g *grant) limitCPUs(limit int64) {
	if limit > 0 {
		g.cpus = int(min(int64(g.cpus), limit))
	}
}

func (g *grant) limitMemory(limit int64) {
	if limit > 0 {
		g.memory = min(g.memory, limit)
	}
}

// positive returns 0 for all that is not a positive number, such as "max".
func positive(text string) int64 {
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return 0
	}
	return max(n, 0)
}
