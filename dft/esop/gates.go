package esop

import (
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/twolevel"
	"github.com/faultline-eda/faultline/netlist"
)

// Netlist returns the form as plain gates: a NOT for each complemented input, an AND for each
// distinct cube of several literals, and an XOR or XNOR for each output of several cubes. An output
// that has both the name and the function of an input is that input, since no other net can have the name.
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
	nets, inputs := map[literal]netlist.Net{}, map[string]int{}
	for i, name := range f.Inputs {
		nets[twolevel.NewLiteral(i, false)], inputs[name] = b.Input(nowhere, name), i
	}
	rows, uses := f.distinct()
	products := make([]netlist.Net, len(rows))
	for i, r := range rows {
		var fanins []netlist.Net
		for _, l := range r.literals {
			if _, ok := nets[l]; !ok {
				nets[l] = gate(f.Inputs[l.Input()]+"$not", netlist.Not, nets[l.Not()])
			}
			fanins = append(fanins, nets[l])
		}
		if len(fanins) > 0 {
			products[i] = gate("$cube"+strconv.Itoa(i), netlist.And, fanins...)
		}
	}
	for o, output := range f.Outputs {
		if i, ok := inputs[output.Name]; ok && output.equalsInput(i) {
			b.Output(nowhere, output.Name, nets[twolevel.NewLiteral(i, false)])
			continue
		}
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

// equalsInput reports whether the output is proved to be just that input.
func (o Output) equalsInput(input int) bool {
	varOf := map[int]int{input: 0}
	for _, l := range slices.Concat(o.Cubes...) {
		if _, ok := varOf[l.Input]; !ok {
			varOf[l.Input] = len(varOf)
		}
	}
	m := bdd.New(len(varOf), bdd.Options{MaxNodes: mostNodes, MaxSteps: stepsPerOutput, AutoReorder: true})
	sum := bdd.False
	for _, c := range o.Cubes {
		product := bdd.True
		for _, l := range slices.Backward(c) {
			product = m.And(m.Var(varOf[l.Input]).NotIf(l.Negative), product)
		}
		next := m.Keep(m.Xor(sum, product))
		m.Release(sum)
		sum = next
	}
	return sum.NotIf(o.Constant) == m.Var(0)
}
