package cli

import (
	"cmp"
	"fmt"
	"os"

	"seqjoin/editdist"
	"seqjoin/internal/cli/machine"
	"seqjoin/internal/output"
	"seqjoin/join/job"
)

const kernelVariable = "SEQJOIN_KERNEL"

func (f *jobFlags) resourceGroup() optionGroup {
	s := &f.settings
	return optionGroup{"Resources", []*option{
		intOption(&s.Threads, "threads", 1, "workers").withAlias("j").withDefault("the CPUs granted to the process"),
		valueOption(&s.Memory, "memory", "SIZE", "budget for the whole process, such as 512M or 8G; at least 128M", parseMemory).
			withDefault("half of what the machine, cgroup or Slurm job grants"),
		valueOption(&s.TempDir, "tmp", folderArgument, "where to spill what does not fit in memory", parsePath).
			withDefault("$TMPDIR"),
	}}
}

// settleResources fills in the defaults of this machine, and the budget that the job can really have.
func (x *execution) settleResources(s *job.Settings) (err error) {
	if s.Kernel, err = editdist.SelectKernel(os.Getenv(kernelVariable)); err != nil {
		return usageError(kernelVariable + ": " + err.Error())
	}
	s.TempDir = cmp.Or(s.TempDir, os.TempDir())

	s.Threads = cmp.Or(s.Threads, machine.CPUs())
	asked := s.Memory
	if asked == 0 {
		s.Memory = max(machine.Memory(s.Warn)/2, job.MinMemory)
	}

	if x.limit = machine.TightestMappingLimit(); x.limit == nil {
		return nil
	}
	wanted := s.Memory
	if s.Memory, err = x.limit.Fit(wanted); err != nil || s.Memory == wanted {
		return err
	}
	x.figures.BudgetLimit = x.limit.String()
	if asked > 0 {
		s.Warn(fmt.Sprintf("%v lowers -memory from %s to %s: to use all of it, %s",
			x.limit, output.Bytes(asked), output.Bytes(s.Memory), x.limit.Mend(asked)))
	}
	return nil
}
