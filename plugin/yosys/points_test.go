package yosys_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestPassFallsBackOnPoints(t *testing.T) {
	b := newBench(t)
	b.write("any.v", "module any(input [39:0] a, b, output y); assign y = |(a & b); endmodule\n")
	log := b.yosys("read_verilog any.v", "techmap", "opt_clean", "faultline_dft -effort 1 -o out", "write_verilog written.v")
	wantWords(t, log, "The scheme is points, since kalay cannot be built")
	wantWords(t, b.faultline("faultsim", "written.v", "--vectors", "out/vectors.vec", "--fail-under", "100"), "(100%)")
}

// Flattening gives the nets inside an instance names that do not start with its own.
func TestDontTouchHoldsInsideAFlattenedInstance(t *testing.T) {
	b := newBench(t)
	b.write("deep.v", `module all(input [15:0] a, output y); assign y = &a; endmodule
module mid(input [15:0] a, output y); all leaf(a, y); endmodule
module deep(input [15:0] a, input b, output y); wire w; mid u(a, w); assign y = w ^ b; endmodule`)
	for pattern, wantsPoints := range map[string]bool{"b": true, "u": false, "u.leaf": false} {
		b.yosys("read_verilog deep.v; hierarchy -top deep; techmap; opt_clean", "faultline_dft -length 256 -o out -dont-touch "+pattern)
		r := decode[api.DFTResult](b, "out/report.json")
		if r.ControlPoints > 0 != wantsPoints || r.Verified != wantsPoints {
			t.Errorf("-dont-touch %s gives %d control points, and misses %v", pattern, r.ControlPoints, r.Coverage.Escaped)
		}
	}
}

func TestPassSharesControls(t *testing.T) {
	b := newBench(t)
	var outputs []string
	for i := range 12 {
		outputs = append(outputs, fmt.Sprintf("a[%d] & a[%d]", i, i+1))
	}
	b.write("many.v", "module many(input [12:0] a, output [11:0] y); assign y = {"+strings.Join(outputs, ", ")+"}; endmodule\n")
	b.yosys("read_verilog many.v", "faultline_dft -share-controls -o out", "select -assert-max 4 many/i:*", "write_verilog written.v")
	wantWords(t, b.faultline("faultsim", "written.v", "--vectors", "out/vectors.vec", "--fail-under", "100"), "(100%)")
}
