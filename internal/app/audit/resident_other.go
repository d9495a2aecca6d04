//go:build !linux && !windows

package audit

import (
	"os/exec"
	"strconv"
	"strings"
	"time"
)

const memoryPollPeriod = 250 * time.Millisecond

// residentBytes returns the memory that a process holds, or 0 if it is gone. Without cgo, ps is the way to ask.
func residentBytes(pid int) int64 {
	text, _ := exec.Command("/bin/ps", "-o", "rss=", "-p", strconv.Itoa(pid)).Output()
	kilobytes, _ := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
	return kilobytes << 10
}
