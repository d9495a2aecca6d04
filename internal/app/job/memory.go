package job

import (
	"os"
	"strconv"
	"strings"
	"sync"

	"github.com/faultline-eda/faultline/internal/model/count"
)

// DefaultMemory returns half of the memory that was free at its first call, within the control
// group's limit if there is one. Where the system does not say, it returns 4 GiB.
var DefaultMemory = sync.OnceValue(func() int64 {
	free, ok := numberAfter("/proc/meminfo", "MemAvailable:")
	if !ok {
		return count.DefaultMemory
	}
	free *= 1024
	groups, _ := os.ReadFile("/proc/self/cgroup")
	_, own, _ := strings.Cut(string(groups), "0::")
	own, _, _ = strings.Cut(own, "\n")
	limits := []string{"/sys/fs/cgroup/memory/memory.limit_in_bytes"}
	for group := strings.TrimSuffix(own, "/"); ; group = group[:max(strings.LastIndexByte(group, '/'), 0)] {
		if limits = append(limits, "/sys/fs/cgroup"+group+"/memory.max"); group == "" {
			break
		}
	}
	for _, path := range limits {
		if limit, ok := numberAfter(path, ""); ok {
			free = min(free, limit)
		}
	}
	return max(free/2, 1)
})

func numberAfter(path, label string) (int64, bool) {
	text, _ := os.ReadFile(path)
	_, rest, found := strings.Cut(string(text), label)
	for word := range strings.FieldsSeq(rest) {
		number, err := strconv.ParseInt(word, 10, 64)
		return number, found && err == nil
	}
	return 0, false
}
