// Package netlist holds a design as one flat, acyclic graph of gates.
//
// A [Netlist] is immutable and safe for concurrent use. It shows the design as full scan does: the
// outputs of flip-flops follow the primary inputs, and their data and control pins follow the primary
// outputs. The ports and cells that were cut stay on record, so that the design can be written back.
// Slices that methods return belong to the netlist and must not be changed.
package netlist

import (
	"strconv"
	"sync"
)

// Net names a net and the input or gate that drives it. In a [Netlist], nets are numbered from 0:
// first the inputs in order, then the gates, each after all that it reads.
type Net int32

// None stands where there is no net.
const None Net = -1

// Port is a declared input or output of the design.
type Port struct {
	Name     string
	Output   bool
	Bus      bool  // Whether it was declared with a range.
	MSB, LSB int   // The range as written: [MSB:LSB].
	Bits     []Net // From least to most significant.
	InOut    bool  // Whether it was declared inout. It is an output if the design drives it, and else an input.
	// Supply is empty unless an input carries power. It then has a character for each of Bits: '1' for
	// power, '0' for ground and '-' for a signal. Logic reads a constant in place of such a bit.
	Supply string
}

// BitName returns the name of Bits[i], such as "a[3]". A port of one bit has no index, as in Yosys.
func (p Port) BitName(i int) string {
	if !p.Bus || p.MSB == p.LSB {
		return p.Name
	}
	if p.MSB < p.LSB {
		i = -i
	}
	return p.Name + "[" + strconv.Itoa(p.LSB+i) + "]"
}

// Label is a name for a net other than its own: an output or an alias.
type Label struct {
	Name string
	Net  Net
}

// Netlist is a flat design. Make one with a [Builder].
type Netlist struct {
	name     string
	inputs   int
	names    []string
	kinds    []Kind
	coverOf  []int32 // Index into covers, for gates of kind Sum.
	covers   []*Cover
	pinStart []int32 // Net i reads pins[pinStart[i]:pinStart[i+1]].
	pins     []Net
	files    []string
	places   []place
	origins  []place // Nil if no net has one.
	sites    []Site  // Likewise.

	buses    map[Net]*Bus
	dropped  int
	ports    []Port
	cells    []Cell
	outputs  []Label
	aliases  []Label
	dontCare *Netlist
	warnings []*Error

	fanoutOnce  sync.Once
	fanoutStart []int32
	fanouts     []Net
}

// Name returns the name of the design.
func (n *Netlist) Name() string { return n.name }

// NumNets returns the number of inputs and gates.
func (n *Netlist) NumNets() int { return len(n.kinds) }

// NumInputs returns the number of inputs, flip-flop outputs included. Input i is Net(i).
func (n *Netlist) NumInputs() int { return n.inputs }

// NumGates returns the number of gates, constants included.
func (n *Netlist) NumGates() int { return len(n.kinds) - n.inputs }

// NumDropped returns the number of gates that were left out, since they depend on a net with no known value.
func (n *Netlist) NumDropped() int { return n.dropped }

// InputNames returns the names of all inputs, in order.
func (n *Netlist) InputNames() []string { return n.names[:n.inputs:n.inputs] }

// Outputs returns the primary outputs and then the input pins of each cell. Several may share a net.
func (n *Netlist) Outputs() []Label { return n.outputs }

// OutputNames returns the names of all outputs, in order.
func (n *Netlist) OutputNames() []string {
	names := make([]string, len(n.outputs))
	for i, o := range n.outputs {
		names[i] = o.Name
	}
	return names
}

// Ports returns the declared ports, in order.
func (n *Netlist) Ports() []Port { return n.ports }

// Cells returns the flip-flops, latches and black boxes that were cut.
func (n *Netlist) Cells() []Cell { return n.cells }

// Aliases returns the other names that the source gave to nets.
func (n *Netlist) Aliases() []Label { return n.aliases }

// DontCare returns a network that says where outputs do not matter, or nil. Its inputs and outputs
// are matched with this netlist's by name, and an output that it lacks always matters.
func (n *Netlist) DontCare() *Netlist { return n.dontCare }

// Warnings returns what was odd about the source but did not stop it from loading.
func (n *Netlist) Warnings() []*Error { return n.warnings }

// NetName returns the name of a net, which no other net has.
func (n *Netlist) NetName(net Net) string { return n.names[net] }

// Kind returns the function of the gate that drives a net.
func (n *Netlist) Kind(net Net) Kind { return n.kinds[net] }

// Cover returns the cover of a gate of kind [Sum], and nil for any other. Gates may share one.
func (n *Netlist) Cover(net Net) *Cover {
	if n.kinds[net] != Sum {
		return nil
	}
	return n.covers[n.coverOf[net]]
}

// Fanins returns the nets on the pins of the gate that drives a net, from pin 0.
func (n *Netlist) Fanins(net Net) []Net {
	lo, hi := n.pinStart[net], n.pinStart[net+1]
	return n.pins[lo:hi:hi]
}

// Fanouts returns the gates that read a net, in rising order, once for each pin.
func (n *Netlist) Fanouts(net Net) []Net {
	n.fanoutOnce.Do(n.indexFanouts)
	lo, hi := n.fanoutStart[net], n.fanoutStart[net+1]
	return n.fanouts[lo:hi:hi]
}

func (n *Netlist) indexFanouts() {
	start := make([]int32, n.NumNets()+2)
	for _, in := range n.pins {
		start[in+2]++
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	n.fanouts = make([]Net, len(n.pins))
	for gate := range Net(n.NumNets()) {
		for _, in := range n.Fanins(gate) {
			n.fanouts[start[in+1]] = gate
			start[in+1]++
		}
	}
	n.fanoutStart = start
}

// Position returns where a net comes from: its origin if it has one, else its line in the netlist.
func (n *Netlist) Position(net Net) Position {
	if at, ok := n.Origin(net); ok {
		return at
	}
	return n.places[net].in(n.files)
}

// Origin returns the place in the user's RTL that a synthesiser recorded for a net, if any.
func (n *Netlist) Origin(net Net) (Position, bool) {
	if n.origins == nil || n.origins[net].line == 0 {
		return Position{}, false
	}
	return n.origins[net].in(n.files), true
}

// Find returns the net with the given name, output name or alias. Time is O(nets).
func (n *Netlist) Find(name string) (Net, bool) {
	for i, own := range n.names {
		if own == name {
			return Net(i), true
		}
	}
	for _, labels := range [][]Label{n.outputs, n.aliases} {
		for _, l := range labels {
			if l.Name == name {
				return l.Net, true
			}
		}
	}
	return None, false
}
