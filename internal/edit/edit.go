// Package edit changes a design by a few verbs. The same [Draft] gives the netlist that is checked, and
// tells package design what to change in the user's own modules.
package edit

import (
	"maps"
	"slices"
	"sync"

	"github.com/faultline-eda/faultline/netlist"
)

// ID names a net of a draft, and stays the same through every edit. The source's nets keep their numbers.
type ID = netlist.Net

// State says what has become of a gate.
type State uint8

// The states.
const (
	Kept     State = iota // It is the source's, though its pins may read other nets.
	Replaced              // It drives a net of the source in place of the source's gate.
	Added
	Dropped
)

// Gate drives one net. An input has the kind Input.
type Gate struct {
	Name   string // Empty if only a port names it.
	Pins   []ID
	Cover  *netlist.Cover // For the kind Sum.
	Before ID             // For an added gate, the one that it serves and stands beside, or None.
	Kind   netlist.Kind
	State  State
	InCell bool // Whether it is the multiplexer of a scan flip-flop.
}

// Draft is a design that is being edited. Change it only through its methods.
type Draft struct {
	*frame
	Gates   []Gate          // By ID.
	Inputs  []ID            // The added inputs.
	Outputs []netlist.Label // Those of the source's full-scan view, then the added ones.
	boxes   []netlist.Cell
	buses   []netlist.Port // Those that added ports make up.
	clocks  map[int]ID     // By cell of the source: its clock, if that has been moved.
}

// frame is what a draft shares with its clones.
type frame struct {
	Source *netlist.Netlist
	cut    func() *netlist.Netlist
}

// New returns a draft that is just the source.
func New(source *netlist.Netlist) *Draft {
	d := &Draft{frame: &frame{source, sync.OnceValue(source.Cut)}, Gates: make([]Gate, source.NumNets()), Outputs: slices.Clone(source.Outputs())}
	for id := range ID(source.NumNets()) {
		d.Gates[id] = Gate{Name: source.NetName(id), Pins: source.Fanins(id), Cover: source.Cover(id), Before: netlist.None, Kind: source.Kind(id)}
	}
	return d
}

// Clone returns a copy that can be edited apart.
func (d *Draft) Clone() *Draft {
	return &Draft{d.frame, slices.Clone(d.Gates), slices.Clip(d.Inputs), slices.Clone(d.Outputs), slices.Clone(d.boxes), slices.Clip(d.buses), maps.Clone(d.clocks)}
}

// Add adds a gate beside the one that it serves, which may be None. The draft keeps pins.
func (d *Draft) Add(before ID, name string, kind netlist.Kind, pins ...ID) ID {
	d.Gates = append(d.Gates, Gate{Name: name, Pins: pins, Before: before, Kind: kind, State: Added})
	return ID(len(d.Gates) - 1)
}

// AddCover is [Draft.Add] for a gate that is given by a cover.
func (d *Draft) AddCover(before ID, name string, cover *netlist.Cover, pins ...ID) ID {
	id := d.Add(before, name, netlist.Sum, pins...)
	d.Gates[id].Cover = cover
	return id
}

// AddBox adds a black box, whose outputs are added gates of the kind Input.
func (d *Draft) AddBox(box netlist.Cell) { d.boxes = append(d.boxes, box) }

// Replace drives a net with another gate. The draft keeps pins.
func (d *Draft) Replace(id ID, kind netlist.Kind, pins ...ID) {
	g := &d.Gates[id]
	g.Kind, g.Cover, g.Pins, g.State = kind, nil, pins, max(g.State, Replaced)
}

// Rebuild replaces a gate of the source with a new one that does the same.
func (d *Draft) Rebuild(id ID) { d.Gates[id].State = Replaced }

// MoveOutput makes an output of the full-scan view show another net.
func (d *Draft) MoveOutput(output int, to ID) { d.Outputs[output].Net = to }

// DropLogic drops every gate of the source but those that make its clocks.
func (d *Draft) DropLogic() {
	for id, makesClock := range d.Source.Cone(Clocks(d.Source)...) {
		if !makesClock && id >= d.Source.NumInputs() {
			d.Gates[id].State = Dropped
		}
	}
}

// MovePin makes one pin of a gate read another net.
func (d *Draft) MovePin(gate ID, pin int, to ID) {
	g := &d.Gates[gate]
	g.Pins = slices.Clone(g.Pins) // They may be the source's, or a clone's.
	g.Pins[pin] = to
}

// MoveReaders makes the source's gates and outputs read other nets in place of some.
func (d *Draft) MoveReaders(to map[ID]ID) {
	for gate := range ID(d.Source.NumNets()) {
		for pin, from := range d.Gates[gate].Pins {
			if other, ok := to[from]; ok {
				d.MovePin(gate, pin, other)
			}
		}
	}
	for i, o := range d.Outputs[:len(d.Source.Outputs())] {
		if other, ok := to[o.Net]; ok {
			d.MoveOutput(i, other)
		}
	}
}

// MovePins makes all the pins of a gate read other nets. The draft keeps pins.
func (d *Draft) MovePins(gate ID, pins []ID) { d.Gates[gate].Pins = pins }

// Carrier lets an exported result hold its draft with no exported name.
type Carrier struct{ draft *Draft }

// Carry returns a carrier to embed.
func Carry(d *Draft) Carrier { return Carrier{d} }

func (c Carrier) carried() *Draft { return c.draft }

// Of returns the draft of a result that embeds a [Carrier].
func Of(result interface{ carried() *Draft }) *Draft { return result.carried() }
