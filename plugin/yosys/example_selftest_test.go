package yosys_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

// The example needs no plugin. It is tested here, since this package runs on each Yosys.
func TestSelfTestExample(t *testing.T) {
	build(t)
	testenv.Tool(t, "iverilog")
	t.Setenv("PATH", filepath.Dir(built.binary)+string(os.PathListSeparator)+os.Getenv("PATH"))
	passThenFail := regexp.MustCompile(`(?m)^PASS\n.*stuck at 0\nFAIL: the signature is wrong`)
	for library, models := range map[string]string{"": "osu035_stdcells.v", "none": "chip/cells.v"} {
		t.Run(models, func(t *testing.T) {
			if library == "" {
				osu035(t, ".v")
			}
			dir := t.TempDir()
			log := testenv.Run(t, dir, testenv.Root("examples", "selftest", "run.sh"), "my files", library)
			wantWords(t, log, "(100%)", models+"\nPASS")
			if !passThenFail.MatchString(log) {
				t.Errorf("the broken chip does not fail in:\n%s", tail(log))
			}
			written, _ := os.ReadDir(dir)
			if len(written) != 1 || written[0].Name() != "my files" {
				t.Errorf("it wrote %v", written)
			}
		})
	}
}

func TestSelfTestExampleNamesAMissingTool(t *testing.T) {
	tools := t.TempDir()
	script(t, tools, "faultline", "exit 1")
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "bash"), testenv.Root("examples", "selftest", "run.sh"))
	cmd.Dir, cmd.Env = tools, []string{"PATH=" + tools}
	log, err := cmd.CombinedOutput()
	if err == nil {
		t.Error("it succeeded")
	}
	wantWords(t, string(log), "yosys is not on the PATH", "apt install yosys")
}
