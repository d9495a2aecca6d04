package points

import (
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// Network is a source with points.
type Network struct {
	// Netlist has the ports of the source's full-scan view, then the controls, then the auxiliary outputs.
	Netlist  *netlist.Netlist
	Edits    *edit.Draft
	Controls []int        // For each added input, which of the [Controls] it is.
	Vectors  *sim.Vectors // A column for each input of Netlist.

	ControlPoints, ObservationPoints, SplitGates int

	Redundant []fault.Fault          // Proved so in Netlist.
	Stuck     map[netlist.Net]Reason // The gates of Netlist with a fault that could not be given the point that it needs.
	Complete  bool                   // False if a deadline cut the search short.
}

func (e *exact) network() *Network {
	n, netOf := e.layout.draft.Network()
	w := &Network{
		Netlist: n, Edits: e.layout.draft, Controls: e.layout.controls, Vectors: e.vectors, Stuck: map[netlist.Net]Reason{},
		ControlPoints: len(e.layout.placed), ObservationPoints: len(e.layout.observed), SplitGates: len(e.fit.widths), Complete: e.fit.searching.Err() == nil,
	}
	for _, f := range e.faults(e.redundant) {
		f.Net = netOf[e.idOf[f.Net]]
		w.Redundant = append(w.Redundant, f)
	}
	for _, id := range e.still {
		w.Stuck[netOf[id]] = TooFewVectors
		w.addConstantPins(netOf[id])
	}
	for _, f := range e.left {
		gate := netOf[e.idOf[e.gate[f.line()]]]
		w.Stuck[gate] = TooFewVectors
		if own, ok := e.fit.from(e.stage, f); ok {
			w.Stuck[gate] = e.fit.places.why(e.fit.graph, e.fit.gate[own.line()])
		}
	}
	// A net that cannot be made to change leaves its readers stuck too, and for the same reason.
	for _, gate := range slices.Sorted(maps.Keys(w.Stuck)) {
		for _, in := range n.Fanins(gate) {
			w.Stuck[gate] = max(w.Stuck[gate], w.Stuck[in])
		}
	}
	return w
}

// addConstantPins proves the faults on a gate of a tree that reads a constant. An observed net is one if a fault on it is redundant.
func (w *Network) addConstantPins(gate netlist.Net) {
	for pin, in := range w.Netlist.Fanins(gate) {
		for _, value := range []bool{false, true} {
			if slices.Contains(w.Redundant, fault.OnNet(in, value)) {
				w.Redundant = append(w.Redundant, fault.OnPin(gate, pin, value))
			}
		}
	}
}
