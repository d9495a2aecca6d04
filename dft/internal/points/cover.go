package points

import (
	"cmp"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/netlist"
)

// exact is a layout under exact simulation, with each observed net as an output.
type exact struct {
	*fitter
	*layout
	stage   stage
	model   *model
	vectors *sim.Vectors

	redundant []target
	left      []target // Missed, not proved redundant, and changing no net that may be observed.
}

func (f *fitter) newExact(plan []move) (*exact, error) {
	e := &exact{fitter: f, layout: f.layOut(plan)}
	vs := e.layout.columns(f.columns)
	e.stage, e.vectors = e.withOutputs(f.compiled), vs.vectors()
	missed, err := e.missedIn(e.stage)
	if err != nil {
		return nil, err
	}
	e.model = newModel(e.stage.graph, anywhere(e.stage.graph), vs, f.workers)
	e.observe(missed)
	return e, nil
}

// missedIn returns the faults of a stage that the vectors miss.
func (e *exact) missedIn(s stage) (missed []target, err error) {
	faults := fault.StuckAt(s.n)
	leaders := fault.Collapse(s.n, faults)
	var few []fault.Fault
	place := make([]int, len(faults))
	for i, leader := range leaders {
		if leader == i {
			place[i], few = len(few), append(few, faults[i])
		}
	}
	graded, err := sim.Grade(e.ctx, s.n, few, e.vectors, sim.Options{Jobs: e.workers})
	if err != nil || !graded.Complete {
		return nil, cmp.Or(err, e.ctx.Err())
	}
	for i, leader := range leaders {
		if graded.First[place[leader]] < 0 {
			missed = append(missed, s.target(faults[i]))
		}
	}
	return missed, nil
}

// observe adds observation points for those of some missed faults that are not redundant. Each may bring more of the others to light.
func (e *exact) observe(missed []target) {
	for {
		var open []target
		e.redundant, open = e.proveMissed(missed)
		before := len(e.observed)
		Log("observe", len(missed), len(open), before)
		e.cover(open)
		if len(e.observed) == before {
			return
		}
		missed = e.redundant
	}
}

// mayObserve says whether a net of the stage may join a tree.
func (e *exact) mayObserve(net netlist.Net) bool {
	id := e.stage.idOf[net]
	if m, isPoint := e.placed[id]; isPoint {
		return e.places.unwatched[e.source[m.line]] == 0
	}
	return int(id) < len(e.netOf) && e.places.unwatched[e.netOf[id]] == 0
}

func (e *exact) watch(net netlist.Net) {
	e.stage.isOutput[net], e.observed = true, append(e.observed, e.stage.idOf[net])
}

// mostReach bounds the nets that are listed for one fault.
const mostReach = 256

// cover observes few nets, so that each of some faults changes one.
func (e *exact) cover(faults []target) {
	reaches, isSeen := make([][]netlist.Net, len(faults)), make([]bool, len(faults))
	parallel.Each(e.ctx, e.workers, len(faults), func(worker, i int) {
		e.model.trials[worker].flip(faults[i], func(net netlist.Net, _ row) bool {
			if e.mayObserve(net) {
				reaches[i] = append(reaches[i], net)
			}
			isSeen[i] = e.stage.isOutput[net]
			return !isSeen[i] && len(reaches[i]) < mostReach
		})
	})
	serves := map[netlist.Net][]int{}
	for i, reach := range reaches {
		switch {
		case isSeen[i]:
		case len(reach) == 0:
			e.left = append(e.left, faults[i])
		default:
			for _, net := range reach {
				serves[net] = append(serves[net], i)
			}
		}
	}
	for _, net := range greedyCover(serves, isSeen) {
		e.watch(net)
	}
}

// greedyCover takes the net that serves most faults that are not done, until all are.
func greedyCover(serves map[netlist.Net][]int, done []bool) (taken []netlist.Net) {
	byCount := [][]netlist.Net{nil}
	for net, faults := range serves {
		byCount = append(byCount, make([][]netlist.Net, max(len(faults)+1-len(byCount), 0))...)
		byCount[len(faults)] = append(byCount[len(faults)], net)
	}
	for count := len(byCount) - 1; count > 0; count-- {
		slices.Sort(byCount[count])
		for _, net := range slices.Backward(byCount[count]) {
			left := slices.DeleteFunc(serves[net], func(f int) bool { return done[f] })
			serves[net] = left
			if len(left) < count {
				byCount[len(left)] = append(byCount[len(left)], net)
				continue
			}
			taken = append(taken, net)
			for _, f := range left {
				done[f] = true
			}
		}
	}
	return taken
}

// proveMissed spends the widest window only on the faults that an earlier proof has excused, and on a few others.
func (e *exact) proveMissed(missed []target) (redundant, open []target) {
	redundant, open = e.prove(e.stage.graph, missed, len(windows)-1)
	if len(open) > 64 {
		return redundant, open
	}
	more, open := e.prove(e.stage.graph, open, len(windows))
	return append(redundant, more...), open
}
