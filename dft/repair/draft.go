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

// draft is a network that is being repaired.
type draft struct {
	*edit.Draft
	*rules
	controls  []control
	taps      []id
	rewritten int
	edits     int // Grows with each change.
}

// rules is what all drafts of one source share.
type rules struct {
	taken      names.Set
	maxPins    int // As in [Options].
	maxSupport int // Likewise.
	cuts       int
	start      []edit.Gate     // The gates once the cuts are made.
	cells      map[string][]id // The gates of each instance.
	onBus      map[id]id       // For a three-state bus and each of its drivers, the bus. Their gates are never changed.
	guarded    []bool          // By the source's net: whether no control may reach it.
}

// newDraft takes over a draft that has no edits but its cuts.
func newDraft(start *edit.Draft, opt Options) *draft {
	source := start.Source
	r := &rules{
		taken: edit.AllNames(source), maxPins: opt.MaxPins, maxSupport: opt.MaxSupport, cuts: len(start.Inputs),
		start: slices.Clone(start.Gates), cells: map[string][]id{}, onBus: map[id]id{},
	}
	d := &draft{Draft: start, rules: r}
	for _, g := range start.Gates[source.NumNets():] {
		r.taken.Take(g.Name)
	}
	for _, o := range start.Outputs[len(source.Outputs()):] {
		r.taken.Take(o.Name)
	}
	for _, bus := range source.Buses() {
		for _, gate := range append(slices.Clip(source.Fanins(bus)), bus) {
			r.onBus[gate] = bus
		}
	}
	guarded := source.Buses() // A control there could make drivers fight.
	if d.keepsCells() {
		guarded = slices.Concat(guarded, edit.Clocks(source), edit.Resets(source))
	}
	r.guarded = source.Cone(guarded...)
	for gate := id(source.NumInputs()); int(gate) < source.NumNets(); gate++ {
		if site, ok := source.Site(gate); ok {
			r.cells[site.Instance] = append(r.cells[site.Instance], gate)
		}
		if start.Gates[gate].State == edit.Replaced {
			d.rewritten++
		}
	}
	return d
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

// isInsideCell reports whether a net is a line between two gates of one cell, which no tap can reach without a copy of it.
func (d *draft) isInsideCell(net id) bool {
	if int(net) >= d.Source.NumNets() || d.Gates[net].State != edit.Kept {
		return false
	}
	own, inCell := d.Source.Site(net)
	return inCell && slices.ContainsFunc(d.cells[own.Instance], func(gate id) bool { return slices.Contains(d.Gates[gate].Pins, net) })
}

// free returns name, or something like it if the source uses that.
func (d *draft) free(name string) string {
	for d.taken.Has(name) {
		name += "_"
	}
	return name
}

func (d *draft) clone() *draft {
	return &draft{d.Clone(), d.rules, slices.Clip(d.controls), slices.Clip(d.taps), d.rewritten, d.edits}
}

// tap brings a net out through a buffer.
func (d *draft) tap(net id) {
	name := d.free("tap" + strconv.Itoa(len(d.taps)))
	d.AddOutput(name, d.Add(netlist.None, name, netlist.Buf, net))
	d.taps = append(d.taps, net)
	d.edits++
}
