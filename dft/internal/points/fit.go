// Package points fits a multi-level circuit to given vectors, with control points and observation points.
//
// A search, led by an approximate model that is cheap to keep up to date, finds few points. Exact
// simulation and proofs of redundancy then complete them, and share the observed nets out among XOR trees.
package points

import (
	"cmp"
	"context"
	"time"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// DefaultEffort is the effort that 0 stands for.
const DefaultEffort = 4

// Options tunes [Fit]. The zero value is ready to use.
type Options struct {
	Effort    int // The search after the first whole answer takes work in proportion.
	DontTouch Untouchable
	Unsafe    []netlist.Net // The buses that may have no value. No net behind one is observed.

	Jobs     int   // Threads; 0 means all cores. The result does not depend on it.
	Memory   int64 // In bytes; 0 means 2 GiB.
	Progress func(stage string, done, total int)
}

// Untouchable names, by their nets, what gets no control point.
type Untouchable struct {
	Net  map[netlist.Net]bool // Neither on the net nor on a branch of it.
	Gate map[netlist.Net]bool // None that a pin of the gate would read.
}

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

// Fit returns the source with few points, such that some vectors detect each stuck-at fault that is not
// redundant. They have a column for each of the [Controls], and then one for each input of the source.
// The caller must check the result. If ctx has a deadline, the search leaves time for the rest and for that.
func Fit(ctx context.Context, source *netlist.Netlist, vs *sim.Vectors, opt Options) (*Network, error) {
	searching := ctx
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		searching, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	f := &fitter{
		ctx: ctx, searching: searching, opt: opt, workers: min(parallel.Workers(opt.Jobs), mostWorkers(source, vs.Len(), cmp.Or(opt.Memory, 2<<30))), compiled: functions{},
		guards: findGuards(source, opt.Unsafe), widths: map[netlist.Net]int{}, mostDepth: depthLimit(source),
	}
	f.opt.Effort, f.columns.length = cmp.Or(opt.Effort, DefaultEffort), vs.Len()
	for i := range vs.Width() {
		if i < Controls {
			f.columns.controls[i] = vs.Column(i)
		} else {
			f.columns.inputs = append(f.columns.inputs, vs.Column(i))
		}
	}
	for {
		e, err := f.attempt(source)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if e == nil || f.splitStuck(e) {
			continue
		}
		if err := cmp.Or(e.plant(), ctx.Err()); err != nil {
			return nil, err
		}
		return e.network(), nil
	}
}

// fitter is one run of Fit. Its stage is the source, with some gates split.
type fitter struct {
	ctx, searching context.Context
	opt            Options
	workers        int
	columns        columns
	compiled       functions
	guards         guards
	mostDepth      int32
	widths         map[netlist.Net]int // The gates to split, and the width of their parts.

	stage
	names    names.Set
	constant []bool // By net.
	places   *places
	search   *search
	verdicts []verdict // By target.
}

// origin returns the net of the source that a net of the stage is, or is a part of.
func (f *fitter) origin(net netlist.Net) netlist.Net {
	if gate := f.draft.Gates[f.idOf[net]]; gate.State == edit.Added {
		return gate.Before
	}
	return f.idOf[net]
}

func (f *fitter) prepare(source *netlist.Netlist) {
	f.draft, f.names = edit.New(source), namesOf(source)
	for gate := range netlist.Net(source.NumNets()) {
		if width, ok := f.widths[gate]; ok {
			splitter{f, gate, width}.split()
		}
	}
	f.stage = newStage(f.draft, f.compiled)
	c := circuit.New(f.n)
	f.constant = make([]bool, f.nets)
	for net := range netlist.Net(f.nets) {
		f.constant[net] = c.Good(net) <= logic.True
	}
	f.places = f.findPlaces()
}

// namesOf returns every name of a source, since its gates stay.
func namesOf(source *netlist.Netlist) names.Set {
	taken := edit.Names(source)
	for net := range netlist.Net(source.NumNets()) {
		taken.Take(source.NetName(net))
	}
	for _, alias := range source.Aliases() {
		taken.Take(alias.Name)
	}
	return taken
}

// attempt finds the points with the gates split as they are. It returns nil if it sees at once that more must be.
func (f *fitter) attempt(source *netlist.Netlist) (*exact, error) {
	f.prepare(source)
	f.search = newSearch(f.searching, newModel(f.graph, f.places, f.columns, f.workers), f.mostDepth)
	f.verdicts = make([]verdict, 2*f.lines())
	f.excuseMissed()
	if f.splitWide() {
		return nil, nil
	}
	f.optimise()
	for {
		f.search.excite()
		e, err := f.newExact(f.search.plan())
		if err != nil || !f.learn(e) {
			return e, err
		}
		f.search.grow()
		f.search.prune()
	}
}

// learn takes up the faults that exact simulation found no observation point for, and reports whether any is news.
func (f *fitter) learn(e *exact) (news bool) {
	s := f.search
	for _, left := range e.left {
		m, onPoint := e.placed[e.stage.idOf[e.stage.gate[left.line()]]]
		own, onSource := f.from(e.stage, left)
		switch {
		case onPoint:
			s.remove(m)
			for _, l := range append(f.pinsBehind(m.line), m.line) {
				if f.isPin(l) == f.isPin(m.line) {
					s.barred[l] = max(s.barred[l], Constant)
				}
			}
			news = true
		case onSource && f.verdicts[own] != wanted:
			news = news || s.price[own] == 0
			f.want(own)
		}
	}
	s.settle()
	s.commit()
	Log("learn", len(e.left), news)
	return news
}

// splitWide marks the gates that are too wide for the vectors, and reports whether there are new ones.
func (f *fitter) splitWide() (more bool) {
	missed := f.search.missed()
	mark := func(net netlist.Net, widest int) {
		if gate := f.origin(net); f.widths[gate] == 0 && f.maySplit(gate, widest) {
			f.widths[gate], more = splitWidth(f.columns.length), true
		}
	}
	for _, fault := range missed {
		if f.search.status[fault.line()]>>fault.value()&unexcited != 0 {
			mark(f.gate[fault.line()], widestTested(f.columns.length))
		}
	}
	for net := netlist.Net(0); len(missed) > 0 && net < netlist.Net(f.nets); net++ {
		mark(net, mostPins)
	}
	return more
}

// splitStuck marks, to be split to the full, the gates whose faults no points could excite. It reports whether there are new ones.
func (f *fitter) splitStuck(e *exact) (more bool) {
	for _, left := range e.left {
		own, ok := f.from(e.stage, left)
		if !ok {
			continue
		}
		if gate := f.origin(f.gate[own.line()]); f.widths[gate] != 2 && f.maySplit(gate, 2) {
			f.widths[gate], more = 2, true
		}
	}
	return more
}

func (e *exact) network() *Network {
	n, netOf := e.layout.draft.Network()
	w := &Network{
		Netlist: n, Edits: e.layout.draft, Controls: e.controls, Vectors: e.vectors, Stuck: map[netlist.Net]Reason{},
		ControlPoints: len(e.placed), ObservationPoints: len(e.observed), SplitGates: len(e.widths), Complete: e.searching.Err() == nil,
	}
	for _, f := range e.stage.faults(e.redundant) {
		f.Net = netOf[e.stage.idOf[f.Net]]
		w.Redundant = append(w.Redundant, f)
	}
	for _, f := range e.left {
		if own, ok := e.from(e.stage, f); ok {
			w.Stuck[netOf[e.idOf[e.gate[own.line()]]]] = e.places.why(e.graph, e.gate[own.line()])
		}
	}
	return w
}
