// Package browser tests faultline's HTML pages in Chromium. It is a module of its own so that the product does not
// depend on chromedp, and so it knows faultline only as a binary.
package browser

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// root is the repository, from this folder.
const root = "../../.."

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// missing skips the test, unless FAULTLINE_NO_SKIP is set, as it is in CI.
func missing(t *testing.T, what string) {
	t.Helper()
	if os.Getenv("FAULTLINE_NO_SKIP") != "" {
		t.Fatalf("%s is missing, and FAULTLINE_NO_SKIP is set", what)
	}
	t.Skipf("%s is missing", what)
}

// build compiles faultline, and returns a function that runs it in dir and wants an exit code.
func build(t *testing.T, dir string) func(code int, args ...string) {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "faultline")
	out, err := exec.CommandContext(t.Context(), "go", "build", "-C", root, "-o", binary, "./cmd/faultline").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return func(code int, args ...string) {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), binary, args...)
		cmd.Dir = dir
		out, err := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != code {
			t.Fatalf("faultline %q: %v, want exit %d\n%s", args, err, code, out)
		}
	}
}

func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is missing from:\n%s", word, text)
		}
	}
}
