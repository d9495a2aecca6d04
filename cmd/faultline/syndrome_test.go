package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/plugin/api"
)

func TestSyndromeOfThe74381(t *testing.T) {
	chip, out := example("ttl", "74381.blif"), filepath.Join(t.TempDir(), "report.json")
	r := resultOf[api.SyndromeResult](t, "syndrome", chip, "-o", out)
	if want := (api.SyndromeSummary{Faults: 474, Testable: 359, Untestable: 110, Redundant: 5}); r.Summary != want || len(r.Faults) != 474 {
		t.Errorf("got %+v, want %+v", r.Summary, want)
	}
	if saved, _ := os.ReadFile(out); string(saved) != succeed(t, "syndrome", chip, "--json") {
		t.Error("-o wrote something other than --json prints")
	}
	wantWords(t, succeed(t, "syndrome", chip, "--json"), `"schema": "faultline.syndrome/1"`,
		`{"name":"F0","support_size":6,"syndrome":"32","test_length":"64"}`, `{"fault":"nS0.0/0","net":"nS0","pin":0,"verdict":"untestable"`)
	wantWords(t, succeed(t, "syndrome", chip, "--json", "--all-inputs"), `"syndrome":"2048","test_length":"4096"`)
	wantWords(t, succeed(t, "syndrome", chip), "359 of 469", "74381.blif:7 ", "--all")
	wantWords(t, succeed(t, "syndrome", chip, "--all"), "F3.1/1")
	wantWords(t, succeed(t, "syndrome", chip, "--max-support", "8"), "Impractical", "atpg")
}

func TestExplain(t *testing.T) {
	r := resultOf[api.ExplainResult](t, "syndrome", example("ttl", "74147.blif"), "--explain", "i9/0")
	if o := r.Outputs[0]; r.Verdict != "testable" || *o.Syndrome != "171" || *o.FaultySyndrome != "342" || *o.Gained != "171" || len(*o.Pattern) != 9 {
		t.Errorf("got %+v", r)
	}
	wantWords(t, succeed(t, "syndrome", example("ttl", "74381.blif"), "--explain", "Cn/0"), "is untestable", "gained")
}

func TestFailUnderAndWaive(t *testing.T) {
	chip := example("ttl", "74381.blif") // 359 of 469 is 76.5458...%.
	succeed(t, "syndrome", chip, "--fail-under", "76.5458")
	fail(t, exitCheckFailed, []string{"syndrome", chip, "--fail-under", "76.5459%"}, "359 of 469")
	waivers := "\ufeff# known\r\ngone/1\r\n"
	for _, f := range resultOf[api.SyndromeResult](t, "syndrome", chip).Faults {
		if f.Verdict == "untestable" {
			waivers += "  " + f.Fault + "  # reviewed\r\n"
		}
	}
	o := faultline(t, "syndrome", chip, "--fail-under", "100", "--waive", tempFile(t, "waive.txt", waivers))
	if o.code != 0 {
		t.Errorf("exit %d", o.code)
	}
	wantWords(t, o.stdout+o.stderr, "waived      110", "waive.txt:2:1: warning")
	fail(t, exitBadInput, []string{"syndrome", chip, "--waive", tempFile(t, "waive.txt", "Cn/0\nCn\n")}, "waive.txt:2:1")
}

func TestTimeoutReportsWhatIsKnown(t *testing.T) {
	r := resultOf[api.SyndromeResult](t, "syndrome", blifFile(t, gen.Multiplier(24)), "--timeout", "1500ms")
	if s := r.Summary; r.Complete || s.Undecided == 0 || s.Faults != s.Testable+s.Untestable+s.Redundant+s.Undecided {
		t.Errorf("complete is %v, with %+v", r.Complete, s)
	}
}

func TestOnlyAndHold(t *testing.T) {
	alu := example("alu.v")
	for pattern, want := range map[string]string{
		"y[1]": "y[1]", "y": "y[0] y[1] y[2] y[3]", "y[*]": "y[0] y[1] y[2] y[3]", "[cz]*": "carry zero", "?ero": "zero",
	} {
		if got := strings.Join(resultOf[api.StatsResult](t, "stats", alu, "--only", pattern).Outputs, " "); got != want {
			t.Errorf("--only %s keeps %s", pattern, got)
		}
	}
	r := resultOf[api.SyndromeResult](t, "syndrome", alu, "--hold", "op=0b10", "--hold", "b[0]=1", "--only", "y[0]")
	if o := r.Outputs[0]; *o.Syndrome != "1" || o.TestLength != "2" || r.Held["op[1]"] != 1 || len(r.Held) != 3 {
		t.Errorf("a & 1 gives %+v with %v", o, r.Held)
	}
	wantWords(t, succeed(t, "syndrome", alu, "--hold", "op=2"), "op[0]=0, op[1]=1 held")
}

func TestNamesStayTextInAdvice(t *testing.T) {
	path := tempFile(t, "odd.blif", ".model m\n.inputs $(x)';\x07 b\n.outputs y\n.names $(x)';\x07 b y\n01 1\n10 1\n.end\n")
	if o := faultline(t, "syndrome", path); strings.Contains(o.stdout+o.stderr, "\x07") {
		t.Error("a control character reached the terminal")
	}
	path = tempFile(t, "odd.blif", ".model m\n.inputs $(x)'; b\n.outputs y\n.names $(x)'; b y\n01 1\n10 1\n.end\n")
	wantWords(t, succeed(t, "syndrome", path), `--explain='$(x)'\'';/0'`)
}
