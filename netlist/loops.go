package netlist

import "github.com/faultline-eda/faultline/internal/engine/feedback"

// LoopType is the [Cell.Type] of the black box that stands where a loop was cut. Its input is what the
// net's gate gives, and its output is what the net's readers see. In the chip they are one wire.
const LoopType = "$loop"

// CutLoops cuts the nets with the given names, and then as few others as it can find until no
// combinational loop is left. Call it after all gates and cells have been added.
func (b *Builder) CutLoops(first ...string) {
	wanted := map[string]bool{}
	for _, name := range first {
		wanted[name] = true
	}
	b.cutNamed(wanted)
	isDriver := map[Net]bool{}
	for net := range b.buses {
		for _, driver := range b.fanins(net) {
			isDriver[driver] = true
		}
	}
	avoid := func(net Net) bool { return b.wires[net].kind == alias || isDriver[net] || b.isInsideCell(net) }
	for _, net := range feedback.Cut(feedback.Graph[Net]{Nodes: len(b.wires), Fanins: b.fanins, Avoid: avoid}) {
		b.cutLoop(net)
	}
}

// isInsideCell reports whether a net is known only by a cell's name for it, so that no added gate can get at it.
func (b *Builder) isInsideCell(net Net) bool {
	if int(net) >= len(b.sites) || b.sites[net].CellPins == nil {
		return false
	}
	return b.wires[net].name == b.sites[net].Instance+"."+b.sites[net].Out
}

func (b *Builder) cutNamed(wanted map[string]bool) {
	for net := range Net(len(b.wires)) {
		if w := b.wires[net]; wanted[w.name] && w.kind != undriven && w.kind != Input {
			delete(wanted, w.name)
			b.cutLoop(net)
		}
	}
}

func (b *Builder) cutLoop(net Net) {
	w := b.wires[net]
	gate := b.Generated(w.name + "$loop")
	b.wires[net], b.wires[gate] = wire{name: w.name, generated: w.generated, kind: undriven}, w
	b.wires[gate].name, b.wires[gate].generated = w.name+"$loop", true
	if int(net) < len(b.sites) {
		b.Site(gate, b.sites[net])
		b.sites[net] = Site{}
	}
	if bus := b.buses[net]; bus != nil {
		b.buses[gate] = bus
		delete(b.buses, net)
	}
	b.Cell(w.at.in(b.files), Cell{
		Kind: BlackBox, Name: w.name, Type: LoopType, Clock: None, Inputs: []Pin{{"D", gate}}, Outputs: []Pin{{"Q", net}},
	})
}
