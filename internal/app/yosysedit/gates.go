package yosysedit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/netlist"
)

// Yosys has no wide gates. A $lut is the one cell of more than two pins that all of its writers keep whole.
const (
	narrowest   = 2
	widestTable = 8
)

// uninverted gives the kind that the inner gates of a tree have.
var uninverted = map[netlist.Kind]netlist.Kind{
	netlist.And: netlist.And, netlist.Nand: netlist.And,
	netlist.Or: netlist.Or, netlist.Nor: netlist.Or,
	netlist.Xor: netlist.Xor, netlist.Xnor: netlist.Xor,
}

func isAndOr(kind netlist.Kind) bool {
	return uninverted[kind] == netlist.And || uninverted[kind] == netlist.Or
}

// valueAt returns a gate's value when pin i is bit i of point.
func valueAt(g hdl.Gate, point uint) bool {
	if g.Kind == netlist.Sum {
		return design.Holds(g.Cover, point)
	}
	return design.PrimitiveHolds(g.Kind, len(g.Pins), point)
}

// gate adds a gate as cells of at most so many pins.
func (m *module) gate(g hdl.Gate, widest int) {
	if g.Kind == netlist.Sum && (widest == narrowest || len(g.Pins) > widest || len(g.Pins) == 0) {
		g = m.products(g, widest)
	}
	for len(g.Pins) > widest {
		g.Pins = append(slices.Clip(g.Pins[widest:]), m.inner(uninverted[g.Kind], g.Pins[:widest], widest))
	}
	switch {
	case g.Kind == netlist.Const0:
		m.connect(g.Out, "1'0")
	case g.Kind == netlist.Const1:
		m.connect(g.Out, "1'1")
	case g.Kind == netlist.Sum || len(g.Pins) > narrowest:
		m.table(g)
	case len(g.Pins) == narrowest:
		m.cell("$_"+strings.ToUpper(g.Kind.String())+"_", g.Out, `connect \A `+g.Pins[0], `connect \B `+g.Pins[1])
	case g.Kind == netlist.Buf || g.Kind == uninverted[g.Kind]:
		m.cell("$_BUF_", g.Out, `connect \A `+g.Pins[0])
	default:
		m.cell("$_NOT_", g.Out, `connect \A `+g.Pins[0])
	}
}

func (m *module) inner(kind netlist.Kind, pins []string, widest int) string {
	out := m.wire(m.freshName())
	m.gate(hdl.Gate{Kind: kind, Out: out, Pins: pins}, widest)
	return out
}

// products adds the rows of a cover, and returns the gate that joins them.
func (m *module) products(g hdl.Gate, widest int) hdl.Gate {
	join := hdl.Gate{Kind: netlist.Or, Out: g.Out}
	if g.Cover.OffSet {
		join.Kind = netlist.Nor
	}
	for _, row := range g.Cover.Rows {
		literals := hdl.Literals(row, g.Pins, func(pin string) string { return m.inner(netlist.Not, []string{pin}, widest) })
		switch len(literals) {
		case 0:
			join.Pins = append(join.Pins, "1'1")
		case 1:
			join.Pins = append(join.Pins, literals[0])
		default:
			join.Pins = append(join.Pins, m.inner(netlist.And, literals, widest))
		}
	}
	if len(join.Pins) == 0 {
		join.Pins = []string{"1'0"}
	}
	return join
}

// table writes its bits and its pins from the most significant, as RTLIL does.
func (m *module) table(g hdl.Gate) {
	values := make([]byte, 1<<len(g.Pins))
	for point := range values {
		values[point] = '0'
		if valueAt(g, uint(point)) {
			values[point] = '1'
		}
	}
	pins := slices.Clone(g.Pins)
	slices.Reverse(values)
	slices.Reverse(pins)
	m.cell("$lut", g.Out, fmt.Sprintf(`parameter \WIDTH %d`, len(pins)), fmt.Sprintf(`parameter \LUT %d'%s`, len(values), values),
		`connect \A { `+strings.Join(pins, " ")+" }")
}

func (m *module) cell(kind, out string, lines ...string) {
	fmt.Fprintf(&m.body, "  cell %s %s\n    %s\n    connect \\Y %s\n  end\n", kind, m.freshName(), strings.Join(lines, "\n    "), out)
}
