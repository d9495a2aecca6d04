package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

// outcome is what one command line did.
type outcome struct {
	stdout, stderr string
	code           int
}

// faultline runs a command line in this process.
func faultline(t *testing.T, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	code := execute(t.Context(), args, &stdout, &stderr)
	return outcome{stdout.String(), stderr.String(), code}
}

// succeed runs a command line that must exit 0, and returns its standard output.
func succeed(t *testing.T, args ...string) string {
	t.Helper()
	o := faultline(t, args...)
	if o.code != 0 {
		t.Fatalf("faultline %q exited %d: %s", args, o.code, o.stderr)
	}
	return o.stdout
}

// fail runs a command line that must exit with code, and mention each of words on standard error.
func fail(t *testing.T, code int, args []string, words ...string) {
	t.Helper()
	o := faultline(t, args...)
	if o.code != code {
		t.Errorf("faultline %q exited %d, want %d: %s", args, o.code, code, o.stderr)
	}
	wantWords(t, o.stderr, words...)
}

func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is missing from:\n%s", word, text)
		}
	}
}

// resultOf runs a command line with --json, and decodes what it prints.
func resultOf[Result any](t *testing.T, args ...string) *Result {
	t.Helper()
	result := new(Result)
	if err := json.Unmarshal([]byte(succeed(t, append(args, "--json")...)), result); err != nil {
		t.Fatal(err)
	}
	return result
}

func example(elem ...string) string { return testenv.Root(append([]string{"examples"}, elem...)...) }

// tempFile writes a file in a new folder and returns its path.
func tempFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range newRoot().Commands() {
		wantWords(t, succeed(t, cmd.Name(), "--help"), "Examples:", "faultline")
	}
}

func TestBadUsage(t *testing.T) {
	adder := example("ttl", "7483.blif")
	for _, c := range []struct{ args, want string }{
		{"syndrom", "syndrome"},
		{"stats", "no netlist"},
		{"stats missing.blif", "missing.blif"},
		{"stats FILE --frobnicate", "--help"},
		{"stats FILE --memory lots", "such as"},
		{"stats FILE --jobs -1", "negative"},
		{"stats FILE --timeout 30", "unit"},
		{"stats FILE --only nothing", "its outputs are"},
		{"stats FILE --hold C0", "NAME=VALUE"},
		{"stats FILE --hold C0=2", "does not fit"},
		{"stats FILE --hold S1=0", "no input"},
		{"stats FILE --hold C0=0 --hold C0=1", "both 0 and 1"},
		{"syndrome FILE --fail-under 101", "0 to 100"},
		{"syndrome FILE --explain C0", "net/0"},
		{"syndrome FILE --explain C0.0/1", "no pin 0"},
		{"syndrome FILE --explain and(A1,B1)", "bridge"},
		{"convert FILE -o x.doc", "--to"},
		{"convert FILE -o FILE", "replace an input"},
		{"plugin", "host"},
	} {
		args := strings.Fields(c.args)
		for i := range args {
			args[i] = strings.ReplaceAll(args[i], "FILE", adder)
		}
		fail(t, exitBadInput, args, c.want)
	}
}

func TestErrorShowsTheLineAndACaret(t *testing.T) {
	path := tempFile(t, "bad.blif", ".model m\n.inputs a\n.outputs y\n.names\ta y\n\tx\x1b 1\n.end\n")
	o := faultline(t, "stats", path)
	if o.code != exitBadInput || o.stdout != "" || strings.Contains(o.stderr, "\x1b") {
		t.Errorf("got %+v", o)
	}
	wantWords(t, o.stderr, path+":5:")
}
