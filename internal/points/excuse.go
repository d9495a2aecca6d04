package points

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
)

// verdict is what has been found out about a fault's redundancy.
type verdict uint8

const (
	untried verdict = iota
	excused         // It is redundant in the source, and no point is known to bring it to light.
	wanted          // No proof was found, in the source or among the points, so it must be detected.
)

func (f *fitter) want(t target) { f.verdicts[t], f.search.price[t] = wanted, onePoint }

// provers makes one for each worker, when it is first needed.
type provers struct {
	*graph
	made []*prover
}

func (ps provers) of(worker int) *prover {
	if ps.made[worker] == nil {
		ps.made[worker] = newProver(ps.graph)
	}
	return ps.made[worker]
}

// prove parts the faults that some windows show to be redundant from the others.
func (f *fitter) prove(g *graph, faults []target, tries ...window) (redundant, open []target) {
	ps, proved := provers{g, make([]*prover, f.workers)}, make([]bool, len(faults))
	parallel.Each(f.ctx, f.workers, len(faults), func(worker, i int) { proved[i] = ps.of(worker).redundant(f.ctx, faults[i], tries...) })
	for i, t := range faults {
		if proved[i] {
			redundant = append(redundant, t)
		} else {
			open = append(open, t)
		}
	}
	return redundant, open
}

// proveMany is prove, but leaves out a window that too many faults are left for.
func (f *fitter) proveMany(g *graph, faults []target, tries []window) (redundant, open []target) {
	open = faults
	for _, w := range tries {
		if len(open) > w.mostFaults {
			break
		}
		var more []target
		more, open = f.prove(g, open, w)
		redundant = append(redundant, more...)
	}
	return redundant, open
}

// affordable returns the windows, without the widest once the search has had all its work.
func (f *fitter) affordable() []window {
	if f.search.isWithin(mostWork) {
		return windows
	}
	return windows[:2]
}

// excuseMissed takes the price off the faults that are missed, and that a small window shows to be redundant.
func (f *fitter) excuseMissed() {
	missed := f.search.missed()
	leaders := fault.Collapse(f.n, f.faults(missed))
	var few []target
	for i, leader := range leaders {
		if leader == i {
			few = append(few, missed[i])
		}
	}
	redundant, _ := f.proveMany(f.graph, few, windows[:2])
	for _, t := range redundant {
		f.verdicts[t] = excused
	}
	for i, leader := range leaders {
		if f.verdicts[missed[leader]] == excused {
			f.verdicts[missed[i]], f.search.price[missed[i]] = excused, 0
		}
	}
}

// excuseDuties tries harder for the faults that a point is there for, and reports whether any is redundant.
func (f *fitter) excuseDuties(duties []duty) (some bool) {
	ps, proved := provers{f.graph, make([]*prover, f.workers)}, make([]int, len(duties))
	parallel.Each(f.searching, f.workers, len(duties), func(worker, i int) {
		for _, t := range duties[i].faults {
			if f.verdicts[t] == wanted || !ps.of(worker).redundant(f.searching, t, windows[:2]...) {
				return
			}
			proved[i]++
		}
	})
	for i, d := range duties {
		for _, t := range d.faults[:proved[i]] {
			f.verdicts[t], f.search.price[t], some = excused, 0, true
		}
		if proved[i] < len(d.faults) {
			f.verdicts[d.faults[proved[i]]] = wanted
		}
	}
	return some
}

// awaken gives back their price to the excused faults that the points have made testable, and reports whether there are any.
func (f *fitter) awaken() bool {
	laid := f.layOut(f.search.plan()).withOutputs(f.compiled)
	var faults []target
	for t, v := range f.verdicts {
		if t := target(t); v == excused && f.search.isMissed(t) {
			moved, _ := laid.from(f.stage, t)
			faults = append(faults, moved)
		}
	}
	_, open := f.prove(laid.graph, faults, windows...)
	for _, t := range open {
		own, _ := f.from(laid, t)
		f.want(own)
	}
	return len(open) > 0
}
