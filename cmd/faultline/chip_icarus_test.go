package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

// These tests run chip/chip.v from its own ports, on the library's own models.

const busOfTwo = `module top(input a, b, c, s, output y);
  wire bus, sn;
  INVX1 other (.A(s), .Y(sn));
  TBUFX1 left (.A(a), .EN(s), .Y(bus));
  TBUFX1 right (.A(b), .EN(sn), .Y(bus));
  XOR2X1 out (.A(bus), .B(c), .Y(y));
endmodule
`

// simulateChip returns what a bench prints, whether or not it fails.
func simulateChip(t *testing.T, chip, bench string) string {
	t.Helper()
	dir := t.TempDir()
	putFile(t, dir, "all.v", "`timescale 1ns/10ps\n"+bench+chip)
	testenv.Run(t, dir, testenv.Tool(t, "iverilog"), "-s", "bench", "-o", "bench.vvp", "all.v", osu035(t, ".v"))
	out, _ := exec.CommandContext(t.Context(), testenv.Tool(t, "vvp"), filepath.Join(dir, "bench.vvp")).CombinedOutput()
	return string(out)
}

// withStuckPins returns copies of a chip, in each of which one input pin of a cell is stuck.
func withStuckPins(chip string) (faulty map[string]string) {
	faulty = map[string]string{}
	for i, at := range regexp.MustCompile(`\.[ABS]\(([^)]*)\)`).FindAllStringSubmatchIndex(chip, -1) {
		line := chip[strings.LastIndexByte(chip[:at[0]], '\n')+1 : at[1]]
		faulty[fmt.Sprint(line, " at ", i%2)] = fmt.Sprint(chip[:at[2]], "1'b", i%2, chip[at[3]:])
	}
	return faulty
}

func TestVectorsOfDFTTestTheChip(t *testing.T) {
	for _, text := range []string{twoSlices, busOfTwo} {
		r := editChip(t, "dft", tempFile(t, "top.v", text), "--scheme", "kalay", "--liberty", osu035(t, ".lib"))
		bench := strings.NewReplacer("module top_network_tb", "module bench", "top_network dut", "top dut").Replace(textOf(t, r.dir, "testbench.v"))
		chip := textOf(t, r.chip)
		wantWords(t, simulateChip(t, chip, bench), "PASS")
		for pin, faulty := range withStuckPins(chip) {
			if !strings.Contains(simulateChip(t, faulty, bench), "FAIL") {
				t.Errorf("the vectors miss %s", pin)
			}
		}
	}
}

// countingBench prints how many of all patterns give a 1 at each output.
func countingBench(inputs []string, outputs []api.SyndromeOutput) string {
	var pins []string
	var declare, count, show string
	for i, name := range inputs {
		pins = append(pins, fmt.Sprintf(".%s(pattern[%d])", name, i))
	}
	for i, o := range outputs {
		pins = append(pins, fmt.Sprintf(".%s(out%d)", o.Name, i))
		declare += fmt.Sprintf("wire out%d; integer ones%[1]d = 0;\n", i)
		count += fmt.Sprintf("ones%d = ones%[1]d + out%[1]d;\n", i)
		show += fmt.Sprintf("$display(\"%s %%0d\", ones%d);\n", o.Name, i)
	}
	return fmt.Sprintf("module bench;\ninteger pattern;\n%stop dut (%s);\ninitial begin\n"+
		"for (pattern = 0; pattern < %d; pattern = pattern + 1) begin #10 %send\n%send\nendmodule\n",
		declare, strings.Join(pins, ", "), 1<<len(inputs), count, show)
}

func TestCountsOfRepairTestTheChip(t *testing.T) {
	library := osu035(t, ".lib")
	for _, text := range []string{twoSlices, busOfTwo} {
		r := editChip(t, "repair", tempFile(t, "top.v", text), "--liberty", library)
		inputs, want := resultOf[api.StatsResult](t, "stats", r.chip, "--liberty", library).Inputs, ""
		for _, o := range r.Outputs {
			ones, _ := strconv.Atoi(*o.Syndrome)
			want += fmt.Sprintln(o.Name, ones<<(len(inputs)-o.SupportSize))
		}
		chip, bench := textOf(t, r.chip), countingBench(inputs, r.Outputs)
		if got := simulateChip(t, chip, bench); got != want {
			t.Errorf("the counts are\n%sand the report's are\n%s", got, want)
		}
		for pin, faulty := range withStuckPins(chip) {
			if simulateChip(t, faulty, bench) == want {
				t.Errorf("the counts miss %s", pin)
			}
		}
	}
}
