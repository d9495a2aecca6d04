package write

import (
	"io"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/internal/twolevel"
	"github.com/faultline-eda/faultline/netlist"
)

// Bench writes the ISCAS .bench format. A gate that is no primitive becomes NOT, AND and OR gates, and
// an XOR of more than two pins becomes a tree, since test tools take no other. Flip-flops and latches
// become DFF, which has no clock or initial value; the rest is as for [BLIF].
func Bench(w io.Writer, n *netlist.Netlist) error {
	b := bench{hdl.NewPrinter(w), newPlain(n, benchName), map[string]string{}}
	b.Print("# ", benchName(n.Name()), "\n", b.notes())
	for _, name := range b.inputs {
		b.Print("INPUT(", name, ")\n")
	}
	for _, o := range b.outputs {
		b.Print("OUTPUT(", o.Name, ")\n")
	}
	b.body(b)
	return b.Flush()
}

func benchName(name string) string {
	return names.Encode(name, func(name string, i int) bool { return strings.IndexByte("(),=#", name[i]) >= 0 })
}

type bench struct {
	hdl.Printer
	*plain
	inverse map[string]string
}

func (b bench) storage(_ *netlist.Cell, next, state string) { b.Print(state, " = DFF(", next, ")\n") }

func (b bench) gate(out string, kind netlist.Kind, cover *netlist.Cover, pins []string) {
	for (kind == netlist.Xor || kind == netlist.Xnor) && len(pins) > 2 {
		pins = append(pins[2:], b.part(out, netlist.Xor, pins[:2]))
	}
	switch {
	case kind == netlist.Sum:
		b.sum(out, cover, pins)
	case kind == netlist.Const0 || kind == netlist.Or && len(pins) == 0:
		b.Print(out, " = gnd\n")
	case len(pins) == 0:
		b.Print(out, " = vdd\n")
	case len(pins) == 1 && twolevel.Inverts(kind):
		b.Print(out, " = NOT(", pins[0], ")\n")
	case len(pins) == 1:
		b.Print(out, " = BUFF(", pins[0], ")\n")
	default:
		b.Print(out, " = ", strings.ToUpper(kind.String()), "(", strings.Join(pins, ", "), ")\n")
	}
}

// part prints a gate that has a new name, and returns that name.
func (b bench) part(base string, kind netlist.Kind, pins []string) string {
	name := b.fresh(base)
	b.gate(name, kind, nil, pins)
	return name
}

// not returns the name of a net's inverter, and prints it if it is new.
func (b bench) not(pin string) string {
	if b.inverse[pin] == "" {
		b.inverse[pin] = b.part(pin+"$not", netlist.Not, []string{pin})
	}
	return b.inverse[pin]
}

func (b bench) sum(out string, cover *netlist.Cover, pins []string) {
	var terms []string
	for _, row := range cover.Rows {
		literals := hdl.Literals(row, pins, b.not)
		switch {
		case len(cover.Rows) == 1 && !cover.OffSet:
			b.gate(out, netlist.And, nil, literals)
			return
		case len(literals) == 1:
			terms = append(terms, literals[0])
		default:
			terms = append(terms, b.part(out, netlist.And, literals))
		}
	}
	if cover.OffSet {
		b.gate(out, netlist.Nor, nil, terms)
	} else {
		b.gate(out, netlist.Or, nil, terms)
	}
}
