package job

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/faultline-eda/faultline/internal/model/count"
)

// DefaultMemory returns half of the memory that was free at its first call, within the control
// groups' limits if there are any. Where the system does not say, it returns 4 GiB.
var DefaultMemory = sync.OnceValue(func() int64 { return defaultMemory(os.DirFS("/")) })

func defaultMemory(system fs.FS) int64 {
	free, ok := numberAfter(system, "/proc/meminfo", "MemAvailable:")
	if !ok {
		return count.DefaultMemory
	}
	free *= 1024
	for _, group := range memoryGroups(system) {
		for _, name := range []string{"memory.limit_in_bytes", "memory.max", "memory.high"} {
			limit, ok := numberAfter(system, path.Join(group, name), "")
			if ok {
				free = min(free, limit)
			}
		}
	}
	return max(free/2, 1)
}

// memoryGroups returns the folders of this process's control groups, of either version, and of all
// above them: Slurm limits a job, and runs its tasks two levels further down.
func memoryGroups(system fs.FS) (folders []string) {
	own := map[string]string{} // By type of file system.
	for line := range strings.Lines(systemText(system, "/proc/self/cgroup")) {
		switch fields := strings.SplitN(strings.TrimSpace(line), ":", 3); {
		case len(fields) < 3:
		case fields[1] == "":
			own["cgroup2"] = fields[2]
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			own["cgroup"] = fields[2]
		}
	}
	// The usual places serve where the mounts are hidden.
	mounts := "- - - / /sys/fs/cgroup - cgroup2\n- - - / /sys/fs/cgroup/memory - cgroup\n" + systemText(system, "/proc/self/mountinfo")
	for line := range strings.Lines(mounts) {
		fields := strings.Fields(line)
		dash := slices.Index(fields[min(5, len(fields)):], "-") + 5
		if dash < 5 || dash+1 == len(fields) || own[fields[dash+1]] == "" {
			continue
		}
		// A container's mount starts at its own group, and not at the root.
		root, point := fields[3], fields[4]
		for group := path.Join("/", strings.TrimPrefix(own[fields[dash+1]], root)); group != "/"; group = path.Dir(group) {
			folders = append(folders, path.Join(point, group))
		}
		folders = append(folders, point)
	}
	return folders
}

// systemText is empty for a file that cannot be read.
func systemText(system fs.FS, name string) string {
	text, _ := fs.ReadFile(system, strings.TrimPrefix(name, "/"))
	return string(text)
}

func numberAfter(system fs.FS, name, label string) (int64, bool) {
	_, rest, found := strings.Cut(systemText(system, name), label)
	for word := range strings.FieldsSeq(rest) {
		number, err := strconv.ParseInt(word, 10, 64)
		return number, found && err == nil
	}
	return 0, false
}
