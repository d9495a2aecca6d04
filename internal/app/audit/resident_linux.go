package audit

import (
	"fmt"
	"os"
	"time"
)

const memoryPollPeriod = 10 * time.Millisecond

// residentBytes returns the memory that a process holds, or 0 if it is gone.
func residentBytes(pid int) int64 {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	var mapped, resident int64
	_, _ = fmt.Sscan(string(text), &mapped, &resident)
	return resident * int64(os.Getpagesize())
}
