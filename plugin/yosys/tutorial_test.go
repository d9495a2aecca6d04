package yosys_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

// The tutorial's sh blocks run as one script, and each text block must be in the output of the one before it.
func TestTutorialRuns(t *testing.T) {
	const separator = "-- next block --"
	build(t)
	osu035(t, ".v")
	testenv.Tool(t, "iverilog")
	t.Setenv("PATH", filepath.Dir(built.binary)+string(os.PathListSeparator)+os.Getenv("PATH"))
	page, err := os.ReadFile(testenv.Root("docs", "tutorial.md"))
	if err != nil {
		t.Fatal(err)
	}
	var commands, shown []string
	for _, block := range regexp.MustCompile("(?ms)^```(sh|text)\n(.*?)^```").FindAllStringSubmatch(string(page), -1) {
		if block[1] == "sh" {
			commands, shown = append(commands, block[2]), append(shown, "")
		} else {
			shown[len(shown)-1] = block[2]
		}
	}
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(testenv.Root("examples"))); err != nil {
		t.Fatal(err)
	}
	log := testenv.Run(t, dir, "bash", "-ec", strings.Join(commands, "echo '"+separator+"'\n"))
	printed := strings.Split(log, separator)
	if len(printed) != len(shown) || len(shown) < 5 {
		t.Fatalf("%d blocks printed:\n%s", len(shown), tail(log))
	}
	for i, want := range shown {
		if !strings.Contains(printed[i], want) {
			t.Errorf("%sprints:\n%s", commands[i], printed[i])
		}
	}
}
