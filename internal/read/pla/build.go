package pla

import (
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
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
	if err := r.checkPhase(); err != nil {
		return err
	}
	array := func(sumOf func(output int) sum) *design.Module {
		m := &design.Module{Name: name, At: at}
		r.addArray(m, inputs, outputs, sumOf)
		return m
	}
	m := array(r.onSet)
	switch {
	case r.kind == "fr":
		m.DontCare = array(func(int) sum { return sum{"01", netlist.Nor} })
	case r.kind != "f" && r.kind != "r" && r.kind != "esop" && r.anyOutput("-"):
		m.DontCare = array(func(int) sum { return sum{"-", netlist.Or} })
	}
	r.d.Modules = append(r.d.Modules, m)
	return nil
}

func (r *reader) checkPhase() *netlist.Error {
	bits := r.phase.Value
	if bits != "" && len(bits) != r.out.size {
		return syntax.Errorf(r.phase.Pos, "#.phase has %d bits for %d outputs", len(bits), r.out.size).WithHint("give one for each")
	}
	if strings.Contains(bits, "0") {
		r.d.Warn(syntax.Errorf(r.phase.Pos, "each output with a 0 in #.phase is read as the complement of its cubes, as Espresso means it").
			WithHint("remove the line to read the cubes as they stand"))
	}
	return nil
}

// sum is a gate over the cubes that have one of some marks for an output.
type sum struct {
	marks string
	kind  netlist.Kind
}

// onSet returns the sum that is 1 where an output is, and 0 at its don't-cares.
func (r *reader) onSet(output int) sum {
	plain, complement := sum{"1", netlist.Or}, sum{"1-", netlist.Nor}
	switch r.kind {
	case "f":
		complement = sum{"1", netlist.Nor}
	case "fr", "fdr":
		complement = sum{"0", netlist.Or}
	case "r":
		plain, complement = sum{"0", netlist.Nor}, sum{"0", netlist.Or}
	case "dr":
		plain, complement = sum{"0-", netlist.Nor}, sum{"0", netlist.Or}
	case "esop":
		plain, complement = sum{"1", netlist.Xor}, sum{"1", netlist.Xnor}
	}
	if r.phase.Value != "" && r.phase.Value[output] == '0' {
		return complement
	}
	return plain
}

// addArray adds a NOT for each complemented input, an AND for each cube that is in some sum, and each output's sum.
func (r *reader) addArray(m *design.Module, inputs, outputs []lexer.Token, sumOf func(output int) sum) {
	sums := make([]sum, len(outputs))
	for o := range sums {
		sums[o] = sumOf(o)
	}
	feeds := func(c cube, output int) bool { return strings.IndexByte(sums[output].marks, c.out[output]) >= 0 }
	isUsed := func(c cube) bool {
		for o := range sums {
			if feeds(c, o) {
				return true
			}
		}
		return false
	}
	for _, t := range inputs {
		m.Scalar(r.d.Place(t.Pos), design.In, m.Net(t.Value, false))
	}
	inverse := make([]design.Net, len(inputs))
	for _, c := range r.cubes {
		if isUsed(c) {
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
		if !isUsed(c) {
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
			if feeds(c, o) {
				terms[o] = append(terms[o], product)
			}
		}
	}
	for o, t := range outputs {
		at, out := r.d.Place(t.Pos), m.Net(t.Value, false)
		addGate(m, at, out, sums[o].kind, terms[o])
		m.Scalar(at, design.Out, out)
	}
}

// addGate adds a gate that may have no pins.
func addGate(m *design.Module, at design.Place, out design.Net, kind netlist.Kind, pins []design.Net) {
	switch {
	case len(pins) > 0:
	case kind == netlist.And || kind == netlist.Nor || kind == netlist.Xnor:
		kind = netlist.Const1
	default:
		kind = netlist.Const0
	}
	m.Gate(at, out, kind, pins...)
}
