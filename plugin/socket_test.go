//go:build unix

package plugin_test

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestAnyTemporaryFolderWillDo(t *testing.T) {
	base := t.TempDir()
	for name, exists := range map[string]bool{strings.Repeat("long", 30): true, "a|b": true, "gone": false} {
		folder := filepath.Join(base, name)
		if exists && os.Mkdir(folder, 0o777) != nil {
			t.Fatal("cannot make", folder)
		}
		t.Setenv("TMPDIR", folder)
		_, err := start(t).Version(t.Context())
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// watchSockets gives plugins a folder of their own, and returns a way to count what is in it.
func watchSockets(t *testing.T) func() int {
	t.Chdir(t.TempDir())
	t.Setenv("TMPDIR", ".") // A test's own folder may have too long a path.
	return func() int {
		entries, _ := os.ReadDir(".")
		return len(entries)
	}
}

func TestRunningPluginHasNoSocketToLeaveBehind(t *testing.T) {
	sockets := watchSockets(t)
	c := start(t)
	_, err := c.Version(t.Context())
	if err != nil || sockets() > 0 {
		t.Errorf("got %v and %d files", err, sockets())
	}
}

func TestPluginRemovesItsSocketHoweverItIsStopped(t *testing.T) {
	sockets := watchSockets(t)
	t.Setenv("FAULTLINE_PLUGIN", "faultline.v1")
	for _, stop := range []syscall.Signal{syscall.SIGTERM, syscall.SIGPIPE} {
		cmd := exec.CommandContext(t.Context(), os.Args[0], "plugin")
		handshake, _ := cmd.StdoutPipe()
		if stop == syscall.SIGPIPE { // As when the host dies while the plugin starts.
			_ = handshake.Close()
		}
		err := cmd.Start()
		if err != nil {
			t.Fatal(err)
		}
		if stop == syscall.SIGTERM {
			_, _ = bufio.NewReader(handshake).ReadString('\n')
			if sockets() != 1 {
				t.Error("the socket is elsewhere")
			}
			_ = cmd.Process.Signal(stop)
		}
		err = cmd.Wait()
		if err != nil || sockets() > 0 {
			t.Errorf("%v: got %v and %d files", stop, err, sockets())
		}
	}
}
