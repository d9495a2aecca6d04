package atpg

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/netlist"
)

const (
	rebuildOutputs   = 32
	rebuildConflicts = 300
	mostTogether     = 24 // Faults in one miter.
)

// placeBoldly is place, but may also rebuild patterns while the work stays under limit.
func (k *compactor) placeBoldly(f int32, limit int64) bool {
	if k.place(f) {
		return true
	}
	for _, p := range k.random.Perm(len(k.patterns)) {
		if k.spent() < limit && k.ctx.Err() == nil && k.isAlive(p) && k.rebuild(f, p) {
			return true
		}
	}
	return false
}

// rebuild looks for a new pattern in place of p that detects f too. Fixed inputs are only one way to
// detect a pattern's faults, so it ignores them, and solves for f together with each fault that an
// answer has lost.
func (k *compactor) rebuild(f int32, p int) bool {
	m := k.miter
	m.reset()
	defer k.charge(m)
	b, bit := k.bankOf(p)
	own := slices.Concat(k.patterns[p].guarded, k.patterns[p].lucky)
	var goals []sat.Lit
	for together := []int32{f}; len(together) <= mostTogether; {
		m.add(k.faults[together[len(goals)]])
		m.watchNearest(rebuildOutputs)
		m.encode()
		goals = append(goals, m.goal)
		if m.solve(k.ctx, rebuildConflicts, func(input int32) bool { return b.sim.Good(netlist.Net(input))&bit != 0 }, goals...) != sat.Sat {
			return false
		}
		k.apply(p, m.model())
		lost := slices.IndexFunc(own, func(g int32) bool { return !k.isDetected(g, p) })
		if lost < 0 {
			k.guardOnly(p, together)
			own = slices.DeleteFunc(own, func(g int32) bool { return slices.Contains(together, g) })
			k.addLucky(p, own...)
			k.recheck(p)
			return true
		}
		b.sim.Toggle(k.toggled, bit)
		together = append(together, own[lost])
	}
	return false
}

// isDetected reports whether some pattern detects a fault. p is the likeliest.
func (k *compactor) isDetected(f int32, p int) bool {
	b, bit := k.bankOf(p)
	k.work += 10
	return b.sim.Detects(k.faults[f], bit) != 0 || slices.ContainsFunc(k.banks, func(b *bank) bool {
		k.work += 20
		return b.sim.Detects(k.faults[f], b.alive) != 0
	})
}
