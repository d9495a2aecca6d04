package parser_test

import (
	"fmt"
	"hash/fnv"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read"
	"github.com/faultline-eda/faultline/internal/read/liberty"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

var models = parser.Source{Name: "testdata/models.v"}

func TestModelsOfOSU035(t *testing.T) {
	const stem = "/usr/share/qflow/tech/osu035/osu035_stdcells"
	cells := cellsOf(t, testenv.File(t, stem+".lib"))
	compareModels(t, cells, stem+".lib", parser.Source{Name: testenv.File(t, stem+".v")})
}

// cellsOf returns the cells of a library that have logic.
func cellsOf(t *testing.T, library string) []*design.Module {
	t.Helper()
	content, err := os.ReadFile(library)
	if err != nil {
		t.Fatal(err)
	}
	d := design.New(t.Context())
	if err := liberty.Read(d, library, string(content)); err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(d.Cells, func(m *design.Module) bool {
		return m.Complete() != nil || len(m.Gates)+len(m.Storage) == 0
	})
}

// compareModels wants each cell to behave on its model alone as it does on its library. Outputs are pulled
// each way in turn, which shows when a three-state one is on.
func compareModels(t *testing.T, cells []*design.Module, library string, files ...parser.Source) {
	t.Helper()
	for _, pull := range []string{"tri0", "tri1"} {
		chip := text("chip.v", chipOf(cells, pull))
		want := observe(load(t, parser.Options{Liberty: []parser.Source{{Name: library}}}, chip))
		got := observe(load(t, parser.Options{}, append(slices.Clip(files), chip)...))
		if len(want) < len(cells)/2 || len(got) != len(want) {
			t.Errorf("%d observations of the models and %d of the library, for %d cells", len(got), len(want), len(cells))
		}
		for _, name := range slices.Sorted(maps.Keys(want)) {
			if got[name] != want[name] {
				t.Errorf("%s is %.80s on its model, and %.80s on the library", name, got[name], want[name])
			}
		}
	}
}

// chipOf uses each cell once, with every signal pin on a port.
func chipOf(cells []*design.Module, pull string) string {
	var ports []string
	var body strings.Builder
	for _, cell := range cells {
		var conns []string
		for _, p := range cell.Ports {
			if p.IsSupply() {
				continue
			}
			net, kind := cell.Name+"_"+p.Name, "output "+pull
			if p.Dir == design.In {
				kind = "input"
			}
			ports = append(ports, kind+" "+net)
			conns = append(conns, "."+p.Name+"("+net+")")
		}
		fmt.Fprintf(&body, "%s u_%[1]s(%s);\n", cell.Name, strings.Join(conns, ", "))
	}
	return "module chip(" + strings.Join(ports, ",\n") + ");\n" + body.String() + "endmodule\n"
}

// observe returns the values of each output on fixed patterns, and the rules of each flip-flop with the values of
// its pins. A state is known by its instance, since a model and a library name it differently.
func observe(n *netlist.Netlist) map[string]string {
	names, seen := slices.Clone(n.InputNames()), map[string]string{}
	watched := map[string]netlist.Net{}
	for _, p := range n.Ports() {
		for i := 0; p.Output && i < len(p.Bits); i++ {
			watched[p.BitName(i)] = p.Bits[i]
		}
	}
	for _, c := range n.Cells() {
		names[c.Outputs[0].Net] = c.Name
		seen[c.Name] = fmt.Sprint(c.Kind, c.ClockLow, c.Rules)
		if c.Clock != netlist.None {
			watched[c.Name+" clock"] = c.Clock
		}
		for _, pin := range c.Inputs {
			watched[c.Name+" "+pin.Name] = pin.Net
		}
	}
	for pattern := range 1024 {
		values := evaluate(n, func(i int) bool {
			hash := fnv.New64a()
			fmt.Fprint(hash, pattern, names[i], pattern)
			return hash.Sum64()*0x9e3779b97f4a7c15>>63 == 1
		})
		for name, net := range watched {
			seen[name] += digit(values[net])
		}
	}
	return seen
}

func TestModelsAlone(t *testing.T) {
	const chip = "module m(input VDD, VSS, a, b, output y);\n%s\nendmodule"
	for _, defines := range []string{"", "`define USE_POWER_PINS", "`define FUNCTIONAL", "`define FUNCTIONAL\n`define UNIT_DELAY #1"} {
		for _, c := range []struct{ body, gates, cells string }{
			{"AOI u(.A(a), .B(b), .C(a), .Y(y), .VDD(VDD), .VSS(VSS));", "u.base.both=and(a,b) y=nor(u.base.both,a)", ""},
			{"FLOP u(.CKN(a), .D(b), .RN(a), .Q(y), .VDD(VDD), .VSS(VSS));", "", "ff @!a Q=y D=b R=a async-clear:!R load"},
			{"SPACE s(.VDD(VDD), .VSS(VSS)); assign y = a;", "", ""},
		} {
			n := load(t, parser.Options{}, text("defines.v", defines), models, text("m.v", fmt.Sprintf(chip, c.body)))
			if gates(n) != c.gates || cells(n) != c.cells || n.Ports()[0].Supply != "1" || n.Ports()[1].Supply != "0" {
				t.Errorf("%s\n%s\ngot %q and %q with ports %v", defines, c.body, gates(n), cells(n), n.Ports())
			}
		}
	}
}

func TestSuppliesCarryNoLogicInModels(t *testing.T) {
	const cell = "`celldefine\nmodule C(input A, power, VDD, VSS, output Y); assign Y = VDD === 1'b1 && !VSS ? A & power : 1'b0; endmodule\n`endcelldefine\n"
	n := load(t, parser.Options{}, text("m.v", cell+module("C u(.A(a), .power(b), .Y(y));")))
	if got := summary(n); got != "a b -> y=0001" {
		t.Errorf("got %s", got)
	}
}

func TestModelsAreCells(t *testing.T) {
	source := module("AOI u(.A(a), .B(b), .C(a), .Y(t)); pick #1 (y, a, b, t);")
	chip, err := read.Load(t.Context(), []read.Source{read.Source(models), read.Source(text("m.v", source))}, read.Options{Keep: true})
	if err != nil {
		t.Fatal(err)
	}
	var sites []string
	for net := range netlist.Net(chip.Netlist.NumNets()) {
		if site, ok := chip.Netlist.Site(net); ok {
			sites = append(sites, fmt.Sprint(site.Instance, *site.CellPins))
		}
	}
	if got := strings.Join(sites, " "); got != "u{AOI base.both [A B]} u{AOI Y [base.both C]}" || chip.Mapped || chip.Area != nil {
		t.Errorf("sites %s, mapped %t, area %v", got, chip.Mapped, chip.Area)
	}
	var out strings.Builder
	if err := design.Write(&out, chip.Top); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(out.String(), "module AOI") {
		t.Errorf("the cell is defined:\n%s", &out)
	}
	cell := text("aoi.v", "module AOI(input A, B, C, output Y); assign Y = ~(A & B | C); endmodule")
	if got := summary(load(t, parser.Options{}, cell, text("out.v", out.String()))); got != summary(chip.Netlist) {
		t.Errorf("got %s from\n%s", got, &out)
	}
}

func TestModelsBesideLibrary(t *testing.T) {
	const (
		nand, or = "a b -> y=1110", "a b -> y=0111"
		header   = "module NAND(input A, B, output Y); "
		table    = "primitive either(output y, input a, b); table 1 ? : 1; ? 1 : 1; 0 0 : 0; endtable endprimitive "
	)
	user := module("NAND u(.A(a), .B(b), .Y(y));")
	for _, c := range []struct{ name, source, want string }{
		{"the user's module", user + header + "or (Y, A, B); endmodule", or},
		{"a celldefine", user + "`celldefine " + header + "or (Y, A, B); endmodule", nand},
		{"a primitive", user + table + header + "either (Y, A, B); endmodule", nand},
		{"a primitive further in", user + table + header + "inner i(Y, A, B); endmodule module inner(output y, input a, b); either (y, a, b); endmodule", nand},
		{"a missing primitive", user + header + "either (Y, A, B); endmodule", nand},
		{"a transistor", user + header + "pmos (Y, A, B); endmodule", nand},
		{"an unknown macro", user + "`celldefine " + header + "assign Y = `WHAT; endmodule", nand},
		{"spare models", user + "`celldefine module S(output y); real r; endmodule module S(output y); assign y = 0; endmodule", nand},
		{"an opaque cell", module("TABLE u(.A(a), .Y(y));") + "`celldefine module TABLE(input A, output Y); not (Y, A); endmodule", "a b -> y=1010"},
	} {
		if got := summary(load(t, withCells, text("m.v", c.source))); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestModelFilesAndTheTop(t *testing.T) {
	const cells = "module I(input A, output Y); not (Y, A); specify (A => Y) = 1; endspecify endmodule module SPARE(output Y); assign Y = 0; endmodule"
	if n := load(t, parser.Options{}, text("cells.v", cells), models, text("m.v", module("I u(a, y);"))); n.Name() != "m" {
		t.Errorf("the top is %s", n.Name())
	}
}
