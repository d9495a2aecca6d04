package points

import (
	"maps"
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// stage is a draft, and its scan view.
type stage struct {
	draft *edit.Draft
	*graph
	netOf []netlist.Net // By ID.
	idOf  []edit.ID     // By net.
}

func newStage(d *edit.Draft, fs functions) stage {
	n, netOf := d.Network()
	s := stage{d, newGraph(n, fs), netOf, make([]edit.ID, n.NumNets())}
	for id, net := range netOf {
		if net != netlist.None {
			s.idOf[net] = edit.ID(id)
		}
	}
	return s
}

// from returns the fault here that is one of another stage, and whether there is one.
func (s stage) from(other stage, f target) (target, bool) {
	id := other.idOf[other.gate[f.line()]]
	if int(id) >= len(s.netOf) {
		return 0, false
	}
	return s.line(s.netOf[id], other.pin(f.line())).stuckAt(f.value()), true
}

func (s stage) faults(targets []target) []fault.Fault {
	faults := make([]fault.Fault, len(targets))
	for i, f := range targets {
		faults[i] = s.fault(f)
	}
	return faults
}

// layout is a plan in gates: its control points are there, but its observed nets are in no tree yet.
type layout struct {
	draft    *edit.Draft
	names    names.Set
	controls []int            // For each added input, which of the [Controls] it is.
	placed   map[edit.ID]move // The control points.
	observed []edit.ID
}

func (f *fitter) layOut(plan []move) *layout {
	l := &layout{draft: f.draft.Clone(), names: maps.Clone(f.names), placed: map[edit.ID]move{}}
	for _, m := range plan {
		if m.control != 0 {
			l.controls = append(l.controls, m.control.input())
		}
	}
	l.controls = slices.Compact(slices.Sorted(slices.Values(l.controls)))
	var inputs [Controls]edit.ID
	for _, k := range l.controls {
		inputs[k] = l.draft.AddInput(l.names.FreshIdentifier("k" + strconv.Itoa(k)))
	}
	for _, m := range plan { // Nets come before pins.
		id := f.idOf[f.gate[m.line]]
		if m.control == 0 {
			l.observed = append(l.observed, id)
			continue
		}
		pins, from := f.pinsBehind(m.line), id
		if f.isPin(m.line) {
			from = l.draft.Gates[id].Pins[f.pin(m.line)]
		}
		point := l.draft.Add(id, l.names.Fresh(names.Identifier(f.n.NetName(f.source[m.line]))+"_cp"), m.control.kind(), from, inputs[m.control.input()])
		l.placed[point] = m
		for _, pin := range pins {
			l.draft.MovePin(f.idOf[f.gate[pin]], f.pin(pin), point)
		}
	}
	return l
}

// pinsBehind returns the pins that read a control point on a line.
func (f *fitter) pinsBehind(l line) []line {
	if !f.isPin(l) {
		return slices.DeleteFunc(slices.Clone(f.readers[l]), func(pin line) bool { return f.places.bypasses[pin] })
	}
	pins := []line{l}
	for twin := f.places.twin[l]; twin != l; twin = f.places.twin[twin] {
		pins = append(pins, twin)
	}
	return pins
}

// withOutputs returns the stage in which each observed net is an output of its own.
func (l *layout) withOutputs(fs functions) stage {
	d := l.draft.Clone()
	for i, id := range l.observed {
		d.AddOutput("$point"+strconv.Itoa(i), id)
	}
	return newStage(d, fs)
}

// columns returns the vectors as a layout takes them: by the inputs of the source, and then by its own.
func (l *layout) columns(vs columns) columns {
	vs.inputs = slices.Clip(vs.inputs)
	for _, k := range l.controls {
		vs.inputs = append(vs.inputs, vs.controls[k])
	}
	return vs
}

// vectors returns the columns of the inputs.
func (vs columns) vectors() *sim.Vectors {
	made, row := sim.NewVectors(len(vs.inputs)), make([]bool, len(vs.inputs))
	for vector := range vs.length {
		for i, column := range vs.inputs {
			row[i] = column[vector/64]>>(vector%64)&1 != 0
		}
		made.Append(row)
	}
	return made
}

func (s stage) targets(faults []fault.Fault) []target {
	targets := make([]target, len(faults))
	for i, f := range faults {
		targets[i] = s.target(f)
	}
	return targets
}
