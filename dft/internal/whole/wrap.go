package whole

import (
	"strconv"

	"github.com/faultline-eda/faultline/netlist"
)

// wrapper builds the whole design: the source's ports, cells and clock gates around an instance of the network.
type wrapper struct {
	*netlist.Builder
	*Design
	inputs  []netlist.Net // What each input of the network is connected to.
	outputs []netlist.Net // What each output of the network drives.
	shown   []netlist.Net // What stands for each output: that, or the input that it is a wire from.
}

var nowhere netlist.Position

// wrap returns the design with the added ports or, if tied is set, with the source's ports only.
// Nets of the source keep their numbers in the builder.
func (d *Design) wrap(tied bool) (*netlist.Netlist, error) {
	w := &wrapper{Builder: netlist.NewBuilder(d.Source.Name()), Design: d}
	w.keepInputsAndClocks()
	for _, name := range d.addedInputs() {
		w.inputs = append(w.inputs, w.Net(name))
	}
	w.makeOutputs(tied)
	w.keepPortsAndCells()
	if tied {
		w.tieOff()
	} else {
		w.addPorts()
	}
	w.instantiate()
	return w.Build()
}

func (w *wrapper) keepInputsAndClocks() {
	var clocks []netlist.Net
	for _, c := range w.Source.Cells() {
		if c.Clock != netlist.None {
			clocks = append(clocks, c.Clock)
		}
	}
	for i, makesClock := range w.Source.Cone(clocks...) {
		net := w.Net(w.Source.NetName(netlist.Net(i)))
		if i < w.Source.NumInputs() {
			w.inputs = append(w.inputs, net)
		} else if makesClock {
			w.Copy(net, w.Source, net, w.Source.Fanins(net)...)
		}
	}
}

func (w *wrapper) makeOutputs(tied bool) {
	own := len(w.Source.Outputs())
	primary := own
	for _, c := range w.Source.Cells() {
		primary -= len(c.Inputs)
	}
	for j, o := range w.Network.Outputs() {
		isWire := j < own && int(o.Net) < w.Source.NumInputs()
		name := o.Name + "$net"
		if !isWire && (j < primary || j >= own && !tied) {
			name = "" // Its port names it.
		}
		net := w.Generated(name)
		if w.outputs = append(w.outputs, net); isWire {
			net = o.Net
		}
		w.shown = append(w.shown, net)
	}
}

func (w *wrapper) keepPortsAndCells() {
	shown := w.shown
	for _, p := range w.Source.Ports() {
		if p.Output {
			p.Bits, shown = shown[:len(p.Bits)], shown[len(p.Bits):]
		}
		w.Port(nowhere, p)
	}
	for _, c := range w.Source.Cells() {
		pins := make([]netlist.Pin, len(c.Inputs))
		for i, pin := range c.Inputs {
			pins[i], shown = netlist.Pin{Name: pin.Name, Net: shown[0]}, shown[1:]
		}
		c.Inputs = pins
		w.Cell(nowhere, c)
	}
}

func (w *wrapper) tieOff() {
	for i, c := range w.Ties {
		switch net := w.inputs[w.Source.NumInputs()+i]; {
		case c.Complement != netlist.None:
			w.Gate(nowhere, net, netlist.Not, c.Complement)
		case c.Value:
			w.Gate(nowhere, net, netlist.Const1)
		default:
			w.Gate(nowhere, net, netlist.Const0)
		}
	}
}

func (w *wrapper) addPorts() {
	for i, name := range w.addedInputs() {
		w.Port(nowhere, netlist.Port{Name: name, Bits: w.inputs[w.Source.NumInputs()+i:][:1]})
	}
	for i, name := range w.Network.OutputNames()[len(w.Source.Outputs()):] {
		w.Output(nowhere, name, w.outputs[len(w.Source.Outputs())+i])
	}
}

// instantiate connects the network by position, since a writer may have to respell the names of its ports.
func (w *wrapper) instantiate() {
	box := netlist.Cell{Kind: netlist.BlackBox, Name: "network", Type: w.Modules().Network, Clock: netlist.None}
	for position, p := range w.Network.Ports() {
		for bit, net := range p.Bits {
			pin := netlist.Pin{Name: "$" + strconv.Itoa(position) + "[" + strconv.Itoa(bit) + "]"}
			if p.Output {
				pin.Net = w.outputs[len(box.Outputs)]
				box.Outputs = append(box.Outputs, pin)
			} else {
				pin.Net = w.inputs[net]
				box.Inputs = append(box.Inputs, pin)
			}
		}
	}
	w.Cell(nowhere, box)
}
