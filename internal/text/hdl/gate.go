package hdl

import (
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// Gate is a gate between signals, as the format spells them.
type Gate struct {
	Kind  netlist.Kind
	Cover *netlist.Cover
	Out   string
	Pins  []string
}

// Gate prints a primitive, which may have the name of an instance, or an assign.
func (p Printer) Gate(g Gate, instance string) {
	switch g.Kind {
	case netlist.Const0:
		p.Print("  assign ", g.Out, " = 1'b0;\n")
	case netlist.Const1:
		p.Print("  assign ", g.Out, " = 1'b1;\n")
	case netlist.Sum:
		p.Print("  assign ", g.Out, " = ")
		if g.Cover.OffSet {
			p.Print("~(")
		}
		p.List(g.products(), " | ", " |\n    ")
		if g.Cover.OffSet {
			p.Print(")")
		}
		p.Print(";\n")
	default:
		p.Print("  ", g.Kind.String(), " ", instance, "(", g.Out, ", ")
		p.List(g.Pins, ", ", ",\n    ")
		p.Print(");\n")
	}
}

// Literals returns the factors of one row of a cover. not gives the complement of a pin.
func Literals(row string, pins []string, not func(pin string) string) (literals []string) {
	for i, pin := range pins {
		switch row[i] {
		case '0':
			literals = append(literals, not(pin))
		case '1':
			literals = append(literals, pin)
		}
	}
	return literals
}

func (g Gate) products() []string {
	if len(g.Cover.Rows) == 0 {
		return []string{"1'b0"}
	}
	products := make([]string, len(g.Cover.Rows))
	for r, row := range g.Cover.Rows {
		literals := Literals(row, g.Pins, func(pin string) string { return "~" + pin })
		switch products[r] = strings.Join(literals, " & "); {
		case len(literals) == 0:
			products[r] = "1'b1"
		case len(literals) > 1 && len(products) > 1:
			products[r] = "(" + products[r] + ")"
		}
	}
	return products
}
