//go:build !windows

package plugin

import (
	"os"
	"time"
)

// awaitDeath returns once the parent of this process is gone, which gives it another.
func awaitDeath(parent int) {
	const period = 200 * time.Millisecond
	for os.Getppid() == parent {
		time.Sleep(period)
	}
}
