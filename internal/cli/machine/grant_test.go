package machine

import (
	"testing"
	"testing/fstest"
)

var machine = grant{cpus: 64, memory: 512 << 30}

func TestCgroupLimitsMemory(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no cgroups": {nil, machine.memory},
		"version 2, limit on an ancestor": {map[string]string{
			"proc/self/cgroup":                        "0::/slurm/job/step\n",
			"sys/fs/cgroup/slurm/job/step/memory.max": "max\n",
			"sys/fs/cgroup/slurm/job/memory.max":      "4294967296\n",
		}, 4 << 30},
		"version 2, throttled": {map[string]string{
			"proc/self/cgroup":          "0::/\n",
			"sys/fs/cgroup/memory.high": "1073741824\n",
		}, 1 << 30},
		"version 1, in a container that sees the host's path": {map[string]string{
			"proc/self/cgroup":                           "5:cpu,cpuacct:/other\n4:memory:/docker/a:b\n0::/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "2147483648\n",
		}, 2 << 30},
		"version 1, a subgroup in a container": {map[string]string{
			"proc/self/cgroup": "4:memory:/docker/a b/job\n",
			"proc/self/mountinfo": "30 25 0:26 /docker/a /other rw - cgroup cgroup rw,memory\n" +
				"31 25 0:26 /docker/a\\040b /sys/fs/cgroup/memory rw master:9 - cgroup cgroup rw,memory\n",
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes": "1073741824\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":     "2147483648\n",
		}, 1 << 30},
		"version 1, limit on an ancestor that is not mounted": {map[string]string{
			"proc/self/cgroup":                 "4:memory:/\n",
			"sys/fs/cgroup/memory/memory.stat": "cache 0\nhierarchical_memory_limit 1073741824\n",
		}, 1 << 30},
		"version 2, mounted elsewhere": {map[string]string{
			"proc/self/cgroup":      "0::/pod/job\n",
			"proc/self/mountinfo":   "30 25 0:26 /pod /groups rw - cgroup2 none rw\n",
			"groups/job/memory.max": "1073741824\n",
		}, 1 << 30},
		"version 1, unlimited": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, machine.memory},
	} {
		if got := machine.withinCgroups(fileSystem(c.files)).memory; got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func fileSystem(files map[string]string) fstest.MapFS {
	root := fstest.MapFS{}
	for path, text := range files {
		root[path] = &fstest.MapFile{Data: []byte(text)}
	}
	return root
}

func TestCgroupLimitsCPUs(t *testing.T) {
	for quota, want := range map[string]int{"100000": 1, "50000": 1, "250000": 3, "max": machine.cpus, "-1": machine.cpus} {
		for _, files := range []map[string]string{
			{"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/cpu.max": quota + " 100000\n"},
			{
				"proc/self/cgroup":                        "3:cpu,cpuacct:/docker/a/job\n",
				"proc/self/mountinfo":                     "30 25 0:26 /docker/a /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpuacct,cpu\n",
				"sys/fs/cgroup/cpu/job/cpu.cfs_quota_us":  quota + "\n",
				"sys/fs/cgroup/cpu/job/cpu.cfs_period_us": "100000\n",
			},
		} {
			if got := machine.withinCgroups(fileSystem(files)).cpus; got != want {
				t.Errorf("%v: got %d, want %d", files, got, want)
			}
		}
	}
}

func TestSlurmJobHasItsOwnGrant(t *testing.T) {
	for _, c := range []struct {
		onNode, perTask, memPerNode, memPerCPU, scontrol string
		memPerGPU, gpus, gpuList                         string

		cpus, mebibytes int64
		warns           bool
	}{
		{},
		{perTask: "8", memPerNode: "16384", cpus: 8, mebibytes: 16384},
		{onNode: "4", memPerCPU: "1024", cpus: 4, mebibytes: 4096},
		{onNode: "16", perTask: "2", memPerCPU: "1024", cpus: 2, mebibytes: 2048},
		{perTask: "128", memPerNode: "0", cpus: 128}, // the whole node
		{memPerGPU: "8192", gpus: "2", mebibytes: 16384},
		{memPerGPU: "8192", gpuList: "0,2,3", mebibytes: 24576},
		{memPerGPU: "8192", mebibytes: 8192},

		// Submitted from another job.
		{memPerGPU: "1024", gpus: "1", memPerNode: "4096", scontrol: "MinMemoryNode=0 MemPerTres=gres/gpu:1024", mebibytes: 1024},
		{memPerGPU: "8192", gpus: "1", memPerNode: "4096", scontrol: "MinMemoryNode=4G", mebibytes: 4096},
		{onNode: "1", perTask: "16", memPerCPU: "1024", cpus: 1, mebibytes: 1024},
		{onNode: "2", memPerNode: "2048", memPerCPU: "50", scontrol: "MinMemoryNode=2G", cpus: 2, mebibytes: 2048},
		{onNode: "2", memPerNode: "2048", memPerCPU: "4096", scontrol: "MinMemoryNode=2G", cpus: 2, mebibytes: 2048},
		{onNode: "2", memPerNode: "8192", memPerCPU: "1024", scontrol: "MinMemoryCPU=1G", cpus: 2, mebibytes: 2048},
		{onNode: "2", memPerNode: "400", memPerCPU: "1024", scontrol: "MinMemoryCPU=1G", cpus: 2, mebibytes: 2048},
		{onNode: "4", memPerNode: "16384", memPerCPU: "100", cpus: 4, mebibytes: 16384, warns: true},
		{onNode: "4", memPerNode: "0", memPerCPU: "100", cpus: 4, warns: true},
	} {
		env := map[string]string{
			"SLURM_CPUS_ON_NODE": c.onNode, "SLURM_CPUS_PER_TASK": c.perTask, "SLURM_MEM_PER_NODE": c.memPerNode, "SLURM_MEM_PER_CPU": c.memPerCPU,
			"SLURM_MEM_PER_GPU": c.memPerGPU, "SLURM_GPUS_ON_NODE": c.gpus, "SLURM_JOB_GPUS": c.gpuList,
		}
		warned := false
		j := slurmJob{func(name string) string { return env[name] }, func() string { return c.scontrol }, func(string) { warned = true }}
		if cpus, memory := j.cpus(), j.memory(); cpus != c.cpus || memory != c.mebibytes<<20 || warned != c.warns {
			t.Errorf("%+v: got %d CPUs and %d MiB; warned: %v", c, cpus, memory>>20, warned)
		}
	}
}
