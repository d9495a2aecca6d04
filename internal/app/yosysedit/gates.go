package yosysedit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// Yosys has no wide gates. A $lut is the one cell of more than two pins that all of its writers keep whole.
const (
	narrowest   = 2
	widestTable = 8
)

// gate is a gate between RTLIL signals.
type gate struct {
	kind  netlist.Kind
	cover *netlist.Cover
	out   string
	pins  []string
}

// uninverted gives the kind that the inner gates of a tree have.
var uninverted = map[netlist.Kind]netlist.Kind{
	netlist.And: netlist.And, netlist.Nand: netlist.And,
	netlist.Or: netlist.Or, netlist.Nor: netlist.Or,
	netlist.Xor: netlist.Xor, netlist.Xnor: netlist.Xor,
}

func (g gate) isAndOr() bool {
	return uninverted[g.kind] == netlist.And || uninverted[g.kind] == netlist.Or
}

// at returns the gate's value when pin i is bit i of point.
func (g gate) at(point uint) bool {
	if g.kind == netlist.Sum {
		return design.Holds(g.cover, point)
	}
	return design.PrimitiveHolds(g.kind, len(g.pins), point)
}

// gate adds a gate as cells of at most so many pins.
func (m *module) gate(g gate, widest int) {
	if g.kind == netlist.Sum && (widest == narrowest || len(g.pins) > widest || len(g.pins) == 0) {
		g = m.products(g, widest)
	}
	for len(g.pins) > widest {
		g.pins = append(slices.Clip(g.pins[widest:]), m.inner(uninverted[g.kind], g.pins[:widest], widest))
	}
	switch {
	case g.kind == netlist.Const0:
		m.connect(g.out, "1'0")
	case g.kind == netlist.Const1:
		m.connect(g.out, "1'1")
	case g.kind == netlist.Sum || len(g.pins) > narrowest:
		m.table(g)
	case len(g.pins) == narrowest:
		m.cell("$_"+strings.ToUpper(g.kind.String())+"_", g.out, `connect \A `+g.pins[0], `connect \B `+g.pins[1])
	case g.kind == netlist.Buf || g.kind == uninverted[g.kind]:
		m.cell("$_BUF_", g.out, `connect \A `+g.pins[0])
	default:
		m.cell("$_NOT_", g.out, `connect \A `+g.pins[0])
	}
}

func (m *module) inner(kind netlist.Kind, pins []string, widest int) string {
	out := m.wire(m.freshName())
	m.gate(gate{kind: kind, out: out, pins: pins}, widest)
	return out
}

// products adds the rows of a cover, and returns the gate that joins them.
func (m *module) products(g gate, widest int) gate {
	join := gate{kind: netlist.Or, out: g.out}
	if g.cover.OffSet {
		join.kind = netlist.Nor
	}
	for _, row := range g.cover.Rows {
		var literals []string
		for i, pin := range g.pins {
			switch row[i] {
			case '0':
				literals = append(literals, m.inner(netlist.Not, []string{pin}, widest))
			case '1':
				literals = append(literals, pin)
			}
		}
		switch len(literals) {
		case 0:
			join.pins = append(join.pins, "1'1")
		case 1:
			join.pins = append(join.pins, literals[0])
		default:
			join.pins = append(join.pins, m.inner(netlist.And, literals, widest))
		}
	}
	if len(join.pins) == 0 {
		join.pins = []string{"1'0"}
	}
	return join
}

// table writes its bits and its pins from the most significant, as RTLIL does.
func (m *module) table(g gate) {
	values := make([]byte, 1<<len(g.pins))
	for point := range values {
		if values[point] = '0'; g.at(uint(point)) {
			values[point] = '1'
		}
	}
	pins := slices.Clone(g.pins)
	slices.Reverse(values)
	slices.Reverse(pins)
	m.cell("$lut", g.out, fmt.Sprintf(`parameter \WIDTH %d`, len(pins)), fmt.Sprintf(`parameter \LUT %d'%s`, len(values), values),
		`connect \A { `+strings.Join(pins, " ")+" }")
}

func (m *module) cell(kind, out string, lines ...string) {
	fmt.Fprintf(&m.body, "  cell %s %s\n    %s\n    connect \\Y %s\n  end\n", kind, m.freshName(), strings.Join(lines, "\n    "), out)
}
