package plugin

import (
	"errors"
	"io/fs"
	"os"
)

// awaitDeath returns once the parent of this process is gone. Windows goes on naming a dead parent, but lets any process be waited for.
func awaitDeath(parent int) {
	process, err := os.FindProcess(parent)
	if errors.Is(err, fs.ErrPermission) {
		select {} // It is alive, and cannot be watched.
	}
	if err == nil {
		_, _ = process.Wait()
	}
}
