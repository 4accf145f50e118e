package machine

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"slices"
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

// gpus returns those that the job has on this node, and at least 1.
func (j slurmJob) gpus() int64 {
	listed := int64(strings.Count(cmp.Or(j.getenv("SLURM_STEP_GPUS"), j.getenv("SLURM_JOB_GPUS")), ",")) + 1
	return cmp.Or(positive(j.getenv("SLURM_GPUS_ON_NODE")), listed)
}

// memory returns the job's bytes, or 0 for no limit. A job has its memory by the
// GPU, the node or the CPU, so where several are set only one is its own.
func (j slurmJob) memory() int64 {
	var variables, fields []string
	var grants []int64
	for _, way := range []struct {
		variable, field string // the field of scontrol, which shows one of the later two in any case
		times           int64
	}{
		{"SLURM_MEM_PER_GPU", "MemPerTres=gres", j.gpus()},
		{"SLURM_MEM_PER_NODE", "MinMemoryNode=", 1},
		{"SLURM_MEM_PER_CPU", "MinMemoryCPU=", max(j.cpus(), 1)},
	} {
		if value := j.getenv(way.variable); value != "" {
			variables, fields, grants = append(variables, way.variable), append(fields, way.field), append(grants, positive(value)*way.times<<20)
		}
	}
	switch {
	case len(grants) == 0:
		return 0
	case slices.Min(grants) == slices.Max(grants):
		return grants[0]
	}
	description := j.describe()
	for i, field := range fields {
		if strings.Contains(description, field) {
			return grants[i]
		}
	}
	// Jobs that submit others are mostly small ones.
	j.warn(strings.Join(variables, " and ") + " are set together, and scontrol did not say which is this job's: taking the larger; -memory overrides it")
	if slices.Min(grants) == 0 { // --mem=0 is the whole node
		return 0
	}
	return slices.Max(grants)
}
