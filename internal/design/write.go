package design

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// Write prints a module and all that it uses as Verilog, with every instance, parameter, attribute and
// connection. Library cells are used but not defined. A module that stands in several versions, through
// its parameters or an edit, gets "$1" and so on after its name in all but the first.
func Write(w io.Writer, top *Module) error {
	h := &hierarchy{Printer: hdl.NewPrinter(w), names: map[*Module]string{}, clocks: map[*Module]string{}}
	modules, taken := Below(top), names.Set{}
	for _, m := range modules {
		if m.Leaf || m.opened {
			taken.Take(m.Name)
			h.names[m] = m.Name
		}
	}
	for _, edited := range []bool{false, true} {
		for _, m := range slices.Backward(modules) {
			if !m.Leaf && edited == (m.edited && m != top) {
				h.names[m] = taken.Fresh(m.Name)
			}
		}
	}
	h.WaiveLint()
	for _, m := range modules {
		if !m.Leaf {
			newModuleWriter(h, m).write()
		}
	}
	return h.Flush()
}

// Below returns a bound module and those that it uses, each after all that it uses.
func Below(top *Module) (modules []*Module) {
	next := map[*Module]int{top: 0}
	for path := []*Module{top}; len(path) > 0; {
		m := path[len(path)-1]
		if next[m] == len(m.Instances) {
			modules, path = append(modules, m), path[:len(path)-1]
			continue
		}
		child := m.Instances[next[m]].Of
		next[m]++
		if _, seen := next[child]; !seen {
			next[child], path = 0, append(path, child)
		}
	}
	return modules
}

// hierarchy is what the modules of one file share.
type hierarchy struct {
	hdl.Printer
	names  map[*Module]string
	clocks map[*Module]string // The input that was added for an implied clock.
}

type moduleWriter struct {
	*hierarchy
	*scope
}

func newModuleWriter(h *hierarchy, m *Module) moduleWriter {
	w := moduleWriter{h, newScope(m)}
	if slices.ContainsFunc(m.Storage, func(s Storage) bool { return hdl.NeedsClock(s.Cell(same)) }) ||
		slices.ContainsFunc(m.Instances, func(i Instance) bool { return h.clocks[i.Of] != "" }) {
		h.clocks[m] = w.addClock()
	}
	return w
}

func same(net Net) Net { return net }

func (w moduleWriter) write() {
	m := w.m
	if m.Opaque != "" && m.Attributes == "" {
		w.Print("(* blackbox *) ")
	}
	w.Print(m.Attributes, "module ", names.Verilog(w.names[m]), "(")
	w.List(w.header, ", ", ",\n    ")
	w.Print(");\n")
	for _, p := range m.Params {
		w.Print("  parameter ", names.Verilog(p.Name), " = ", cmp.Or(p.value(), "0"), ";\n")
	}
	for _, line := range w.declarations {
		w.Print("  ", line, ";\n")
	}
	for i := range m.Instances {
		w.instance(&m.Instances[i], w.instances[i])
	}
	for _, g := range m.Gates {
		w.gate(g)
	}
	for _, s := range m.Storage {
		if init := cmp.Or(s.Init, m.Inits[s.State]); init != netlist.InitUnknown {
			w.Print("  initial ", w.ref(s.State), " = ", w.ref(Zero-Net(init-netlist.Init0)), ";\n")
		}
		w.Storage(new(s.Cell(same)), w.ref)
	}
	w.Print("endmodule\n\n")
}

func (w moduleWriter) gate(g Gate) {
	pins := w.refsOf(w.m.Nets(g.Pins))
	switch primitive := w.m.Primitives[g.Out]; {
	case g.Kind == Alias && w.types[g.Out] == "reg":
		w.Print("  initial ", w.ref(g.Out), " = ", pins[0], ";\n")
	case g.Kind == Alias && strings.HasPrefix(w.types[g.Out], "supply"):
	case g.Kind == Alias:
		w.Print("  assign ", w.ref(g.Out), " = ", pins[0], ";\n")
	case g.Kind == Pull:
		w.Print("  ", map[Net]string{Zero: "pulldown", One: "pullup"}[w.m.Nets(g.Pins)[0]], " (", w.ref(g.Out), ");\n")
	case g.Kind == Keeper:
		w.keeper(w.ref(g.Out), w.fresh("held"))
	case g.Kind == Driver:
		w.Print("  assign ", w.ref(g.Out), " = (")
		w.Sum(w.m.Covers[g.Cover+1], pins)
		w.Print(") ? (")
		w.Sum(w.m.Covers[g.Cover], pins)
		w.Print(") : 1'bz;\n")
	case g.Kind == netlist.Sum:
		w.Gate(hdl.Gate{Kind: g.Kind, Cover: w.m.Covers[g.Cover], Out: w.ref(g.Out), Pins: pins}, "")
	case primitive.Name == "":
		w.Print(primitive.Attributes)
		w.Gate(hdl.Gate{Kind: g.Kind, Out: w.ref(g.Out), Pins: pins}, "")
	default:
		w.Print(primitive.Attributes)
		w.Gate(hdl.Gate{Kind: g.Kind, Out: w.ref(g.Out), Pins: pins}, w.fresh(primitive.Name))
	}
}

// keeper drives a net weakly with its last value, since few simulators have trireg.
func (w moduleWriter) keeper(net, held string) {
	w.Print("  reg ", held, ";\n  always @(", net, ") ", held, " = ", net, ";\n")
	w.Print("  buf (weak0, weak1) (", net, ", ", held, ");\n")
}

func (w moduleWriter) instance(inst *Instance, name string) {
	var extras Extras
	if inst.Extras != nil {
		extras = *inst.Extras
	}
	var params, conns []string
	for _, p := range extras.Params {
		params = append(params, connection(p.Name, p.value()))
	}
	w.Print("  ", extras.Attributes, names.Verilog(w.names[inst.Of]), " ")
	if len(params) > 0 {
		w.Print("#(", strings.Join(params, ", "), ") ")
	}
	w.Print(name)
	if extras.Array {
		w.Print("[", strconv.Itoa(extras.Left), ":", strconv.Itoa(extras.Right), "]")
	}
	byPosition := false
	for _, c := range w.m.Connections(inst) {
		conns, byPosition = append(conns, connection(c.Pin, w.expression(w.m.Nets(c.Bits)))), c.Pin == ""
	}
	if clock := w.clocks[inst.Of]; clock != "" && byPosition {
		conns = slices.Concat(conns, make([]string, len(inst.Of.Ports)-len(conns)), []string{w.clock})
	} else if clock != "" {
		conns = append(conns, "."+clock+"("+w.clock+")")
	}
	w.Print(" (")
	w.List(conns, ", ", ",\n    ")
	w.Print(");\n")
}

// connection spells a value that is given by name or, if that is empty, by position.
func connection(name, value string) string {
	if name == "" {
		return value
	}
	return "." + names.Verilog(name) + "(" + value + ")"
}

func (p Param) value() string {
	switch {
	case p.Text != "" || p.Bits == "":
		return p.Text
	case p.Signed:
		return strconv.Itoa(len(p.Bits)) + "'sb" + p.Bits
	}
	return strconv.Itoa(len(p.Bits)) + "'b" + p.Bits
}
