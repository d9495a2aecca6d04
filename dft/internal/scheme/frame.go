package scheme

import (
	"slices"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/netlist"
)

// frame is what surrounds a draft: the source's ports, and the few of them that a scheme leaves alone.
type frame struct {
	source *netlist.Netlist
	inputs []netlist.Net // Those that the scheme sees: all but the ones that only feed clocks.
	isWire []bool        // By output: whether it stays a wire from an input.
}

func newFrame(source *netlist.Netlist) *frame {
	f := &frame{source: source, isWire: make([]bool, len(source.Outputs()))}
	var clocks, outputs []netlist.Net
	firstCellPin := len(source.Outputs())
	for _, c := range source.Cells() {
		firstCellPin -= len(c.Inputs)
		if c.Clock != netlist.None {
			clocks = append(clocks, c.Clock)
		}
	}
	for j, o := range source.Outputs() {
		outputs = append(outputs, o.Net)
		// An output with an input's name cannot differ from it, and a reset line is best left without gates.
		f.isWire[j] = source.Kind(o.Net) == netlist.Input && (j >= firstCellPin || o.Name == source.NetName(o.Net))
	}
	clocked, observed := source.Cone(clocks...), source.Cone(outputs...)
	for net := range netlist.Net(source.NumInputs()) {
		if observed[net] || !clocked[net] {
			f.inputs = append(f.inputs, net)
		}
	}
	return f
}

// narrow returns a copy of the part of a form that the scheme sees.
func (f *frame) narrow(form esop.Form) esop.Form {
	var logic esop.Form
	index := make([]int, len(form.Inputs))
	for i, net := range f.inputs {
		index[net], logic.Inputs = i, append(logic.Inputs, form.Inputs[net])
	}
	for j, o := range form.Outputs {
		if f.isWire[j] {
			continue
		}
		o.Cubes = slices.Clone(o.Cubes)
		if len(f.inputs) < len(form.Inputs) {
			for c, cube := range o.Cubes {
				o.Cubes[c] = slices.Clone(cube)
				for i, l := range cube {
					o.Cubes[c][i].Input = index[l.Input]
				}
			}
		}
		logic.Outputs = append(logic.Outputs, o)
	}
	return logic
}

func (f *frame) wiredInputs() []bool {
	wired := make([]bool, len(f.inputs))
	for j, o := range f.source.Outputs() {
		if i, found := slices.BinarySearch(f.inputs, o.Net); found && f.isWire[j] {
			wired[i] = true
		}
	}
	return wired
}

// assemble numbers the source's inputs, the controls and the gates in that order, which the builder keeps.
func (f *frame) assemble(d *draft) (*Network, error) {
	b, names := netlist.NewBuilder(f.source.Name()), newNamer(f.source)
	nets := make([]netlist.Net, len(d.nodes))
	for _, name := range f.source.InputNames() {
		b.Net(name)
	}
	copy(nets, f.inputs)
	var added []netlist.Port
	for _, c := range d.controls {
		name := names.fresh(d.nodes[c.signal].name)
		nets[c.signal] = b.Net(name)
		added = append(added, netlist.Port{Name: name, Bits: nets[c.signal:][:1]})
	}
	isOutput := make([]bool, len(d.nodes))
	for _, s := range d.outputs {
		isOutput[s] = true
	}
	for _, o := range d.added {
		isOutput[o.signal] = true
		added = append(added, netlist.Port{Name: names.fresh(o.name), Output: true, Bits: nets[o.signal:][:1]})
	}
	var pins []netlist.Net
	for s, gate := range d.nodes {
		if gate.kind == netlist.Input {
			continue
		}
		name := "" // The port names the net.
		if !isOutput[s] {
			name = names.fresh(gate.name)
		}
		pins = pins[:0]
		for _, pin := range gate.pins {
			pins = append(pins, nets[pin])
		}
		nets[s] = b.Net(name)
		b.Gate(netlist.Position{}, nets[s], gate.kind, pins...)
	}
	for _, p := range slices.Concat(f.ports(d, nets), added) {
		b.Port(netlist.Position{}, p)
	}
	n, err := b.Build()
	if err != nil {
		return nil, err
	}
	return f.describe(n, d, nets), nil
}

// ports returns those of the source's full-scan view, with the draft driving the outputs.
func (f *frame) ports(d *draft, nets []netlist.Net) []netlist.Port {
	ports := slices.Clone(f.source.Cut().Ports())
	output, drivers := 0, d.outputs
	for i, p := range ports {
		if !p.Output {
			continue
		}
		ports[i].Bits = slices.Clone(p.Bits)
		for bit := range p.Bits {
			if !f.isWire[output] {
				ports[i].Bits[bit], drivers = nets[drivers[0]], drivers[1:]
			}
			output++
		}
	}
	return ports
}

func (f *frame) describe(n *netlist.Netlist, d *draft, nets []netlist.Net) *Network {
	w := &Network{
		Netlist: n, Multiplicity: d.multiplicity, Warnings: d.warnings,
		Idle: slices.Repeat([]bool{true}, n.NumNets()), Watching: make([]bool, n.NumNets()), Blind: make([]bool, n.NumNets()),
	}
	for s, gate := range d.nodes {
		net := nets[s]
		w.Idle[net], w.Watching[net], w.Blind[net] = false, gate.watching, gate.blind
		if gate.kind == netlist.Xor && !gate.xorUnclaimed {
			w.Xors = append(w.Xors, net)
		}
	}
	for _, c := range d.controls {
		control := Control{Net: nets[c.signal], Tie: c.tie, Complement: netlist.None}
		if c.complement != none {
			control.Complement = nets[c.complement]
		}
		w.Controls = append(w.Controls, control)
	}
	for at, v := range d.vectors {
		row := make([]bool, n.NumInputs())
		for i, net := range f.inputs {
			row[net] = v[i]
		}
		copy(row[f.source.NumInputs():], v[len(f.inputs):])
		w.Vectors, d.vectors[at] = append(w.Vectors, row), nil
	}
	return w
}
