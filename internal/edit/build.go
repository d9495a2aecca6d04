package edit

import (
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/netlist"
)

var nowhere netlist.Position

// Network returns the full-scan view, and each ID's net in it or None. Its ports are the source's, then the
// added inputs, then the added outputs. Gates that only make clocks stay outside.
func (d *Draft) Network() (*netlist.Netlist, []netlist.Net) {
	shown := make([]ID, len(d.Outputs))
	for i, o := range d.Outputs {
		shown[i] = o.Net
	}
	observed, clocked := d.cone(shown), d.cone(Clocks(d.Source))
	for id, g := range d.Gates {
		if g.State != Dropped && !observed[id] && !clocked[id] {
			shown = append(shown, ID(id))
		}
	}
	return d.build(d.cone(shown), func(a *assembly) { a.connect(d.cut().Ports(), nil, nil, d.Outputs) })
}

// Whole is like [Draft.Network], but keeps the flip-flops and black boxes, and the gates that make clocks.
func (d *Draft) Whole() (*netlist.Netlist, []netlist.Net) {
	return d.build(nil, func(a *assembly) { a.connect(d.Source.Ports(), d.Source.Cells(), d.boxes, d.Outputs) })
}

// Showing is like [Draft.Network], but has every gate, a one-bit port for each input, and only the given outputs.
func (d *Draft) Showing(outputs []netlist.Label) (*netlist.Netlist, []netlist.Net) {
	inputs := make([]netlist.Port, d.Source.NumInputs())
	for i := range inputs {
		inputs[i] = netlist.Port{Name: d.Gates[i].Name, Bits: []ID{ID(i)}}
	}
	return d.build(nil, func(a *assembly) {
		a.connect(inputs, nil, nil, outputs)
		a.DontCare(d.Source.DontCare())
	})
}

// Order returns the gates that are not dropped, each after those that were added to serve it.
func (d *Draft) Order() (order []ID) {
	helpers := map[ID][]ID{}
	for id := ID(d.Source.NumNets()); int(id) < len(d.Gates); id++ {
		helpers[d.Gates[id].Before] = append(helpers[d.Gates[id].Before], id)
	}
	var place func(id ID)
	place = func(id ID) {
		for _, helper := range helpers[id] {
			place(helper)
		}
		if id != netlist.None && d.Gates[id].Kind != netlist.Input && d.Gates[id].State != Dropped {
			order = append(order, id)
		}
	}
	for id := range ID(d.Source.NumNets()) {
		place(id)
	}
	place(netlist.None)
	return order
}

// cone marks the roots and all that they read.
func (d *Draft) cone(roots []ID) []bool {
	in := make([]bool, len(d.Gates))
	for stack := slices.Clone(roots); len(stack) > 0; {
		id := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !in[id] {
			in[id], stack = true, append(stack, d.Gates[id].Pins...)
		}
	}
	return in
}

// assembly is a draft on its way into a builder.
type assembly struct {
	*netlist.Builder
	d    *Draft
	nets []netlist.Net // By ID; None until it is needed.
}

// build takes the gates that are kept, where nil keeps all, and has connect add what surrounds them.
func (d *Draft) build(kept []bool, connect func(*assembly)) (*netlist.Netlist, []netlist.Net) {
	a := &assembly{netlist.NewBuilder(d.Source.Name()), d, slices.Repeat([]netlist.Net{netlist.None}, len(d.Gates))}
	order := slices.DeleteFunc(d.Order(), func(id ID) bool { return kept != nil && !kept[id] })
	a.place(order...) // Nets are numbered as they are made.
	for _, id := range order {
		switch g := d.Gates[id]; {
		case g.State == Kept:
			a.Copy(a.nets[id], d.Source, id, a.place(g.Pins...)...)
		case g.Cover != nil:
			a.Cover(nowhere, a.nets[id], g.Cover, a.place(g.Pins...)...)
		default:
			a.Gate(nowhere, a.nets[id], g.Kind, a.place(g.Pins...)...)
		}
	}
	connect(a)
	n, err := a.Build()
	if err != nil {
		panic("edit: the edits broke the design: " + err.Error())
	}
	for id, net := range a.nets {
		if net != netlist.None {
			a.nets[id] = a.Final(net)
		}
	}
	return n, a.nets
}

func (a *assembly) place(ids ...ID) []netlist.Net {
	nets := make([]netlist.Net, len(ids))
	for i, id := range ids {
		if a.nets[id] == netlist.None {
			a.nets[id] = a.Net(a.d.Gates[id].Name)
		}
		nets[i] = a.nets[id]
	}
	return nets
}

// connect adds ports and cells, which take their turns at the outputs. Those that are left become new ports.
func (a *assembly) connect(ports []netlist.Port, cells, boxes []netlist.Cell, outputs []netlist.Label) {
	next := func(id ID, isOutput bool) netlist.Net {
		if isOutput {
			id, outputs = outputs[0].Net, outputs[1:]
		}
		return a.place(id)[0]
	}
	for _, p := range ports {
		p.Bits = slices.Clone(p.Bits)
		for i, id := range p.Bits {
			p.Bits[i] = next(id, p.Output)
		}
		a.Port(nowhere, p)
	}
	for k, c := range slices.Concat(cells, boxes) {
		c.Inputs, c.Outputs = slices.Clone(c.Inputs), slices.Clone(c.Outputs)
		for i, pin := range c.Inputs {
			c.Inputs[i].Net = next(pin.Net, k < len(cells))
		}
		for i, pin := range c.Outputs {
			c.Outputs[i].Net = next(pin.Net, false)
		}
		if k < len(cells) {
			c.Clock = a.d.Clock(k)
		}
		if c.Clock != netlist.None {
			c.Clock = next(c.Clock, false)
		}
		a.Cell(nowhere, c)
	}
	for _, id := range a.d.Inputs {
		a.Port(nowhere, netlist.Port{Name: a.d.Gates[id].Name, Bits: a.place(id)})
	}
	for _, o := range outputs {
		a.Output(nowhere, o.Name, a.place(o.Net)[0])
	}
}

// Reordered returns the logic that some nets of n depend on, with those as its outputs and its inputs in a given
// order. Its ports are named by their places, so that two such netlists can be compared.
func Reordered(n *netlist.Netlist, inputs, outputs []netlist.Net) *netlist.Netlist {
	return New(n).Reordered(inputs, outputs)
}

// Reordered is the function of that name for the nets of a draft.
func (d *Draft) Reordered(inputs, outputs []ID) *netlist.Netlist {
	ports := make([]netlist.Port, len(inputs))
	for i, id := range inputs {
		ports[i] = netlist.Port{Name: "$in" + strconv.Itoa(i), Bits: []ID{id}}
	}
	labels := make([]netlist.Label, len(outputs))
	for i, id := range outputs {
		labels[i] = netlist.Label{Name: "$out" + strconv.Itoa(i), Net: id}
	}
	reordered, _ := d.build(d.cone(outputs), func(a *assembly) { a.connect(ports, nil, nil, labels) })
	return reordered
}
