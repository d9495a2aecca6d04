package main

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestNestedAndBuiltInCommandsHaveExamples(t *testing.T) {
	root := newRoot()
	addCobraCommands(root)
	for pending := []*cobra.Command{root}; len(pending) > 0; pending = append(pending[1:], pending[0].Commands()...) {
		if cmd := pending[0]; !cmd.Hidden {
			_, example, _ := strings.Cut(succeed(t, append(strings.Fields(cmd.CommandPath())[1:], "--help")...), "Examples:\n")
			if first, _, _ := strings.Cut(example, "\n\n"); !strings.Contains(first, "faultline") {
				t.Errorf("%s has no example", cmd.CommandPath())
			}
		}
	}
}

func TestCompletion(t *testing.T) {
	for _, shell := range []string{"bash", "zsh", "fish"} {
		wantWords(t, succeed(t, "completion", shell), "faultline", "__complete")
	}
	if offered := succeed(t, "__complete", "plugin", "y"); !strings.HasPrefix(offered, "yosys\t") || strings.Contains(offered, "yosys-job") {
		t.Errorf("plugin y completes to %q", offered)
	}
}

func TestYosysUsage(t *testing.T) {
	fail(t, exitBadInput, []string{"plugin", "yosys", "-o", "faultline"}, ".so")
	fail(t, exitBadInput, []string{"plugin", "yosys-job", "0", t.TempDir(), "dft"}, "another version", "faultline plugin yosys")
}
