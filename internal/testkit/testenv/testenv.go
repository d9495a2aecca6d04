// Package testenv finds what some tests need beyond Go: outside tools and the shared reference data.
// A test skips when one is missing, unless FAULTLINE_NO_SKIP is set, as it is in CI.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Root returns a path below the root of the repository.
func Root(elem ...string) string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(file), "..", "..", ".."}, elem...)...)
}

// Shared returns a path below the "shared" folder that stands beside the repository.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	return File(t, Root(append([]string{"..", "shared"}, elem...)...))
}

// File returns path if it exists.
func File(t testing.TB, path string) string {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		missing(t, path)
	}
	return path
}

// Tool returns the first of the named programs that is on the PATH.
func Tool(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	missing(t, names[0])
	return ""
}

// Released returns a program of the release, from the folder that .ci/promises fills and FAULTLINE_RELEASE names.
func Released(t testing.TB, program string) string {
	t.Helper()
	folder := os.Getenv("FAULTLINE_RELEASE")
	if folder == "" {
		missing(t, "FAULTLINE_RELEASE")
	}
	return Tool(t, filepath.Join(folder, program))
}

// Run runs a program in dir and returns all that it printed. A nonzero status fails the test.
func Run(t testing.TB, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, out)
	}
	return string(out)
}

// ABC runs a script of Berkeley ABC in dir and returns what it printed.
func ABC(t testing.TB, dir, script string) string {
	t.Helper()
	return Run(t, dir, Tool(t, "berkeley-abc", "abc", "yosys-abc"), "-q", script)
}

func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("FAULTLINE_NO_SKIP") != "" {
		t.Fatalf("%s is missing, and FAULTLINE_NO_SKIP is set", what)
	}
	t.Skipf("%s is missing", what)
}
