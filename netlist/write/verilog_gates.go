package write

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

type verilogGate struct {
	kind  netlist.Kind
	cover *netlist.Cover
	out   string
	pins  []string
}

func (g verilogGate) print(p printer) {
	switch g.kind {
	case netlist.Const0:
		p.print("  assign ", g.out, " = 1'b0;\n")
	case netlist.Const1:
		p.print("  assign ", g.out, " = 1'b1;\n")
	case netlist.Sum:
		p.print("  assign ", g.out, " = ")
		if g.cover.OffSet {
			p.print("~(")
		}
		p.list(g.products(), " | ", " |\n    ")
		if g.cover.OffSet {
			p.print(")")
		}
		p.print(";\n")
	default:
		p.print("  ", g.kind.String(), " (", g.out, ", ")
		p.list(g.pins, ", ", ",\n    ")
		p.print(");\n")
	}
}

func (g verilogGate) products() []string {
	if len(g.cover.Rows) == 0 {
		return []string{"1'b0"}
	}
	products := make([]string, len(g.cover.Rows))
	for r, row := range g.cover.Rows {
		var literals []string
		for i, pin := range g.pins {
			switch row[i] {
			case '0':
				literals = append(literals, "~"+pin)
			case '1':
				literals = append(literals, pin)
			}
		}
		switch products[r] = strings.Join(literals, " & "); {
		case len(literals) == 0:
			products[r] = "1'b1"
		case len(literals) > 1 && len(products) > 1:
			products[r] = "(" + products[r] + ")"
		}
	}
	return products
}

// inParts prints a large cover as several smaller ones, and returns the gate that joins them. ABC
// refuses a long expression, and Yosys recurses on it.
func (v *verilog) inParts(g verilogGate, net string) verilogGate {
	const longest = 30_000
	rowLength := 1
	for _, pin := range g.pins {
		rowLength += len(pin) + len(" & ~")
	}
	rows := max(longest/rowLength, 1)
	if g.cover == nil || len(g.cover.Rows) <= rows {
		return g
	}
	join := verilogGate{kind: netlist.Or, out: g.out}
	if g.cover.OffSet {
		join.kind = netlist.Nor
	}
	for part := range slices.Chunk(g.cover.Rows, rows) {
		name := VerilogName(v.used.Fresh(net + "$part"))
		v.print("  wire ", name, ";\n")
		verilogGate{netlist.Sum, &netlist.Cover{Rows: part}, name, g.pins}.print(v.printer)
		join.pins = append(join.pins, name)
	}
	return join
}

// keptGates collects the modules that stand for gates.
type keptGates struct {
	names   map[string]string // By function.
	modules []verilogGate     // An example of each, with the module's name as its output.
}

func (k *keptGates) instance(v *verilog, g verilogGate, net string) {
	function := g.kind.String() + strconv.Itoa(len(g.pins))
	suffix := function
	if g.cover != nil {
		function, suffix = fmt.Sprint(function, *g.cover), function+"_"+strconv.Itoa(len(k.modules))
	}
	name, ok := k.names[function]
	if !ok {
		if name = VerilogName(v.module + "$" + suffix); k.names == nil {
			k.names = map[string]string{}
		}
		k.names[function], k.modules = name, append(k.modules, verilogGate{g.kind, g.cover, name, g.pins})
	}
	// Without keep, Yosys would merge gates that read the same nets, and drop those that nothing reads.
	v.print("  (* keep *) ", name, " ", VerilogName(v.used.Fresh(net+"$g")), " (", g.out, ", ")
	v.list(g.pins, ", ", ",\n    ")
	v.print(");\n")
}

// define prints the modules. The attribute faultline_gate tells our reader that a sum of products is one gate.
func (k *keptGates) define(p printer) {
	for _, m := range k.modules {
		g := verilogGate{m.kind, m.cover, "y", make([]string, len(m.pins))}
		for i := range g.pins {
			g.pins[i] = "a" + strconv.Itoa(i)
		}
		p.print("\n(* keep_hierarchy *) (* faultline_gate *)\nmodule ", m.out, "(output y, input ")
		p.list(g.pins, ", ", ",\n    ")
		p.print(");\n")
		g.print(p)
		p.print("endmodule\n")
	}
}
