package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/engine/kernel"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/netlist/write"
)

// actAsMain makes the test binary behave as faultline, for tests that need a real process.
const actAsMain = "FAULTLINE_TEST_MAIN"

func TestMain(m *testing.M) {
	if os.Getenv(actAsMain) != "" || os.Args[len(os.Args)-1] == "plugin" { // An audit starts its own binary.
		main()
	}
	os.Exit(m.Run())
}

func self(t *testing.T) string {
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv(actAsMain, "1")
	return path
}

func blifFile(t *testing.T, n *netlist.Netlist) string {
	var text strings.Builder
	if err := write.BLIF(&text, n); err != nil {
		t.Fatal(err)
	}
	return tempFile(t, n.Name()+".blif", text.String())
}

func TestKernelsAndThreadsGiveTheSameBytes(t *testing.T) {
	multiplier, wide := blifFile(t, gen.Multiplier(8)), blifFile(t, gen.Random(5, 80, 500, 12))
	for _, args := range [][]string{
		{"syndrome", multiplier}, {"syndrome", wide}, {"spectrum", multiplier, "--only", "p9"},
		{"dft", example("alu.v")}, {"atpg", wide},
	} {
		want := succeed(t, append(args, "--json", "--jobs", "1")...)
		for i, k := range kernel.Available() {
			t.Setenv(kernel.Variable, k.Name)
			if got := testenv.Run(t, ".", self(t), append(args, "--json", "--jobs", string(rune('2'+i)))...); got != want {
				t.Errorf("%s differs on the %s kernel", args[0], k.Name)
			}
		}
	}
}

func TestVersionNamesTheKernel(t *testing.T) {
	t.Setenv(kernel.Variable, "generic")
	wantWords(t, testenv.Run(t, ".", self(t), "version"), "kernel: generic")
	t.Setenv(kernel.Variable, "abacus")
	out, err := exec.CommandContext(t.Context(), self(t), "stats", example("alu.v")).CombinedOutput()
	if exit := new(exec.ExitError); !errors.As(err, &exit) || exit.ExitCode() != exitBadInput {
		t.Errorf("an unknown kernel gave %v", err)
	}
	wantWords(t, string(out), kernel.Variable, "generic")
}

func TestStandardInput(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), self(t), "stats", "-")
	cmd.Stdin = strings.NewReader(succeed(t, "convert", example("alu.v")))
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Error(err)
	}
	wantWords(t, string(out), "alu", "carry zero")
}

func TestInterruptEndsTheRunAndLeavesNoFile(t *testing.T) {
	text, err := os.ReadFile(blifFile(t, gen.Multiplier(32)))
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	cmd := exec.CommandContext(t.Context(), self(t), "syndrome", "-", "-o", filepath.Join(folder, "report.json"))
	stdin, _ := cmd.StdinPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	// The text is longer than a pipe holds, so the job has begun once it is written.
	_, err = io.Copy(stdin, bytes.NewReader(append(text, bytes.Repeat([]byte("# padding\n"), 1<<17)...)))
	if err := errors.Join(err, stdin.Close(), cmd.Process.Signal(os.Interrupt)); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait()
	if left, _ := os.ReadDir(folder); cmd.ProcessState.Success() || len(left) > 0 {
		t.Errorf("it ended with %v, and left %v", cmd.ProcessState, left)
	}
}

func TestExampleHostPrintsWhatSyndromeDoes(t *testing.T) {
	got := testenv.Run(t, testenv.Root(), testenv.Tool(t, "go"), "run", "./examples/host", self(t), example("alu.v"))
	if want := succeed(t, "syndrome", example("alu.v"), "--json"); got != want {
		t.Errorf("the host printed:\n%s", got)
	}
}
