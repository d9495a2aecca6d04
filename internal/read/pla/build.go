package pla

import (
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

func (r *reader) build(name string, at design.Place) *netlist.Error {
	inputs, err := r.in.labelled("x")
	if err != nil {
		return err
	}
	outputs, err := r.out.labelled("z")
	if err != nil {
		return err
	}
	if r.kind == "fr" || r.kind == "fdr" {
		if err := r.checkConsistent(); err != nil {
			return err
		}
	}
	array := func(marks string, kind netlist.Kind) *design.Module {
		m := &design.Module{Name: name, At: at}
		r.addArray(m, inputs, outputs, marks, kind)
		return m
	}
	kind := netlist.Or
	if r.kind == "esop" {
		kind = netlist.Xor
	}
	m := array("1", kind)
	switch {
	case r.kind == "fr":
		m.DontCare = array("01", netlist.Nor)
	case r.kind != "f" && r.kind != "esop" && r.anyOutput("-"):
		m.DontCare = array("-", netlist.Or)
	}
	r.d.Modules = append(r.d.Modules, m)
	return nil
}

// addArray adds a NOT for each complemented input, an AND for each cube that has one of the marks, and
// for each output a gate of the given kind over the cubes that have a mark for it.
func (r *reader) addArray(m *design.Module, inputs, outputs []lexer.Token, marks string, kind netlist.Kind) {
	for _, t := range inputs {
		m.Scalar(r.d.Place(t.Pos), design.In, m.Net(t.Value, false))
	}
	inverse := make([]design.Net, len(inputs))
	for _, c := range r.cubes {
		if strings.ContainsAny(c.out, marks) {
			for i := range len(c.in) {
				if c.in[i] == '0' && inverse[i] == 0 {
					inverse[i] = m.Net(inputs[i].Value+"$not", true)
					m.Gate(c.at, inverse[i], netlist.Not, design.Net(i))
				}
			}
		}
	}
	terms := make([][]design.Net, len(outputs))
	var literals []design.Net
	for row, c := range r.cubes {
		if !strings.ContainsAny(c.out, marks) {
			continue
		}
		literals = literals[:0]
		for i := range len(c.in) {
			switch c.in[i] {
			case '0':
				literals = append(literals, inverse[i])
			case '1':
				literals = append(literals, design.Net(i))
			}
		}
		product := m.Net("$row"+strconv.Itoa(row+1), true)
		addGate(m, c.at, product, netlist.And, literals)
		for o := range len(c.out) {
			if strings.IndexByte(marks, c.out[o]) >= 0 {
				terms[o] = append(terms[o], product)
			}
		}
	}
	for o, t := range outputs {
		at, out := r.d.Place(t.Pos), m.Net(t.Value, false)
		addGate(m, at, out, kind, terms[o])
		m.Scalar(at, design.Out, out)
	}
}

// addGate adds a gate that may have no pins.
func addGate(m *design.Module, at design.Place, out design.Net, kind netlist.Kind, pins []design.Net) {
	switch {
	case len(pins) > 0:
	case kind == netlist.And || kind == netlist.Nor:
		kind = netlist.Const1
	default:
		kind = netlist.Const0
	}
	m.Gate(at, out, kind, pins...)
}
