package esop

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/faultline-eda/faultline/netlist"
)

// WritePLA writes the form as a ".type esop" PLA of [Form.Rows] rows. The format cannot quote a
// name, so white space and '#' in one become '_'.
func (f Form) WritePLA(w io.Writer) error {
	rows := f.cover()
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, ".i %d\n.o %d\n.ilb", len(f.Inputs), len(f.Outputs))
	for _, name := range f.Inputs {
		fmt.Fprint(out, " ", plaName(name))
	}
	fmt.Fprint(out, "\n.ob")
	for _, output := range f.Outputs {
		fmt.Fprint(out, " ", plaName(output.Name))
	}
	fmt.Fprintf(out, "\n.p %d\n.type esop\n", len(rows))
	blank := []byte(strings.Repeat("-", len(f.Inputs)) + " " + strings.Repeat("0", len(f.Outputs)) + "\n")
	line := bytes.Clone(blank)
	for _, r := range rows {
		copy(line, blank)
		for _, l := range r.literals {
			line[l.input()] = "10"[l&1]
		}
		for _, o := range r.outputs {
			line[len(f.Inputs)+1+int(o)] = '1'
		}
		_, _ = out.Write(line) // Flush reports the first error.
	}
	fmt.Fprint(out, ".e\n")
	return out.Flush()
}

func plaName(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '#' || unicode.IsSpace(r) {
			return '_'
		}
		return r
	}, name)
}

// Netlist returns the form as plain gates: a NOT for each complemented input, an AND for each
// distinct cube of several literals, and an XOR or XNOR for each output of several cubes.
func (f Form) Netlist(design string) *netlist.Netlist {
	var nowhere netlist.Position
	b := netlist.NewBuilder(design)
	gate := func(name string, kind netlist.Kind, fanins ...netlist.Net) netlist.Net {
		if len(fanins) == 1 && (kind == netlist.And || kind == netlist.Xor) {
			return fanins[0]
		}
		net := b.Generated(name)
		b.Gate(nowhere, net, kind, fanins...)
		return net
	}
	nets := map[literal]netlist.Net{}
	for i, name := range f.Inputs {
		nets[newLiteral(i, false)] = b.Input(nowhere, name)
	}
	rows, uses := f.distinct()
	products := make([]netlist.Net, len(rows))
	for i, r := range rows {
		var fanins []netlist.Net
		for _, l := range r.literals {
			if _, ok := nets[l]; !ok {
				nets[l] = gate(f.Inputs[l.input()]+"$not", netlist.Not, nets[l.not()])
			}
			fanins = append(fanins, nets[l])
		}
		if len(fanins) > 0 {
			products[i] = gate("$cube"+strconv.Itoa(i), netlist.And, fanins...)
		}
	}
	for o, output := range f.Outputs {
		sum, constant, cubes := netlist.Xor, netlist.Const0, uses[o]
		if output.Constant {
			sum, constant, cubes = netlist.Xnor, netlist.Const1, cubes[1:]
		}
		fanins := make([]netlist.Net, len(cubes))
		for k, i := range cubes {
			fanins[k] = products[i]
		}
		if len(fanins) == 0 {
			sum = constant
		}
		b.Output(nowhere, output.Name, gate(output.Name, sum, fanins...))
	}
	n, err := b.Build()
	if err != nil {
		panic("esop: the netlist of a form is invalid: " + err.Error())
	}
	return n
}
