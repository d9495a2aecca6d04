package repair

import (
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

type id = edit.ID

type control struct {
	net id
	tie bool
}

// draft is a network that is being repaired. Moves return a copy.
type draft struct {
	*edit.Draft
	*rules
	controls  []control
	taps      []id
	rewritten int
}

// rules is what all drafts of one source share.
type rules struct {
	taken   names.Set
	maxPins int             // As in [Options].
	cells   map[string][]id // The gates of each instance.
	onBus   map[id]id       // For a three-state bus and each of its drivers, the bus. Their gates are never changed.
	guarded []bool          // By the source's net: whether no control may reach it.
}

func newDraft(source *netlist.Netlist, maxPins int) *draft {
	r := &rules{taken: edit.AllNames(source), maxPins: maxPins, cells: map[string][]id{}, onBus: map[id]id{}}
	for _, bus := range source.Buses() {
		for _, gate := range append(slices.Clip(source.Fanins(bus)), bus) {
			r.onBus[gate] = bus
		}
	}
	guarded := source.Buses() // A control there could make drivers fight.
	if maxPins > 0 {
		guarded = slices.Concat(guarded, edit.Clocks(source), edit.Resets(source))
	}
	r.guarded = source.Cone(guarded...)
	for gate := id(source.NumInputs()); int(gate) < source.NumNets(); gate++ {
		if site, ok := source.Site(gate); ok {
			r.cells[site.Instance] = append(r.cells[site.Instance], gate)
		}
	}
	return &draft{Draft: edit.New(source), rules: r}
}

func (d *draft) keepsCells() bool { return d.maxPins > 0 }

// price is what controls may save: taps, and before those, cells that are replaced.
func (d *draft) price() int {
	if d.keepsCells() {
		return d.rewritten<<24 + len(d.taps)
	}
	return len(d.taps)
}

// isGuarded reports whether a gate, or the one that it is a part of, must get no control.
func (d *draft) isGuarded(gate id) bool {
	for int(gate) >= len(d.guarded) {
		gate = d.Gates[gate].Before
	}
	return gate == netlist.None || d.guarded[gate]
}

// free returns name, or something like it if the source uses that.
func (d *draft) free(name string) string {
	for d.taken.Has(name) {
		name += "_"
	}
	return name
}

func (d *draft) clone() *draft {
	return &draft{d.Clone(), d.rules, slices.Clip(d.controls), slices.Clip(d.taps), d.rewritten}
}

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
	if g.State != edit.Kept || g.Pins[pin] != d.Source.Fanins(gate)[pin] {
		return false
	}
	own, inCell := d.Source.Site(gate)
	if from, ok := d.Source.Site(g.Pins[pin]); inCell && ok && from.Instance == own.Instance {
		return false
	}
	return !d.isGuarded(gate) && !slices.ContainsFunc(d.cells[own.Instance], d.isGuarded)
}

func (d *draft) with(m move) *draft {
	d = d.clone()
	if m.control == len(d.controls) {
		d.controls = append(d.controls, control{d.AddInput(d.free("ctl" + strconv.Itoa(m.control))), m.tie})
	}
	g, control := d.Gates[m.gate], d.controls[m.control].net
	if !d.keepsCells() {
		d.Replace(m.gate, g.Kind, append(slices.Clip(g.Pins), control)...)
		return d
	}
	kind := netlist.Or
	if m.tie {
		kind = netlist.And
	}
	before := d.Add(m.gate, d.free(g.Name+"$ctl"+strconv.Itoa(m.pin)), kind, g.Pins[m.pin], control)
	d.MovePin(m.gate, m.pin, before)
	own, _ := d.Source.Site(m.gate)
	for _, sibling := range d.cells[own.Instance] { // A pin of a cell feeds all its gates.
		site, _ := d.Source.Site(sibling)
		if pin := slices.Index(site.Pins, own.Pins[m.pin]); pin >= 0 && d.Gates[sibling].State == edit.Kept {
			d.MovePin(sibling, pin, before)
		}
	}
	return d
}

// pinAfter names the pin that an added gate stands before.
func (d *draft) pinAfter(added id) string {
	gate := d.Gates[added].Before
	pin := slices.Index(d.Source.Fanins(gate), d.Gates[added].Pins[0])
	if at := slices.Index(d.Gates[gate].Pins, added); at >= 0 && d.Gates[gate].State == edit.Kept {
		pin = at
	}
	if site, ok := d.Source.Site(gate); ok {
		return site.Instance + "/" + site.Pins[pin]
	}
	return d.Gates[gate].Name + "." + strconv.Itoa(pin)
}

// tap brings a net out through a buffer.
func (d *draft) tap(net id) {
	name := d.free("tap" + strconv.Itoa(len(d.taps)))
	d.AddOutput(name, d.Add(netlist.None, name, netlist.Buf, net))
	d.taps = append(d.taps, net)
}
