package repair

import (
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/dft/repair/internal/cone"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// move makes a control one more pin of a gate or, where cells are kept, of a new gate before one of its
// pins. The control is new if its number is the next.
type move struct {
	gate    id
	control int
	pin     int
	tie     bool
}

// tieFor returns the value of a control that leaves a gate as it was, and whether it can take one.
func tieFor(kind netlist.Kind) (tie, ok bool) {
	return kind == netlist.And || kind == netlist.Nand, kind >= netlist.And && kind <= netlist.Nor
}

// moves lists the ways to give a gate one of the controls or, if fresh is set, a new one.
func (d *draft) moves(gate id, fresh bool) (list []move) {
	g := d.Gates[gate]
	offer := func(pin int, tie bool) {
		for i, c := range d.controls {
			if !fresh && c.tie == tie && !slices.Contains(g.Pins, c.net) {
				list = append(list, move{gate, i, pin, tie})
			}
		}
		if fresh {
			list = append(list, move{gate, len(d.controls), pin, tie})
		}
	}
	if tie, ok := tieFor(g.Kind); ok && !d.keepsCells() && !d.isGuarded(gate) {
		offer(0, tie)
	}
	for pin := 0; d.keepsCells() && pin < len(g.Pins); pin++ {
		if d.takesGate(gate, pin) {
			offer(pin, true)
			offer(pin, false)
		}
	}
	return list
}

// takesGate reports whether a pin is on the outside of a cell of the source, and has no gate before it yet.
func (d *draft) takesGate(gate id, pin int) bool {
	g := d.Gates[gate]
	if g.State != edit.Kept || g.Pins[pin] != d.start[gate].Pins[pin] {
		return false
	}
	own, inCell := d.Source.Site(gate)
	from, fromCell := d.Source.Site(d.Source.Fanins(gate)[pin])
	if inCell && fromCell && from.Instance == own.Instance {
		return false
	}
	return !d.isGuarded(gate) && !slices.ContainsFunc(d.cells[own.Instance], d.isGuarded)
}

// allows reports whether a move that was listed earlier can still be made.
func (d *draft) allows(m move) bool {
	if m.control < len(d.controls) {
		c := d.controls[m.control]
		if c.tie != m.tie || slices.Contains(d.Gates[m.gate].Pins, c.net) {
			return false
		}
	}
	return !d.keepsCells() || d.takesGate(m.gate, m.pin)
}

// The IDs that a patch gives to the nets that a move would add.
func (d *draft) trialGate() id    { return id(len(d.Gates)) }
func (d *draft) trialControl() id { return id(len(d.Gates) + 1) }

func gateFor(tie bool) netlist.Kind {
	if tie {
		return netlist.And
	}
	return netlist.Or
}

// patch returns what a move would do.
func (d *draft) patch(m move) (p cone.Patch) {
	g, control := d.Gates[m.gate], d.trialControl()
	if m.control < len(d.controls) {
		control = d.controls[m.control].net
	} else {
		p.Set(control, edit.Gate{Kind: netlist.Input})
	}
	if !d.keepsCells() {
		g.Pins = append(slices.Clip(g.Pins), control)
		p.Set(m.gate, g)
		return p
	}
	p.Set(d.trialGate(), edit.Gate{Kind: gateFor(m.tie), Pins: []id{g.Pins[m.pin], control}})
	for _, at := range d.pinsOf(m) {
		reader := d.Gates[at.gate]
		reader.Pins = slices.Clone(reader.Pins)
		reader.Pins[at.pin] = d.trialGate()
		p.Set(at.gate, reader)
	}
	return p
}

type gatePin struct {
	gate id
	pin  int
}

// pinsOf returns the pins that a move changes. A pin of a cell feeds all its gates.
func (d *draft) pinsOf(m move) []gatePin {
	pins := []gatePin{{m.gate, m.pin}}
	if !d.keepsCells() {
		return pins
	}
	own, _ := d.Source.Site(m.gate)
	for _, sibling := range d.cells[own.Instance] {
		site, _ := d.Source.Site(sibling)
		pin := slices.Index(site.Pins, own.Pins[m.pin])
		if sibling != m.gate && pin >= 0 && d.Gates[sibling].State == edit.Kept && d.Gates[sibling].Pins[pin] == d.Gates[m.gate].Pins[m.pin] {
			pins = append(pins, gatePin{sibling, pin})
		}
	}
	return pins
}

// make carries a move out, and returns the gate that reads the control.
func (d *draft) make(m move) id {
	d.edits++
	if m.control == len(d.controls) {
		d.controls = append(d.controls, control{d.AddInput(d.free("ctl" + strconv.Itoa(m.control))), m.tie})
	}
	g, control := d.Gates[m.gate], d.controls[m.control].net
	if !d.keepsCells() {
		d.Replace(m.gate, g.Kind, append(slices.Clip(g.Pins), control)...)
		return m.gate
	}
	before := d.Add(m.gate, d.free(g.Name+"$ctl"+strconv.Itoa(m.pin)), gateFor(m.tie), g.Pins[m.pin], control)
	for _, at := range d.pinsOf(m) {
		d.MovePin(at.gate, at.pin, before)
	}
	return before
}

// pinAfter names the pin that an added gate stands before.
func (d *draft) pinAfter(added id) string {
	gate := d.Gates[added].Before
	pin := slices.Index(d.start[gate].Pins, d.Gates[added].Pins[0])
	if at := slices.Index(d.Gates[gate].Pins, added); at >= 0 && d.Gates[gate].State == edit.Kept {
		pin = at
	}
	if site, ok := d.Source.Site(gate); ok {
		return site.Instance + "/" + site.Pins[pin]
	}
	return d.Gates[gate].Name + "." + strconv.Itoa(pin)
}
