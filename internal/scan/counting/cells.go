package counting

import (
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// bypass is a cut cell, over x, m, p and t.
var bypass = &netlist.Cover{Rows: []string{"11--", "--11"}}

// lines are the m and t of one class of cells.
type lines struct{ normal, driven edit.ID }

// wiring puts the cells into a copy of a plan's draft.
type wiring struct {
	*Plan
	*edit.Draft
	names        names.Set
	gates        int       // How many the repair has.
	added, shown []edit.ID // The repair's added inputs and outputs.
	counter      []edit.ID
	sums         map[uint64]edit.ID
}

func (p *Plan) newWiring() *wiring {
	d := p.draft.Clone()
	w := &wiring{Plan: p, Draft: d, names: edit.DraftNames(d), gates: len(d.Gates), added: slices.Clone(d.Inputs), sums: map[uint64]edit.ID{}}
	w.shown = d.TakeOutputs()
	return w
}

func (w *wiring) sum(input int) edit.ID {
	mask := w.masks[input]
	if bits.OnesCount64(mask) == 1 {
		return w.counter[bits.TrailingZeros64(mask)]
	}
	if _, ok := w.sums[mask]; !ok {
		var pins []edit.ID
		kind := netlist.Const0
		for rest := mask; rest != 0; rest &= rest - 1 {
			pins, kind = append(pins, w.counter[bits.TrailingZeros64(rest)]), netlist.Xor
		}
		w.sums[mask] = w.Add(netlist.None, w.names.Fresh("source_sum"), kind, pins...)
	}
	return w.sums[mask]
}

// insert drives the view from a counter. It returns, for each output of the view, the net on which it is counted.
func (w *wiring) insert(counter []edit.ID, inputs lines, classes []lines) (counted []edit.ID) {
	w.counter = counter
	to, first := map[edit.ID]edit.ID{}, w.Source.NumInputs()
	for input := range edit.ID(first) {
		if w.masks[input] != 0 {
			name := w.names.Fresh(names.Identifier(w.Gates[input].Name) + "_test")
			to[input] = w.AddCover(input, name, bypass, input, inputs.normal, w.sum(int(input)), inputs.driven)
		}
	}
	floating := w.blockFloats(to)
	w.substitute(to)
	for _, pair := range floating {
		w.fillDriven(pair[0], pair[1], inputs.normal)
	}
	for i, input := range w.added {
		switch p := w.sum(first + i); {
		case i < w.cuts:
			class := classes[w.classOf(i)]
			w.DriveBeside(input, w.beside(w.shown[i]), bypass, w.moved(w.shown[i], to), class.normal, p, class.driven)
		case w.ties[i-w.cuts]: // In normal use either pin keeps a control tied, so neither can be stuck to its harm.
			w.Drive(input, netlist.Nand, p, inputs.driven)
		default:
			w.Drive(input, netlist.And, p, inputs.driven)
		}
	}
	for _, o := range w.draft.Outputs[:len(w.Source.Outputs())] {
		counted = append(counted, w.moved(o.Net, to))
	}
	cuts := w.added[:w.cuts] // A cut's own net is counted through its cell, so that the cell is tested too.
	counted = append(counted, cuts...)
	for _, tap := range w.shown[w.cuts:] {
		counted = append(counted, w.moved(tap, to))
	}
	return append(counted, cuts...)
}

func (w *wiring) moved(id edit.ID, to map[edit.ID]edit.ID) edit.ID {
	if other, ok := to[id]; ok {
		return other
	}
	return id
}

// beside returns the gate that a cell stands with: that of its net, or of a driver if that is a bus.
func (w *wiring) beside(id edit.ID) edit.ID {
	if int(id) < w.Source.NumNets() && w.Source.Bus(id) != nil {
		return w.Source.Fanins(id)[0]
	}
	return id
}

// blockFloats has the readers of each bus that may float read it as 0 then, as the view does. It returns each
// with the gate that is to say when it is driven.
func (w *wiring) blockFloats(to map[edit.ID]edit.ID) (driven [][2]edit.ID) {
	for _, bus := range w.Source.Buses() {
		if slices.ContainsFunc(w.hazards, func(h faultset.Hazard) bool { return h.Bus == w.Nets[bus] }) {
			name := names.Identifier(w.Gates[bus].Name)
			gate := w.Add(w.beside(bus), w.names.Fresh(name+"_driven"), netlist.Const1)
			to[bus], driven = w.Add(w.beside(bus), w.names.Fresh(name+"_sure"), netlist.And, bus, gate), append(driven, [2]edit.ID{bus, gate})
		}
	}
	return driven
}

func (w *wiring) fillDriven(bus, driven, normal edit.ID) {
	pins := []edit.ID{normal}
	for i, driver := range w.Source.Fanins(bus) {
		pins = append(pins, w.AddCover(driver, w.names.Fresh(w.Gates[driven].Name), w.Source.Bus(bus).Enables[i], w.Gates[driver].Pins...))
	}
	w.Replace(driven, netlist.Or, pins...)
}

// substitute moves the gates of the view. A port or a cell's pin stays as it is, since the count is taken beside it.
func (w *wiring) substitute(to map[edit.ID]edit.ID) {
	for gate := range edit.ID(w.gates) {
		for pin, net := range w.Gates[gate].Pins {
			if other, ok := to[net]; ok && w.Nets[gate] != netlist.None {
				w.MovePin(gate, pin, other)
			}
		}
	}
}
