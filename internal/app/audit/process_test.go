//go:build unix

package audit

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/faultline-eda/faultline/internal/app/page"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/plugin"
	"github.com/faultline-eda/faultline/plugin/api"
)

// mishapVariable names a file that says what goes wrong. The first plugin takes the file away.
const mishapVariable = "FAULTLINE_TEST_MISHAP"

// The test binary also plays the plugin.
func TestMain(m *testing.M) {
	if os.Args[len(os.Args)-1] != "plugin" {
		os.Exit(m.Run())
	}
	if mishap, _ := os.ReadFile(os.Getenv(mishapVariable)); os.Remove(os.Getenv(mishapVariable)) == nil {
		go suffer(string(mishap))
	}
	if plugin.Serve() != nil {
		os.Exit(1)
	}
}

// waitFor returns once some goroutine runs a function with this in its name.
func waitFor(function string) {
	stacks := make([]byte, 1<<18)
	for !bytes.Contains(stacks[:runtime.Stack(stacks, true)], []byte(function)) {
		time.Sleep(5 * time.Millisecond)
	}
}

func suffer(mishap string) {
	waitFor("job.Syndrome")
	switch mishap {
	case "crash":
		panic("a mishap")
	case "freeze":
		_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP)
	case "swell":
		waitFor("internal/engine/sat.")
		time.Sleep(300 * time.Millisecond) // For its progress to reach the host.
		ballast := bytes.Repeat([]byte{1}, 200<<20)
		time.Sleep(time.Hour)
		runtime.KeepAlive(ballast)
	}
}

// withMishap audits a hard design, whose process goes wrong, and then an easy one.
func withMishap(t *testing.T, mishap string, limits api.Limits) (hard Row, stored int) {
	t.Helper()
	t.Chdir(t.TempDir())
	var multiplier strings.Builder
	if err := write.BLIF(&multiplier, gen.Multiplier(24)); err != nil {
		t.Fatal(err)
	}
	putFiles(t, map[string]string{"a.blif": multiplier.String(), "b.bench": "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n", "mishap": mishap})
	t.Setenv(mishapVariable, "mishap")
	binary, _ := os.Executable()
	limits.Jobs = 1
	r, err := Run(t.Context(), Options{Paths: []string{"."}, Out: "out", Plugin: binary, Request: api.SyndromeRequest{Limits: limits, MaxSupport: 32}})
	if err != nil {
		t.Fatal(err)
	}
	if easy := r.Designs[1]; easy.Status == page.Failed || !r.Designs[0].sound() {
		t.Errorf("got %+v", r.Designs)
	}
	records, _ := filepath.Glob("out/store/*.json")
	return r.Designs[0], len(records)
}

func TestCrashCostsOneRowAndIsNotStored(t *testing.T) {
	d, stored := withMishap(t, "crash", api.Limits{})
	if d.Status != page.Failed || !strings.Contains(d.Error, "panic: a mishap") || stored != 1 {
		t.Errorf("got %s: %s, with %d stored", d.Status, d.Error, stored)
	}
}

func TestHostStopsAJobThatOverrunsItsTime(t *testing.T) {
	defer func(usual time.Duration) { leastGrace = usual }(leastGrace)
	leastGrace = 0
	d, stored := withMishap(t, "freeze", api.Limits{Timeout: time.Second})
	if d.Status != page.Limit || !strings.Contains(d.Error, "after the time limit of 1s") || stored != 2 {
		t.Errorf("got %s: %s, with %d stored", d.Status, d.Error, stored)
	}
}

func TestHostStopsAJobThatOverrunsItsMemory(t *testing.T) {
	d, stored := withMishap(t, "swell", api.Limits{Memory: 64 << 20})
	t.Logf("%+v", d.Summary)
	if d.Status != page.Limit || !strings.Contains(d.Error, "memory limit of 64 MiB") || d.Summary.Undecided == 0 || stored != 2 {
		t.Errorf("got %s: %s and %+v, with %d stored", d.Status, d.Error, d.Summary, stored)
	}
}

func TestOddFilesAreRows(t *testing.T) {
	t.Chdir(t.TempDir())
	if syscall.Mkfifo("pipe.v", 0o666) != nil || os.Symlink("gone", "broken.v") != nil || os.Symlink(".", "circle") != nil {
		t.Fatal("cannot make the files")
	}
	want := Totals{Designs: 2, Error: 2}
	if os.WriteFile("\xff.bench", []byte("INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n"), 0o666) == nil { // Not every file system takes that name.
		want.Designs, want.OK = 3, 1
	}
	binary, _ := os.Executable()
	r, err := Run(t.Context(), Options{Paths: []string{"."}, Plugin: binary, Request: api.SyndromeRequest{MaxSupport: 32}})
	if err != nil || r.Totals != want {
		t.Errorf("got %+v and %v", r, err)
	}
}
