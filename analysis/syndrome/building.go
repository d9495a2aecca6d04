package syndrome

import (
	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/model/frame"
)

const (
	fullShare     = 1024    // The classes that are worth a whole budget. If fewer are left, all of them are,
	leastShare    = 8       // down to so many.
	slowestGate   = 1 << 13 // In steps. A slower frame would only use up the allowances of a pass that takes the worthiest.
	stepsPerInput = 64      // Looking for ports takes about the square of the inputs, but at least this for each.
	portSteps     = 1 << 22 // And a budget of this is always worth it.
)

// build gives a plot its frame, within a budget that grows with the classes that wait for it.
func (f *framing) build(p *plot, workers int) {
	a, budget := f.a, f.budget
	budget.Steps = f.steps * int64(min(p.classes, f.share)) / int64(f.share)
	inputs := int64(len(a.supports[p.seed]))
	if budget.Steps < min(inputs*max(inputs, stepsPerInput), portSteps) {
		return // Just looking for ports would cost more.
	}
	p.frame, p.hard = a.frames.Build(a.ctx, frame.Request{
		Function: a.circuit.Output(int(p.seed)), Support: p.support, Uses: min(p.classes, fullShare),
		Budget: budget, Starts: f.starts, Thrifty: f.first == worthiest, Earlier: a.frameOrders, Workers: workers,
	})
	if budget.Steps < f.steps/8 {
		p.hard = logic.False
	}
	if p.frame != nil && f.first == worthiest && p.frame.GateSteps > slowestGate {
		p.frame = nil
	}
	if p.frame != nil {
		f.admit(p, budget.Steps/4)
	}
}

// admit builds and counts each member that takes no more steps than the seed did, until all have taken so many. The first
// stay built.
func (f *framing) admit(p *plot, most int64) {
	a, m := f.a, p.frame.Manager
	start, room := m.Steps(), min(2*m.Nodes()+f.spare(), a.memory.Nodes(f.budget)/4)
	var rewind func() // Not nil once members no longer stay.
	misses := 0
	for i := 0; i < len(p.members) && misses < 4+len(p.members)/32 && m.Steps()-start < most; i++ {
		if rewind == nil && (m.Nodes() > room || misses > 0) {
			rewind = p.frame.Checkpoint()
		} else if m.Nodes() > 2*room {
			rewind()
			m.Collect()
		}
		o := p.members[i].output
		ref := p.frame.Add(a.circuit.Output(int(o)), start+spareNodes/4)
		if ref == bdd.Invalid {
			misses++
			continue
		}
		p.members[i].fits = true
		if a.syndromes.Ones[o] == nil && !a.uncounted {
			a.syndromes.Ones[o] = p.frame.Ones(ref, len(a.supports[o]))
		}
	}
	count.Charge(a.ctx, count.StepWork*(m.Steps()-start))
	if rewind != nil {
		rewind()
	}
	m.Collect()
}
