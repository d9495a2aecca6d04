package parser_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/parser"
)

func FuzzBLIF(f *testing.F) {
	fuzzFormat(f, "blif", ".blif", ".inputs a\n.outputs y\n.subckt $sop A=a Y=y\n.param WIDTH 1\n.param DEPTH 1\n.param TABLE 10\n.attr src \"a.v:1.2\"\n")
}

func FuzzBench(f *testing.F) {
	fuzzFormat(f, "bench", ".bench", "INPUT(a)\nOUTPUT(y)\ny = LUT 0x1 (a)\nq = DFF(y)\n")
}

func FuzzPLA(f *testing.F) { fuzzFormat(f, "pla", ".pla", ".i 2\n.o 1\n.type fdr\n1- 1\n00 -\n.e\n") }

func FuzzVerilog(f *testing.F) {
	fuzzFormat(f, "verilog", ".v",
		"`define F(p) (p)\n"+module("s #(.P(2**1)) u[1:0] (`F(a) ? 'sd1 >>> 1 : b, {y, t}); defparam u.P = $clog2(3);")+
			"module s #(parameter P = 1) (input [P-1:0] i, output reg o = 0); always @(posedge i[0], negedge i[1]) if (!i[1]) o <= 0; else o <= ~o; endmodule",
		"(* faultline_gate *)"+module("assign y = ~(a & ~b | b);"),
		primitive("reg q; initial q = 1;", "? r ? : ? : 0; 1 (10) 0 : 0 : 1; * ? ? : ? : -;")+module("p #1 (y, a, b, 1'b0);"),
		"`celldefine\n"+primitive("", "0?0:0; 1?0:1; ?01:0; ?11:1;")+"module C(output Y, input A, VDD); p (Y, dA, A, VDD); specify $setuphold(A, A, 0, 0,,,, dA); endspecify endmodule\n`endcelldefine\n"+
			module("C u(t, a); tri1 t; bufif0 (t, a, b); assign y = t ? a : 1'bz;"),
		latchModel,
		module("TWIN u(.CK(a), .RN(b), .D0(a), .D1(b), .QN1(y)); X x(a, , t);"))
}

const latchModel = `primitive p(output reg q, input d, g, r); table ? ? 1 : ? : 0; ? 0 0 : ? : -; 0 1 0 : ? : 0; 1 1 0 : ? : 1; endtable endprimitive
` + "`celldefine" + ` module L(output Q, input D, G); not (dn, D), (Q, qn); p (qn, dn, G, 1'b0); endmodule ` + "`endcelldefine" + `
module m(input a, b, output y); L u(y, a, b); endmodule`

func FuzzLiberty(f *testing.F) {
	addSeeds(f, ".lib")
	f.Fuzz(func(t *testing.T, data []byte) {
		// Use each cell, since cells are looked into only then.
		var user strings.Builder
		for _, part := range strings.Split(string(data), "cell (")[1:] {
			name, _, _ := strings.Cut(part, ")")
			user.WriteString(".gate " + strings.Trim(name, `"`) + "\n")
		}
		opt := parser.Options{Liberty: []parser.Source{text("l.lib", string(data))}}
		checkLoad(t, text("m.blif", ".model m\n"+user.String()), opt)
		checkLoad(t, text("m.blif", ".inputs a b\n.outputs y\n.gate NAND A=a B=b Y=y\n"), opt)
	})
}

// addSeeds adds the test data, and the shared cases if they are there.
func addSeeds(f *testing.F, extension string) {
	for _, dir := range []string{"testdata", testenv.Root("..", "shared", "cases"), testenv.Root("..", "shared", "cases", "field")} {
		paths, _ := filepath.Glob(filepath.Join(dir, "*"+extension))
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				f.Fatal(err)
			}
			f.Add(data)
		}
	}
}

func fuzzFormat(f *testing.F, format, extension string, seeds ...string) {
	addSeeds(f, extension)
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		opt := parser.Options{Format: format, CutBlackBoxes: len(data)%2 == 1}
		if strings.Contains(string(data), "TWIN") {
			opt.Liberty = withCells.Liberty
		}
		checkLoad(t, text("in", string(data)), opt)
	})
}

// checkLoad wants a proper error, or a design that survives being written and read again.
func checkLoad(t *testing.T, source parser.Source, opt parser.Options) {
	n, err := parser.LoadSmall(t.Context(), source, opt)
	if err != nil {
		if e := located(t, err); e.Message == "" || e.File == "" || e.Caret > len(e.Source) {
			t.Fatalf("got %#v", *e)
		}
		return
	}
	if n.NumNets() > 300 || len(n.Outputs()) == 0 {
		return
	}
	n = n.Cut()
	for name, content := range map[string]string{
		"out.blif": written(t, write.BLIF, n), "out.bench": written(t, write.Bench, n), "out.v": written(t, verilog, n),
	} {
		if again := load(t, parser.Options{}, text(name, content)); !sameOnSamples(n, again) {
			t.Fatalf("this is not the design that was read:\n%s", content)
		}
	}
}

func sameOnSamples(a, b *netlist.Netlist) bool {
	if a.NumInputs() != b.NumInputs() || len(a.Outputs()) != len(b.Outputs()) {
		return false
	}
	for sample := range 8 {
		input := func(i int) bool { return (sample*37+i/8)>>(i%8)&1 == 1 }
		x, y := evaluate(a, input), evaluate(b, input)
		for i, o := range a.Outputs() {
			if x[o.Net] != y[b.Outputs()[i].Net] {
				return false
			}
		}
	}
	return true
}
