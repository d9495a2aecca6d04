package points

import "github.com/faultline-eda/faultline/netlist"

// learn takes up the faults that exact simulation found no observation point for, and reports whether the search has more to go on.
func (f *fitter) learn(e *exact) (isNews bool) {
	s := f.search
	for _, left := range e.left {
		m, onPoint := e.layout.placed[e.idOf[e.gate[left.line()]]]
		own, onSource := f.from(e.stage, left)
		switch {
		case onPoint:
			s.remove(m)
			f.blame(m)
			isNews = true
		case onSource:
			isFreed := f.freeConstants(f.gate[own.line()])
			isNews = isNews || isFreed || s.price[own] == 0
			f.want(own)
		}
	}
	s.settle()
	s.commit()
	return isNews
}

// mostFailures is how often a control point on one line may turn out to have a fault of its own that nothing shows.
const mostFailures = 8

// blame asks for both values on the line of such a point. Those faults may be redundant where the point's are
// not, and then nothing has asked for them so far. If that does not help, it keeps points off the line.
func (f *fitter) blame(m move) {
	for value := range 2 {
		for _, t := range []target{m.line.stuckAt(value), line(f.source[m.line]).stuckAt(value)} {
			if f.search.isUnexcited(t) || f.failures[m.line] > 1 {
				f.want(t)
			}
		}
	}
	f.failures[m.line]++
	if f.failures[m.line] < mostFailures {
		return
	}
	lines := []line{m.line}
	if f.isPin(m.line) {
		lines = f.pinsBehind(m.line)
	}
	for _, l := range lines {
		f.places.barred[l] = max(f.places.barred[l], untestable)
	}
}

// freeConstants lets points onto a gate and its pins where the source's logic made them constant, since a fault
// there is testable only if control points have undone that. It reports whether any was barred.
func (f *fitter) freeConstants(gate netlist.Net) (some bool) {
	isLogic := func(net netlist.Net) bool { return len(f.n.Fanins(net)) > 0 }
	if f.places.unwatched[gate] == constant && isLogic(gate) {
		f.places.unwatched[gate], some = 0, true
	}
	for pin := f.firstPin[gate]; pin < f.firstPin[gate+1]; pin++ {
		if f.places.barred[pin] == constant && isLogic(f.source[pin]) {
			f.places.barred[pin], some = 0, true
		}
	}
	return some
}
