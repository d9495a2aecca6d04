// Package view states what real chips add to two-valued logic as more two-valued logic, so that the same
// simulators and provers serve. A view starts with the inputs of its design, and has a place for each of its faults.
//
// Two things need one. A flip-flop cannot hold a state that its asserted set or reset forbids, so some vectors
// cannot be applied. And a three-state bus has no known value while it floats or its drivers fight.
package view

import (
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// Show says what the outputs of a view are.
type Show uint8

// The choices.
const (
	// Sure has one for each of the design's, which a fault changes only where both its good and its faulty value are known.
	Sure Show = iota
	// Any has the design's, and after its inputs one for each bus: the value of that while it floats or is fought over.
	Any
	// Unknown has one for each of the design's, which is 1 where that is not known.
	Unknown
	// Inputs has one for each input: what the design sees there.
	Inputs
	// Hazards has three for each bus: whether it floats, whether several drivers are on, and whether they fight.
	Hazards
	// Bounds has the design's twice: first with 0 where one is not known, and then with 1.
	Bounds
)

// View is a design in other gates.
type View struct {
	Netlist *netlist.Netlist
	d       *edit.Draft // Nil if the view is the design itself.
	inputs  map[edit.ID]edit.ID
	nets    []netlist.Net
}

// Needed reports whether a design has asynchronous sets or resets, and whether it has buses.
func Needed(n *netlist.Netlist) (rules, buses bool) {
	return len(edit.Resets(n)) > 0, len(n.Buses()) > 0
}

// New returns a view of n. With rules, the design sees only vectors that can be applied: a state yields to
// its set or reset, and under what is still forbidden then, every output is 0.
func New(n *netlist.Netlist, show Show, rules bool) *View {
	if !rules {
		return Under(n, show, nil)
	}
	return Under(n, show, n)
}

// Under is like [New], but takes the sets and resets from a netlist with the same inputs, or none if that is nil.
func Under(n *netlist.Netlist, show Show, rules *netlist.Netlist) *View {
	if show <= Any && len(n.Buses()) == 0 && (rules == nil || len(edit.Resets(rules)) == 0) {
		return &View{Netlist: n}
	}
	b := newBuilder(n)
	allowed := netlist.None
	if rules == n {
		allowed = b.obeyRules()
	} else if rules != nil {
		guard := &builder{Draft: b.Draft, n: rules, good: slices.Repeat([]edit.ID{netlist.None}, rules.NumNets()), inputs: b.inputs}
		allowed = guard.obeyRules()
		copy(b.good, guard.good[:n.NumInputs()])
	}
	outputs := b.outputs(show)
	for i := range outputs {
		if allowed != netlist.None && show != Inputs {
			outputs[i] = b.gate(netlist.And, outputs[i], allowed)
		}
	}
	labels := make([]netlist.Label, len(outputs))
	for i, id := range outputs {
		labels[i] = netlist.Label{Name: "$out" + strconv.Itoa(i), Net: id}
	}
	v := &View{d: b.Draft, inputs: b.inputs}
	v.Netlist, v.nets = b.Showing(labels)
	return v
}

// Faults returns the places in the view of some faults of the design. One whose Net is None stays so.
func (v *View) Faults(faults []fault.Fault) []fault.Fault {
	if v.d == nil {
		return faults
	}
	moved := make([]fault.Fault, len(faults))
	for i, f := range faults {
		switch {
		case f.Net == netlist.None:
			moved[i] = f
		case f.Kind.IsBridge():
			moved[i] = fault.Bridge(f.Kind, v.net(f.Net), v.net(f.Other))
		case f.Pin != fault.NoPin && v.isPinBuffer(f.Net, f.Pin):
			moved[i] = fault.OnNet(v.nets[v.d.Gates[f.Net].Pins[f.Pin]], f.Kind == fault.Stuck1)
		default:
			moved[i] = fault.OnPin(v.net(f.Net), int(f.Pin), f.Kind == fault.Stuck1)
		}
	}
	return moved
}

func (v *View) isPinBuffer(gate edit.ID, pin int32) bool {
	return v.d.Gates[v.d.Gates[gate].Pins[pin]].Before == gate
}

func (v *View) net(id edit.ID) netlist.Net {
	if buffer, ok := v.inputs[id]; ok {
		id = buffer
	}
	return v.nets[id]
}

// builder draws a view. The source's own gates carry the faults. A second copy, of as much as is needed,
// has none, and says what the good circuit does.
type builder struct {
	*edit.Draft
	n      *netlist.Netlist
	good   []edit.ID           // By net: its copy, or None.
	inputs map[edit.ID]edit.ID // For an input that the copy reads, or a free bus, the buffer that carries its faults.
}

func newBuilder(n *netlist.Netlist) *builder {
	return &builder{Draft: edit.New(n), n: n, good: slices.Repeat([]edit.ID{netlist.None}, n.NumNets()), inputs: map[edit.ID]edit.ID{}}
}

func (b *builder) gate(kind netlist.Kind, pins ...edit.ID) edit.ID {
	return b.Add(netlist.None, "", kind, pins...)
}

func (b *builder) cover(cover *netlist.Cover, pins ...edit.ID) edit.ID {
	return b.AddCover(netlist.None, "", cover, pins...)
}

// see makes the design see a net at one of its inputs.
func (b *builder) see(input, value edit.ID) {
	b.good[input], b.inputs[input] = value, b.gate(netlist.Buf, value)
}

// copyGate gives a net its copy, once all that it reads have theirs.
func (b *builder) copyGate(net netlist.Net) {
	if int(net) < b.n.NumInputs() {
		b.see(net, net)
		return
	}
	if cover := b.n.Cover(net); cover != nil {
		b.good[net] = b.cover(cover, b.goodPins(net)...)
	} else {
		b.good[net] = b.gate(b.n.Kind(net), b.goodPins(net)...)
	}
}

func (b *builder) goodPins(gate netlist.Net) []edit.ID {
	pins := slices.Clone(b.n.Fanins(gate))
	for i, in := range pins {
		pins[i] = b.good[in]
	}
	return pins
}

func (b *builder) copyCones(roots []netlist.Net) {
	for net, needed := range b.n.Cone(roots...) {
		if needed && b.good[net] == netlist.None {
			b.copyGate(netlist.Net(net))
		}
	}
}

// choice is a multiplexer: its first pin chooses the second, or else the third.
var choice = &netlist.Cover{Rows: []string{"11-", "0-1"}}

func (b *builder) outputs(show Show) (outputs []edit.ID) {
	behind := BehindBuses(b.n, b.n.Buses())
	var good rails
	if show == Sure {
		var roots []netlist.Net
		for _, o := range b.n.Outputs() {
			if behind[o.Net] {
				roots = append(roots, o.Net)
			}
		}
		b.copyCones(roots)
		good = b.goodRails(behind)
	}
	if show == Any {
		return b.withFreeBuses()
	}
	b.MoveReaders(b.inputs)
	switch show {
	case Inputs:
		for input := range edit.ID(b.n.NumInputs()) {
			outputs = append(outputs, max(input, b.good[input]))
		}
		return outputs
	case Hazards:
		for _, bus := range b.n.Buses() {
			floats, fights, on := b.hazards(bus, b.n.Fanins)
			outputs = append(outputs, floats, b.several(on), fights)
		}
		return outputs
	}
	b.bufferPins(behind)
	faulty := b.newRails(behind, func(net netlist.Net) edit.ID { return net }, func(gate netlist.Net) []edit.ID { return b.Gates[gate].Pins })
	if show == Bounds {
		return faulty.outputBounds()
	}
	zero := b.gate(netlist.Const0)
	for i, o := range b.n.Outputs() {
		value, unknown := b.Outputs[i].Net, faulty.unknown[o.Net]
		switch {
		case show == Unknown && !behind[o.Net]:
			outputs = append(outputs, zero)
		case !behind[o.Net]:
			outputs = append(outputs, value)
		case show == Unknown:
			outputs = append(outputs, unknown)
		default:
			outputs = append(outputs, b.cover(choice, good.unknown[o.Net], zero, b.cover(choice, unknown, b.good[o.Net], value)))
		}
	}
	return outputs
}
