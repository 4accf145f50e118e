package machine

import (
	"io/fs"
	"path"
	"slices"
	"strings"
)

// withinCgroups applies the limits of the process's cgroups, and of all their
// ancestors that it can see. Go follows a CPU quota too, but not below two.
func (g grant) withinCgroups(root fs.FS) grant {
	read := func(dir, name string) string {
		text, _ := fs.ReadFile(root, path.Join(dir, name)) // absent where there is no such limit
		return string(text)
	}
	mounts := read("proc/self", "mountinfo")
	for line := range strings.Lines(read("proc/self", "cgroup")) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		for _, dir := range cgroupFolders(mounts, controllers, group) {
			// Version 2.
			g.limitMemory(positive(read(dir, "memory.max")))
			g.limitMemory(positive(read(dir, "memory.high")))
			quota, period, _ := strings.Cut(read(dir, "cpu.max"), " ")
			g.limitCPUs(cpusOfQuota(quota, period))
			// Version 1, which also tells the limit of the ancestors that a container cannot see.
			g.limitMemory(positive(read(dir, "memory.limit_in_bytes")))
			g.limitMemory(positive(valueAfter(read(dir, "memory.stat"), "hierarchical_memory_limit")))
			g.limitCPUs(cpusOfQuota(read(dir, "cpu.cfs_quota_us"), read(dir, "cpu.cfs_period_us")))
		}
	}
	return g
}

// cpusOfQuota rounds up, and returns 0 for no quota.
func cpusOfQuota(quota, period string) int64 {
	if positive(period) == 0 {
		return 0
	}
	return (positive(quota) + positive(period) - 1) / positive(period)
}

// valueAfter returns the word that follows key in text.
func valueAfter(text, key string) string {
	words := strings.Fields(text)
	if at := slices.Index(words, key); at >= 0 && at+1 < len(words) {
		return words[at+1]
	}
	return ""
}

var mountUnescaper = strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`)

// cgroupFolders returns the folders of a group and of its ancestors, without the
// leading slash. Version 2 has no controllers. A container mounts only its own
// part of the hierarchy, while the group is named from the top.
func cgroupFolders(mountinfo, controllers, group string) []string {
	controller, _, _ := strings.Cut(controllers, ",")
	for line := range strings.Lines(mountinfo) {
		// ID PARENT DEVICE ROOT MOUNTPOINT ... - TYPE SOURCE OPTIONS
		left, right, _ := strings.Cut(line, " - ")
		place, kind := strings.Fields(left), strings.Fields(right)
		if len(place) < 5 || len(kind) < 3 {
			continue
		}
		version1 := kind[0] == "cgroup" && slices.Contains(strings.Split(kind[2], ","), controller)
		version2 := kind[0] == "cgroup2" && controller == ""
		mounted := strings.TrimSuffix(mountUnescaper.Replace(place[3]), "/")
		if below, within := strings.CutPrefix(group+"/", mounted+"/"); within && (version1 || version2) {
			return foldersUpTo(mountUnescaper.Replace(place[4]), below)
		}
	}
	return foldersUpTo(path.Join("/sys/fs/cgroup", controllers), group) // where systems put them
}

func foldersUpTo(mountPoint, group string) []string {
	var folders []string
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		folders = append(folders, strings.TrimPrefix(path.Join(mountPoint, group), "/"))
		if group == "/" {
			return folders
		}
	}
}
