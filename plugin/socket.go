package plugin

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	goplugin "github.com/hashicorp/go-plugin"
)

// maxSocketFolder leaves room for go-plugin's name in a socket's path, of which macOS takes 103 bytes and Linux 107.
const maxSocketFolder = 103 - len("/plugin4294967295")

// socketFolder returns the first temporary folder that can hold the plugin's socket. Windows needs none.
func socketFolder() (string, error) {
	if runtime.GOOS == "windows" {
		return "", nil
	}
	for _, folder := range []string{os.Getenv(goplugin.EnvUnixSocketDir), os.TempDir(), os.Getenv("XDG_RUNTIME_DIR"), "/tmp", "/var/tmp"} {
		// The handshake is one line, with bars between its fields.
		if folder != "" && len(folder) <= maxSocketFolder && !strings.ContainsAny(folder, "|\n") && isWritable(folder) {
			return folder, nil
		}
	}
	return "", fmt.Errorf("no temporary folder can hold a socket: set TMPDIR to a writable one whose path has at most %d bytes", maxSocketFolder)
}

func isWritable(folder string) bool {
	file, err := os.CreateTemp(folder, "plugin")
	if err != nil {
		return false
	}
	_ = file.Close()
	return os.Remove(file.Name()) == nil
}
