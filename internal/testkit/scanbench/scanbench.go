// Package scanbench writes a testbench that applies full-scan vectors to a design in library cells.
package scanbench

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

// For returns a module "bench" that prints PASS or FAIL. It drives the design's own ports, and stands in for a
// scan chain by forcing the output pin of each flip-flop and reading its other pins. No name may need escaping.
func For(t testing.TB, design, library, vectorFile string) string {
	t.Helper()
	n, err := parser.Load(t.Context(), []parser.Source{{Name: design}}, parser.Options{Liberty: []parser.Source{{Name: library}}})
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(vectorFile)
	if err != nil {
		t.Fatal(err)
	}
	set, err := vectors.Read(strings.NewReader(string(text)), vectorFile, n)
	if err != nil || set.Responses == nil || set.Stimuli.Len() == 0 {
		t.Fatalf("%s has no vectors with responses: %v", vectorFile, err)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "module bench;\nreg [%d:0] in;\nwire [%d:0] out;\n%s", n.NumInputs()-1, len(n.Outputs())-1, wiring(n))
	b.WriteString("initial begin\n")
	for row := range set.Stimuli.Len() {
		fmt.Fprintf(&b, "in = %s; #100 if (out !== %s) $fatal(1, \"FAIL at vector %d\");\n",
			literal(set.Stimuli.Row(row)), literal(set.Responses.Row(row)), row)
	}
	return b.String() + "$display(\"PASS\");\nend\nendmodule\n"
}

// wiring joins the design to "in" and "out", which are in the order of its full-scan view.
func wiring(n *netlist.Netlist) string {
	var ports []string
	var scan strings.Builder
	used := map[string]int{}
	take := func(bus string, width int) string {
		used[bus] += width
		return fmt.Sprintf("%s[%d:%d]", bus, used[bus]-1, used[bus]-width)
	}
	for _, p := range n.Ports() {
		bus := "in"
		if p.Output {
			bus = "out"
		}
		ports = append(ports, fmt.Sprintf(".%s(%s)", p.Name, take(bus, len(p.Bits))))
	}
	for i, c := range n.Cells() {
		site, _ := n.Site(c.Outputs[0].Net)
		fmt.Fprintf(&scan, "wire state%d = %s;\ninitial force dut.%s.%s = state%[1]d;\n", i, take("in", 1), site.Instance, site.Out)
		for _, pin := range site.Pins {
			fmt.Fprintf(&scan, "assign %s = dut.%s.%s;\n", take("out", 1), site.Instance, pin)
		}
	}
	return fmt.Sprintf("%s dut (%s);\n%s", n.Name(), strings.Join(ports, ", "), &scan)
}

func literal(bits []bool) string {
	digits := make([]byte, len(bits))
	for i, bit := range bits {
		digits[len(bits)-1-i] = map[bool]byte{false: '0', true: '1'}[bit]
	}
	return fmt.Sprintf("%d'b%s", len(bits), digits)
}
