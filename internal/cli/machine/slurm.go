package machine

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"time"
)

// A slurmJob is read from the environment, since not every site enforces its
// allocations with cgroups. A job that was submitted from another also has
// those of the other's variables that it did not set itself.
type slurmJob struct {
	getenv   func(string) string
	describe func() string // as scontrol does, or ""
	warn     func(string)
}

func currentSlurmJob(warn func(string)) slurmJob {
	return slurmJob{getenv: os.Getenv, warn: warn, describe: func() string {
		const busyController = 10 * time.Second
		id := os.Getenv("SLURM_JOB_ID")
		if positive(id) == 0 {
			return ""
		}
		ctx, cancel := context.WithTimeout(context.Background(), busyController)
		defer cancel()
		scontrol := exec.CommandContext(ctx, "scontrol", "show", "job", id)
		scontrol.WaitDelay = time.Second
		text, _ := scontrol.Output()
		return string(text)
	}}
}

// cpus returns those of the task, or 0 outside a job.
func (j slurmJob) cpus() int64 {
	onNode, perTask := positive(j.getenv("SLURM_CPUS_ON_NODE")), positive(j.getenv("SLURM_CPUS_PER_TASK"))
	if onNode == 0 || perTask == 0 {
		return max(onNode, perTask)
	}
	return min(onNode, perTask)
}

// memory returns the job's bytes, or 0 for no limit. A job has its memory by
// the node or by the CPU, so where both are set one is inherited.
func (j slurmJob) memory() int64 {
	perNode, perCPU := j.getenv("SLURM_MEM_PER_NODE"), j.getenv("SLURM_MEM_PER_CPU")
	byNode, byCPU := positive(perNode)<<20, positive(perCPU)*max(j.cpus(), 1)<<20
	if perNode == "" || perCPU == "" || byNode == byCPU {
		return max(byNode, byCPU)
	}
	switch description := j.describe(); {
	case strings.Contains(description, "MinMemoryNode="):
		return byNode
	case strings.Contains(description, "MinMemoryCPU="):
		return byCPU
	}
	// Jobs that submit others are mostly small ones.
	j.warn("SLURM_MEM_PER_NODE and SLURM_MEM_PER_CPU are both set, and scontrol did not say which is this job's: taking the larger; -memory overrides it")
	if byNode == 0 { // --mem=0 is the whole node
		return 0
	}
	return max(byNode, byCPU)
}
