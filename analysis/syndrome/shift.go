package syndrome

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/frame"
)

// countAt finds how each class of u moves one output, and reports false if the budget ran out. ref gives kept BDDs of m.
func (a *analysis) countAt(on *worker, m *bdd.Manager, ref func(logic.Lit) bdd.Ref, u *unit, p circuit.Path) bool {
	net := a.n.Outputs()[p.Output].Net
	flipped, good := on.Flip(nil, u.root, net)[0], on.Good(net)
	for _, c := range u.live {
		if !a.wants(c, p.Output) {
			continue
		}
		when := ref(c.excites(on.Circuit))
		if when != bdd.False && !a.weigh(m, c, p.Output, when, ref(flipped), ref(good)) {
			return false
		}
	}
	return true
}

const (
	shortFlip   = 1 << 13 // In steps. One of no more is not worth a care set.
	tracedGates = 400     // Of a flip. One with more reaches the output almost everywhere.
	narrowBits  = 5       // A care set of under 2^-5 of the patterns makes most gates cheap.
)

// countWithin is [analysis.countAt] on only those patterns under which the unit can matter to the output.
// Unless they are few, it does not start on a flip that looks like taking far more than so many steps.
func (a *analysis) countWithin(on *worker, f *frame.Frame, u *unit, p circuit.Path, steps int64) bool {
	m, net := f.Manager, a.n.Outputs()[p.Output].Net
	flipped := on.Flip(nil, u.root, net)[0]
	gates, reach := f.Unbuilt(flipped), bdd.True
	guess := int64(gates) * f.GateSteps
	if guess <= shortFlip {
		return a.countAt(on, m, f.Ref, u, p)
	}
	if gates <= tracedGates {
		reach = f.Reach(on.Force(nil, []circuit.Forced{{Net: u.root, Value: on.Spare()}}, net)[0])
		defer m.Release(reach)
	}
	classes := slices.DeleteFunc(slices.Clone(u.live), func(c *class) bool { return !a.wants(c, p.Output) })
	whens := excitations(on, f, classes, reach)
	defer release(m, whens)
	care := m.Keep(smallUnion(m, whens, reach))
	defer m.Release(care)
	if m.Err() != nil || guess/2 > steps && m.Count(care).BitLen() > m.Vars()-narrowBits {
		return false
	}
	values := f.Within(care, flipped, on.Good(net))
	defer release(m, values)
	for i, c := range classes {
		if !a.weigh(m, c, p.Output, whens[i], values[0], values[1]) {
			return false
		}
	}
	return true
}

// excitations returns, each kept, the patterns of a set under which some classes flip their root.
func excitations(on *worker, f *frame.Frame, classes []*class, set bdd.Ref) []bdd.Ref {
	excites := make([]logic.Lit, len(classes))
	for i, c := range classes {
		excites[i] = c.excites(on.Circuit)
	}
	whens := f.Within(set, excites...)
	for i, when := range whens {
		whens[i] = f.Manager.Keep(f.Manager.And(when, set))
		f.Manager.Release(when)
	}
	return whens
}

func release(m *bdd.Manager, refs []bdd.Ref) {
	for _, ref := range refs {
		m.Release(ref)
	}
}

// smallUnion returns the union of some kept sets if it can serve as a care set, and otherwise one that holds it.
func smallUnion(m *bdd.Manager, sets []bdd.Ref, superset bdd.Ref) bdd.Ref {
	union := bdd.False
	for _, set := range sets {
		if !m.Fits(set, logic.SmallCare) || !m.Fits(union, logic.SmallCare) {
			return superset
		}
		union = m.Or(union, set)
	}
	return union
}

// weigh records what a class does to an output that is flipped in place of good wherever when holds. All three must be kept.
func (a *analysis) weigh(m *bdd.Manager, c *class, output int32, when, flipped, good bdd.Ref) bool {
	shifts := !m.Balances(when, flipped, good)
	changes := shifts || c.changes
	if !changes {
		ones := m.Keep(m.And(when, good))
		changes = m.And(when, flipped) != ones
		m.Release(ones)
	}
	if m.Err() != nil {
		return false
	}
	c.changes = changes
	if shifts {
		a.decide(c, Testable, BDD, output)
	}
	return true
}
