package yosys_test

import (
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

// Yosys copies an attribute bit by bit, so setting a bus's mark once for each fault would take quadratic time.
func TestFieldWideBusesAreMarkedInFull(t *testing.T) {
	source := testenv.Shared(t, "cases", "field", "wide.v")
	b := newBench(t)
	b.yosys("read_verilog "+source, "synth -noabc", "faultline_syndrome", "write_json marked.json")
	wires := b.modules("marked.json")["wide"].Netnames
	for _, name := range []string{"a", "b"} {
		if faults := strings.Fields(wires[name].Attributes["faultline_untestable"]); len(faults) != 2000 {
			t.Errorf("%d faults are marked on the 1,000 bits of %s", len(faults), name)
		}
	}
}
