package faultset

import (
	"context"
	"maps"
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/view"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// Forbidden returns, for each vector, a flip-flop to which it gives a state that an asserted set or reset forbids, or nil.
// Once ctx ends, it leaves the rest nil.
func Forbidden(ctx context.Context, n *netlist.Netlist, vs *sim.Vectors) []*netlist.Cell {
	cells := make([]*netlist.Cell, vs.Len())
	if rules, _ := view.Needed(n); !rules {
		return cells
	}
	words := wave.Words(n, (vs.Len()+63)/64)
	s := wave.NewWide(n, words)
	for word := 0; 64*word < vs.Len() && ctx.Err() == nil; word++ {
		if word%words == 0 {
			s.Load(func(input int) []uint64 { return vs.Column(input)[word:] })
		}
		good := func(net netlist.Net) uint64 { return s.Good(net, word%words) }
		open := wave.All >> max(64*(word+1)-vs.Len(), 0)
		for i := range n.Cells() {
			c := &n.Cells()[i]
			for fresh := view.Forbids(c, good) & open; fresh != 0; fresh &= fresh - 1 {
				cells[64*word+bits.TrailingZeros64(fresh)], open = c, open&^(fresh&-fresh)
			}
		}
	}
	return cells
}

// Unknown marks the responses that depend on a bus that floats or is fought over. It is nil if there is no bus.
func Unknown(n *netlist.Netlist, vs *sim.Vectors) (*sim.Vectors, error) {
	return UnknownWithin(context.Background(), n, vs, sim.Options{Jobs: 1})
}

// UnknownWithin is [Unknown], but fails if ctx ends.
func UnknownWithin(ctx context.Context, n *netlist.Netlist, vs *sim.Vectors, opt sim.Options) (*sim.Vectors, error) {
	if len(n.Buses()) == 0 {
		return nil, nil
	}
	return sim.Responses(ctx, view.New(n, view.Unknown, false).Netlist, vs, opt)
}

// Hazard is a bus that is not proved to have exactly one value under every pattern.
type Hazard struct {
	Bus            netlist.Net
	Floats, Fights atpg.Status // Detectable if a pattern makes it so, and Undetectable if none does.
}

// Hazards returns the buses that may float or be fought over.
func Hazards(ctx context.Context, n *netlist.Netlist, jobs int) (hazards []Hazard, err error) {
	buses := n.Buses()
	if len(buses) == 0 {
		return nil, nil
	}
	v := view.New(n, view.Hazards, false).Netlist
	// The bits of a word share their enables, so it is far quicker to ask first whether two drivers are ever on.
	statuses, err := canRise(ctx, v, jobs, func(output int) bool { return output%3 != 2 })
	if err != nil {
		return nil, err
	}
	fights, err := canRise(ctx, v, jobs, func(output int) bool { return output%3 == 2 && statuses[output-1] != atpg.Undetectable })
	for i := 0; i < len(buses) && err == nil; i++ {
		if h := (Hazard{buses[i], statuses[3*i], fights[3*i+2]}); h.Floats != atpg.Undetectable || h.Fights != atpg.Undetectable {
			hazards = append(hazards, h)
		}
	}
	return hazards, err
}

// canRise says of each output that is asked about whether some pattern makes it 1. Of the others it says that none does.
func canRise(ctx context.Context, n *netlist.Netlist, jobs int, asked func(output int) bool) ([]atpg.Status, error) {
	c, question, first := circuit.New(n), map[logic.Lit]int{}, make([]bool, len(n.Outputs()))
	for o := range first {
		if _, seen := question[c.Output(o)]; !seen && asked(o) {
			first[o], question[c.Output(o)] = true, len(question)
		}
	}
	part := n.Only(func(o int) bool { return first[o] })
	faults := make([]fault.Fault, len(question))
	for i, o := range part.Outputs() {
		faults[i] = fault.OnNet(o.Net, false)
	}
	found, err := atpg.Redundant(ctx, part, faults, atpg.Options{Effort: 1, Jobs: jobs})
	statuses := slices.Repeat([]atpg.Status{atpg.Undetectable}, len(first))
	for o := 0; o < len(first) && err == nil; o++ {
		if asked(o) {
			statuses[o] = found.Status[question[c.Output(o)]]
		}
	}
	return statuses, err
}

// LeftOut counts, by reason, the gates of a design that carry no faults.
func LeftOut(n *netlist.Netlist) map[string]int {
	counts := map[string]int{"undriven": n.NumDropped()}
	if clocks := edit.Clocks(n); len(clocks) > 0 {
		var outputs []netlist.Net
		for _, o := range n.Outputs() {
			outputs = append(outputs, o.Net)
		}
		observed := n.Cone(outputs...)
		for net, clocked := range n.Cone(clocks...) {
			if clocked && !observed[net] && net >= n.NumInputs() {
				counts["clock"]++
			}
		}
	}
	maps.DeleteFunc(counts, func(_ string, count int) bool { return count == 0 })
	return counts
}

// Place returns where in the user's cells a single stuck-at fault is. The instance is empty if it is in none.
func Place(n *netlist.Netlist, members []fault.Fault) (instance, cell, pin string) {
	f := members[0]
	site, ok := n.Site(f.Net)
	switch {
	case !ok || len(members) > 1 || f.Kind.IsBridge():
		return "", "", ""
	case f.Pin == fault.NoPin:
		return site.Instance, site.Cell, site.Out
	}
	return site.Instance, site.Cell, site.Pins[f.Pin]
}
