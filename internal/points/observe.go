package points

import (
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/netlist"
)

// learnNeeds lists the nets that would show each of some faults, and reports whether there is a new list. Of
// equivalent faults it takes the one nearest the outputs, since the others change every net that it does.
func (e *exact) learnNeeds(faults []target) (isNews bool) {
	var leaders, unseen []target
	for i, leader := range fault.Collapse(e.n, e.faults(faults)) {
		if _, isKnown := e.needs[faults[i]]; leader == i && !isKnown {
			leaders = append(leaders, faults[i])
		}
	}
	reaches, isSeen := e.reaches(leaders)
	for i, f := range leaders {
		e.needs[f] = reaches[i]
		if !isSeen[i] && len(reaches[i]) > 0 {
			unseen = append(unseen, f)
		}
	}
	redundant, _ := e.fit.proveMany(e.graph, unseen, e.fit.affordable())
	for _, f := range redundant {
		e.needs[f] = nil
	}
	return slices.ContainsFunc(leaders, func(f target) bool { return len(e.needs[f]) > 0 })
}

// reobserve replaces the observed nets by few that meet all known needs.
func (e *exact) reobserve() {
	var start []int32
	for _, id := range e.layout.observed {
		e.isOutput[e.netOf[id]], start = false, append(start, int32(e.netOf[id]))
	}
	var needs [][]int32
	for _, f := range slices.Sorted(maps.Keys(e.needs)) {
		needs = append(needs, e.needs[f])
	}
	e.layout.observed = nil
	e.cover(needs, start)
}

// observe adds observation points for those of some missed faults that are not redundant. Each may bring more of the others to light.
func (e *exact) observe(missed []target) {
	for {
		var open []target
		e.redundant, open = e.fit.proveMany(e.graph, missed, e.fit.affordable())
		reaches, isSeen := e.reaches(open)
		for i, f := range open {
			if isSeen[i] {
				reaches[i] = nil
			} else if len(reaches[i]) == 0 {
				e.left = append(e.left, f)
			}
		}
		before := len(e.layout.observed)
		e.cover(reaches, nil)
		if len(e.layout.observed) == before {
			return
		}
		missed = e.redundant
	}
}

// mayObserve says whether a net of the stage may join a tree.
func (e *exact) mayObserve(net netlist.Net) bool {
	id := e.idOf[net]
	if m, isPoint := e.layout.placed[id]; isPoint {
		return e.fit.places.unwatched[e.fit.source[m.line]] == 0
	}
	return int(id) < len(e.fit.netOf) && e.fit.places.unwatched[e.fit.netOf[id]] == 0
}

func (e *exact) watch(net netlist.Net) {
	e.isOutput[net], e.layout.observed = true, append(e.layout.observed, e.idOf[net])
}

// So many of the nets that a fault changes are listed, and so many are searched for one that is observed.
const (
	listedReach   = 96
	searchedReach = 1 << 12
)

// reaches returns, for each fault, the first nets that it changes and that may be observed, and whether it changes one that is.
// The list is empty for a fault that needs none.
func (e *exact) reaches(faults []target) (reaches [][]int32, isSeen []bool) {
	reaches, isSeen = make([][]int32, len(faults)), make([]bool, len(faults))
	isStill := make([]bool, e.nets)
	for net := range netlist.Net(e.nets) {
		isStill[net] = e.isStill(e.model.trials[0].value(net))
	}
	parallel.Each(e.fit.ctx, e.fit.workers, len(faults), func(worker, i int) {
		changed := 0
		e.model.trials[worker].flip(faults[i], func(net netlist.Net, _ row) bool {
			if e.isSourceOutput[net] {
				reaches[i], isSeen[i] = nil, true
				return false
			}
			changed++
			isNews := e.isOutput[net] && !isSeen[i]
			isSeen[i] = isSeen[i] || isNews
			if e.mayObserve(net) && (len(reaches[i]) < listedReach || isNews) {
				reaches[i] = append(reaches[i], int32(net))
			}
			return len(reaches[i]) < listedReach || !isSeen[i] && changed < searchedReach
		})
		// A net that no vector changes would leave a pin of its tree untested, so it is the last resort.
		if slices.ContainsFunc(reaches[i], func(net int32) bool { return !isStill[net] }) {
			reaches[i] = slices.DeleteFunc(reaches[i], func(net int32) bool { return isStill[net] })
		}
	})
	return reaches, isSeen
}

// cover observes few nets, so that each list that is not empty has one.
func (e *exact) cover(reaches [][]int32, start []int32) {
	reaches = slices.DeleteFunc(reaches, func(reach []int32) bool { return len(reach) == 0 })
	for _, net := range smallCover(e.fit.searching, reaches, int(e.nets), start, e.fit.search.budget/64) {
		e.watch(netlist.Net(net))
	}
}
