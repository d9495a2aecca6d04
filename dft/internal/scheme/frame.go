package scheme

import (
	"slices"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// frame is what surrounds a draft: the source's ports, and the few of them that a scheme leaves alone.
type frame struct {
	source *netlist.Netlist
	inputs []netlist.Net // Those that the scheme sees: all but supplies, idle pads and those that only feed clocks.
	isWire []bool        // By output: whether it stays a wire from an input.
}

func newFrame(source *netlist.Netlist) *frame {
	f := &frame{source: source, isWire: make([]bool, len(source.Outputs()))}
	var outputs []netlist.Net
	firstCellPin := edit.PrimaryOutputs(source)
	for j, o := range source.Outputs() {
		outputs = append(outputs, o.Net)
		// An output with an input's name cannot differ from it, and a reset line is best left without gates.
		f.isWire[j] = source.Kind(o.Net) == netlist.Input && (j >= firstCellPin || o.Name == source.NetName(o.Net))
	}
	apart := map[netlist.Net]bool{} // Supplies and pads, which no test logic may load unless the source's does.
	for _, p := range source.Ports() {
		for i, bit := range p.Bits {
			apart[bit] = apart[bit] || p.InOut || p.Supply != "" && p.Supply[i] != '-'
		}
	}
	clocked, observed := source.Cone(edit.Clocks(source)...), source.Cone(outputs...)
	for net := range netlist.Net(source.NumInputs()) {
		if observed[net] || !clocked[net] && !apart[net] {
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

// assemble puts the drawing in place of the source's logic.
func (f *frame) assemble(d *draft) *Network {
	e, names := edit.New(f.source), edit.Names(f.source)
	e.DropLogic()
	ids := make([]edit.ID, len(d.nodes))
	copy(ids, f.inputs)
	for _, c := range d.controls {
		ids[c.signal] = e.AddInput(names.FreshIdentifier(d.nodes[c.signal].name))
	}
	isOutput := make([]bool, len(d.nodes))
	for _, s := range d.outputs {
		isOutput[s] = true
	}
	for i, o := range d.added {
		isOutput[o.signal], d.added[i].name = true, names.FreshIdentifier(o.name)
	}
	for s, gate := range d.nodes {
		if gate.kind == netlist.Input {
			continue
		}
		name := "" // The port names the net.
		if !isOutput[s] {
			name = names.FreshIdentifier(gate.name)
		}
		pins := make([]edit.ID, len(gate.pins))
		for i, pin := range gate.pins {
			pins[i] = ids[pin]
		}
		ids[s] = e.Add(netlist.None, name, gate.kind, pins...)
	}
	drivers := d.outputs
	for j, isWire := range f.isWire {
		if !isWire {
			e.MoveOutput(j, ids[drivers[0]])
			drivers = drivers[1:]
		}
	}
	for _, o := range d.added {
		e.AddOutput(o.name, ids[o.signal])
	}
	n, nets := e.Network()
	for s, id := range ids {
		ids[s] = nets[id]
	}
	w := f.describe(n, d, ids)
	w.Edits = e
	return w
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
	supplies := edit.Supplies(f.source)
	for at, v := range d.vectors {
		row := make([]bool, n.NumInputs())
		for net, level := range supplies {
			row[net] = level
		}
		for i, net := range f.inputs {
			row[net] = v[i]
		}
		copy(row[f.source.NumInputs():], v[len(f.inputs):])
		w.Vectors, d.vectors[at] = append(w.Vectors, row), nil
	}
	return w
}

// IdleInputs marks the inputs that carry no faults: supplies, idle pads and those that only feed clocks.
func IdleInputs(source *netlist.Netlist) []bool {
	idle := slices.Repeat([]bool{true}, source.NumInputs())
	for _, input := range newFrame(source).inputs {
		idle[input] = false
	}
	return idle
}
