package write

import (
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/netlist"
)

// Dot draws the design for Graphviz, from inputs on the left to outputs on the right. Each gate is
// labelled with its kind and its net. Dashed edges lead from the pins of a cell to what it drives.
func Dot(w io.Writer, n *netlist.Netlist) error {
	p := hdl.NewPrinter(w)
	id := func(prefix string, i int) string { return prefix + strconv.Itoa(i) }
	p.Print("digraph ", dotString(n.Name()), " {\n  rankdir=LR;\n  node [shape=box];\n")
	for i := range n.NumNets() {
		net := netlist.Net(i)
		if i < n.NumInputs() {
			p.Print("  ", id("n", i), " [shape=ellipse, label=", dotString(n.NetName(net)), "];\n")
			continue
		}
		p.Print("  ", id("n", i), " [label=", dotString(strings.ToUpper(n.Kind(net).String()), n.NetName(net)), "];\n")
		for _, in := range n.Fanins(net) {
			p.Print("  ", id("n", int(in)), " -> ", id("n", i), ";\n")
		}
	}
	for i, o := range n.Outputs() {
		p.Print("  ", id("o", i), " [shape=ellipse, peripheries=2, label=", dotString(o.Name), "];\n")
		p.Print("  ", id("n", int(o.Net)), " -> ", id("o", i), ";\n")
	}
	output := len(n.Outputs())
	for _, c := range n.Cells() {
		output -= len(c.Inputs)
	}
	const dashed = " [style=dashed, constraint=false];\n"
	for i, c := range n.Cells() {
		kind := [...]string{netlist.FlipFlop: "flip-flop", netlist.Latch: "latch", netlist.BlackBox: "black box"}[c.Kind]
		p.Print("  ", id("c", i), " [style=dashed, label=", dotString(kind, c.Type, c.Name), "];\n")
		for range c.Inputs {
			p.Print("  ", id("o", output), " -> ", id("c", i), " [style=dashed];\n")
			output++
		}
		for _, pin := range c.Outputs {
			p.Print("  ", id("c", i), " -> ", id("n", int(pin.Net)), dashed)
		}
	}
	p.Print("}\n")
	return p.Flush()
}

// dotString quotes lines of text so that Graphviz finds no escape or entity in them.
func dotString(lines ...string) string {
	const longest = 1000 // Graphviz refuses very long strings.
	var s strings.Builder
	for _, line := range lines {
		if line != "" && s.Len() > 0 {
			s.WriteString(`\n`)
		}
		for i, r := range line {
			if i > longest {
				s.WriteString("...")
				break
			}
			switch {
			case r == '"' || r == '\\':
				s.WriteString(`\` + string(r))
			case r == '&':
				s.WriteString("&amp;")
			case !unicode.IsPrint(r):
				s.WriteByte('?')
			default:
				s.WriteRune(r)
			}
		}
	}
	return `"` + s.String() + `"`
}
