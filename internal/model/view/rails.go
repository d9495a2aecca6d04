package view

import (
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// BehindBuses marks some buses, and all that they have a path to.
func BehindBuses(n *netlist.Netlist, buses []netlist.Net) []bool {
	marked := make([]bool, n.NumNets())
	for _, bus := range buses {
		marked[bus] = true
	}
	return edit.Behind(n, marked)
}

// bufferPins puts a buffer before each pin that both a gate and its rail read, so that a fault there reaches both.
func (b *builder) bufferPins(behind []bool) {
	buffered := slices.Clone(behind)
	for _, bus := range b.n.Buses() {
		for _, driver := range b.n.Fanins(bus) {
			buffered[driver] = true
		}
	}
	for gate, is := range buffered {
		if !is {
			continue
		}
		pins := slices.Clone(b.Gates[gate].Pins)
		for i, in := range pins {
			pins[i] = b.Add(edit.ID(gate), "", netlist.Buf, in)
		}
		b.MovePins(edit.ID(gate), pins)
	}
}

// rails is three-valued simulation of one copy of the design: beside a net's value, it has a net that says it is not known.
type rails struct {
	*builder
	unknown map[netlist.Net]edit.ID
	pins    func(gate netlist.Net) []edit.ID
	split   map[*netlist.Cover]*netlist.Cover
}

// newRails draws the rails of the nets that are behind a bus, and that the copy has a value for.
func (b *builder) newRails(behind []bool, value func(netlist.Net) edit.ID, pins func(netlist.Net) []edit.ID) rails {
	r := rails{b, map[netlist.Net]edit.ID{}, pins, map[*netlist.Cover]*netlist.Cover{}}
	for net := range netlist.Net(b.n.NumNets()) {
		switch kind := b.n.Kind(net); {
		case !behind[net] || value(net) == netlist.None:
		case b.n.Bus(net) != nil:
			r.unknown[net] = r.ofBus(net)
		case kind == netlist.Sum:
			r.unknown[net] = r.ofCover(net, b.n.Cover(net))
		default:
			r.unknown[net] = r.ofPrimitive(net)
		}
	}
	return r
}

// goodRails is newRails for the copy that has no faults.
func (b *builder) goodRails(behind []bool) rails {
	return b.newRails(behind, func(net netlist.Net) edit.ID { return b.good[net] }, b.goodPins)
}

// unknownPins returns the rails of those of a gate's fanins that have one.
func (r rails) unknownPins(gate netlist.Net) (pins []edit.ID) {
	for _, in := range r.n.Fanins(gate) {
		if unknown, ok := r.unknown[in]; ok {
			pins = append(pins, unknown)
		}
	}
	return pins
}

var andNot = &netlist.Cover{Rows: []string{"10"}}

// bounds returns, for each pin of a gate, where it is surely 1 and where it may be.
func (r rails) bounds(gate netlist.Net) (surely, maybe []edit.ID) {
	surely = slices.Clone(r.pins(gate))
	maybe = make([]edit.ID, len(surely))
	for i, in := range r.n.Fanins(gate) {
		surely[i], maybe[i] = r.boundsOf(in, surely[i])
	}
	return surely, maybe
}

// boundsOf returns where a value that comes from a net is surely 1, and where it may be.
func (r rails) boundsOf(net netlist.Net, value edit.ID) (surely, maybe edit.ID) {
	unknown, ok := r.unknown[net]
	if !ok {
		return value, value
	}
	return r.cover(andNot, value, unknown), r.gate(netlist.Or, value, unknown)
}

// outputBounds returns the outputs of [Bounds].
func (r rails) outputBounds() []edit.ID {
	count := len(r.Outputs)
	outputs := make([]edit.ID, 2*count)
	for i, o := range r.n.Outputs() {
		outputs[i], outputs[count+i] = r.boundsOf(o.Net, r.Outputs[i].Net)
	}
	return outputs
}

func (r rails) ofPrimitive(gate netlist.Net) edit.ID {
	kind := r.n.Kind(gate)
	if kind < netlist.And || kind > netlist.Nor {
		return r.gate(netlist.Or, r.unknownPins(gate)...)
	}
	surely, maybe := r.bounds(gate)
	return r.gate(netlist.Xor, r.gate(kind, surely...), r.gate(kind, maybe...))
}

// ofCover is 1 where some row may hold, and none surely does.
func (r rails) ofCover(gate netlist.Net, cover *netlist.Cover) edit.ID {
	if r.split[cover] == nil {
		r.split[cover] = &netlist.Cover{}
		plain, inverted := strings.NewReplacer("0", "-"), strings.NewReplacer("1", "-")
		for _, row := range cover.Rows {
			r.split[cover].Rows = append(r.split[cover].Rows, plain.Replace(row)+inverted.Replace(row))
		}
	}
	surely, maybe := r.bounds(gate)
	return r.gate(netlist.Xor, r.cover(r.split[cover], slices.Concat(surely, maybe)...), r.cover(r.split[cover], slices.Concat(maybe, surely)...))
}

func (r rails) ofBus(bus netlist.Net) edit.ID {
	floats, fights, _ := r.hazards(bus, r.pins)
	causes := append(r.unknownPins(bus), floats, fights)
	for i, driver := range r.n.Fanins(bus) {
		if _, ok := r.unknown[driver]; ok {
			causes = append(causes, r.ofCover(driver, r.n.Bus(bus).Enables[i]))
		}
	}
	return r.gate(netlist.Or, causes...)
}

var (
	restingAtZero = andNot
	restingAtOne  = &netlist.Cover{Rows: []string{"11"}}
)

// hazards returns where a bus floats, where one driver holds it at rest while another does not, and where each is on.
func (b *builder) hazards(bus netlist.Net, pins func(netlist.Net) []edit.ID) (floats, fights edit.ID, on []edit.ID) {
	marks, resting, moved := b.n.Bus(bus), restingAtZero, netlist.Or
	if b.n.Kind(bus) == netlist.And {
		resting, moved = restingAtOne, netlist.Nand
	}
	var holding []edit.ID
	for i, driver := range b.n.Fanins(bus) {
		on = append(on, b.cover(marks.Enables[i], pins(driver)...))
		holding = append(holding, b.cover(resting, on[i], pins(bus)[i]))
	}
	floats = b.gate(netlist.Nor, on...)
	if marks.Pulled {
		floats = b.gate(netlist.Const0)
	}
	return floats, b.gate(netlist.And, b.gate(moved, pins(bus)...), b.gate(netlist.Or, holding...)), on
}

// several returns where two or more of some nets are 1.
func (b *builder) several(nets []edit.ID) edit.ID {
	some, pairs := nets[0], []edit.ID{b.gate(netlist.Const0)}
	for _, net := range nets[1:] {
		some, pairs = b.gate(netlist.Or, some, net), append(pairs, b.gate(netlist.And, some, net))
	}
	return b.gate(netlist.Or, pairs...)
}

// withFreeBuses returns the outputs once each bus takes any value where it is unknown. Rails would not do, since
// they lose a change in a net that is unknown both with and without the fault.
func (b *builder) withFreeBuses() (outputs []edit.ID) {
	buses := b.n.Buses()
	isBus := make([]bool, b.n.NumNets())
	for _, bus := range buses {
		isBus[bus], b.inputs[bus] = true, b.gate(netlist.Buf, bus)
	}
	b.MoveReaders(b.inputs)
	b.bufferPins(isBus)
	for _, bus := range buses {
		floats, fights, _ := b.hazards(bus, func(gate netlist.Net) []edit.ID { return b.Gates[gate].Pins })
		chance := b.AddInput("$bus" + strconv.Itoa(int(bus)))
		b.MovePin(b.inputs[bus], 0, b.cover(choice, b.gate(netlist.Or, floats, fights), chance, bus))
	}
	for _, o := range b.Outputs {
		outputs = append(outputs, o.Net)
	}
	return outputs
}
