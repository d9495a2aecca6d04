package view

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// RulesOf returns the sets and resets of a design for a part of it, which has lost its cells: a netlist with the inputs
// of the part, in their order. held gives the inputs that the part has as constants. It also returns the states
// of the part that stay free, since their sets or resets depend on a bus, or on an input that the part lacks.
func RulesOf(whole, part *netlist.Netlist, held map[string]int) (rules *netlist.Netlist, free []string, err error) {
	kept := map[string]bool{}
	for _, name := range part.InputNames() {
		kept[name] = true
	}
	lacking := make([]bool, whole.NumNets())
	for input, name := range whole.InputNames() {
		_, constant := held[name]
		lacking[input] = !kept[name] && !constant
	}
	for _, bus := range whole.Buses() {
		lacking[bus] = true
	}
	lacking = edit.Behind(whole, lacking)

	b := netlist.NewBuilder(whole.Name())
	for net := range netlist.Net(whole.NumNets()) {
		b.Net(whole.NetName(net))
	}
	owners := map[netlist.Net]netlist.Cell{}
	for _, c := range whole.Cells() {
		for _, pin := range c.Outputs {
			owners[pin.Net] = c
		}
	}
	var pins []netlist.Net
	for input, name := range whole.InputNames() {
		if !kept[name] {
			continue
		}
		// A netlist puts the outputs of cells after its ports, so every input is made a cell's to keep the order.
		c := asyncPart(owners[netlist.Net(input)], netlist.Net(input))
		if slices.ContainsFunc(AsyncPins(&c), func(pin netlist.Net) bool { return lacking[pin] }) {
			c, free = asyncPart(netlist.Cell{}, netlist.Net(input)), append(free, name)
		}
		pins = append(pins, AsyncPins(&c)...)
		b.Cell(netlist.Position{}, c)
	}
	for i, needed := range whole.Cone(pins...) {
		net := netlist.Net(i)
		value, constant := held[whole.NetName(net)]
		switch {
		case needed && i >= whole.NumInputs():
			b.Copy(net, whole, net, whole.Fanins(net)...)
		case needed && constant:
			b.Gate(netlist.Position{}, net, [...]netlist.Kind{netlist.Const0, netlist.Const1}[value])
		}
	}
	rules, err = b.Build()
	return rules, free, err
}

// asyncPart returns a cell that drives a state, and has only the asynchronous rules of c and their pins.
func asyncPart(c netlist.Cell, state netlist.Net) netlist.Cell {
	part := netlist.Cell{Kind: netlist.BlackBox, Outputs: []netlist.Pin{{Name: "Q", Net: state}}, Clock: netlist.None}
	take := func(pin int) int {
		part.Inputs = append(part.Inputs, c.Inputs[pin])
		return len(part.Inputs) - 1
	}
	for _, r := range asyncRules(&c) {
		r.When = take(r.When)
		if r.Do == netlist.Load {
			r.From = take(r.From)
		} else {
			r.From = r.When
		}
		part.Kind, part.Rules = c.Kind, append(part.Rules, r)
	}
	return part
}
