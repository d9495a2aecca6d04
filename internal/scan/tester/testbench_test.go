package tester_test

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

// simulate runs a testbench, and holds its status to the one verdict that it may print.
func simulate(t *testing.T, testbench, chip string, plusargs ...string) (log string, passed bool) {
	t.Helper()
	dir := t.TempDir()
	err := os.WriteFile(filepath.Join(dir, "all.v"), []byte(testbench+chip), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	warnings := testenv.Run(t, dir, testenv.Tool(t, "iverilog"), "-g2005", "-o", "sim", "all.v")
	if warnings != "" {
		t.Errorf("Icarus warns:\n%s", warnings)
	}
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "vvp"), append([]string{"sim"}, plusargs...)...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	log, passed = string(out), err == nil
	if strings.Contains(log, "PASS") != passed || strings.Contains(log, "FAIL") == passed {
		t.Fatalf("the status is %v after:\n%s", err, log)
	}
	return log, passed
}

func written[T any](t testing.TB, write func(io.Writer, T) error, what T) string {
	t.Helper()
	var text bytes.Buffer
	err := write(&text, what)
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestGoodChipsPass(t *testing.T) {
	for name, s := range shapes {
		t.Run(name, func(t *testing.T) {
			log, passed := simulate(t, written(t, tester.WriteTestbench, s.program()), s.verilog(""))
			if !passed {
				t.Error(log)
			}
		})
	}
}

func TestPortsOfEveryKind(t *testing.T) {
	in, out := tester.Signal{Name: "i", Dir: tester.In}, tester.Signal{Name: "o", Dir: tester.Out}
	for name, c := range map[string]struct {
		ports                []tester.Port
		signals              []tester.Signal
		shift, capture, chip string
		want                 string
	}{
		"none":       {chip: "module m; endmodule", want: "PASS"},
		"no outputs": {[]tester.Port{{"i", tester.In, 1}}, []tester.Signal{in}, "0", "1", "module m(input i); endmodule", "PASS"},
		"floating":   {[]tester.Port{{"o", tester.Out, 1}}, []tester.Signal{out}, "X", "L", "module m(output o); endmodule", "FAIL: pattern 0, output o: expected 0, got z\n"},
		"wildcard":   {[]tester.Port{{"*o", tester.Out, 1}}, []tester.Signal{out}, "X", "H", `module m(output \*o ); assign \*o = 1; endmodule`, "PASS"},
		"inout":      {[]tester.Port{{"p", tester.InOut, 2}}, []tester.Signal{in, out}, "0X", "1L", "module m(inout [1:0] p); assign p[1] = ~p[0]; endmodule", "PASS"},
	} {
		t.Run(name, func(t *testing.T) {
			p := &tester.Program{Design: "m", Ports: c.ports, Signals: c.signals, Shift: c.shift, Patterns: []tester.Pattern{{Capture: c.capture}}}
			log, _ := simulate(t, written(t, tester.WriteTestbench, p), c.chip)
			if !strings.HasPrefix(log, c.want) {
				t.Errorf("got %s, want %s", log, c.want)
			}
		})
	}
}

func TestWritersRefuseABrokenProgram(t *testing.T) {
	for name, damage := range map[string]func(*tester.Program){
		"short shift":      func(p *tester.Program) { p.Shift = p.Shift[1:] },
		"shared input":     func(p *tester.Program) { p.Chains[1].In = p.Chains[0].In },
		"no such clock":    func(p *tester.Program) { p.Chains[0].Clocks = []int{99} },
		"short load":       func(p *tester.Program) { p.Patterns[1].Load[0] = "0" },
		"driven in unload": func(p *tester.Program) { p.Patterns[1].Unload[1] = "01" },
		"expected input":   func(p *tester.Program) { p.Patterns[1].Capture = "H" + p.Patterns[1].Capture[1:] },
	} {
		p := shapes["plain"].program()
		damage(p)
		if tester.WriteTestbench(io.Discard, p) == nil || tester.WriteSTIL(io.Discard, p) == nil {
			t.Errorf("%s was written", name)
		}
	}
}
