package syndrome

import (
	"sync"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/netlist"
)

// sight is how an output sees the nets of its cone.
type sight struct {
	once    sync.Once
	anchors map[netlist.Net]netlist.Net
}

// follow returns the output's value under a flip of net, which is flipped wherever reaches holds, and good elsewhere.
// The gates near an output have the largest BDDs, so they are flipped once for each anchor, if s is not nil.
func (s *sight) follow(c *circuit.Circuit, net, output netlist.Net) (reaches, flipped logic.Lit) {
	anchor, ok := netlist.None, false
	if s != nil && net != output {
		s.once.Do(func() { s.anchors = c.Anchors(output) })
		anchor, ok = s.anchors[net]
	}
	if !ok {
		return logic.True, c.Flip(nil, net, output)[0]
	}
	reaches, flipped = s.follow(c, anchor, output)
	return c.Graph.And(c.Graph.Xor(c.Flip(nil, net, anchor)[0], c.Good(anchor)), reaches), flipped
}

// countAt finds how each class of u moves one output, and reports false if the budget ran out. ref gives kept BDDs of m.
func (a *analysis) countAt(on *worker, m *bdd.Manager, ref func(logic.Lit) bdd.Ref, u *unit, p circuit.Path, s *sight) bool {
	net := a.n.Outputs()[p.Output].Net
	reaches, flipped := s.follow(on.Circuit, u.root, net)
	good := on.Good(net)
	for _, c := range u.live {
		if !a.wants(c, p.Output) {
			continue
		}
		excites := on.Graph.And(c.excites(on.Circuit), reaches)
		when := ref(excites)
		if when == bdd.False {
			continue
		}
		shifts := !m.Balances(when, ref(flipped), ref(good))
		changes := shifts || c.changes || ref(on.Graph.And(excites, flipped)) != ref(on.Graph.And(excites, good))
		if m.Err() != nil {
			return false
		}
		c.changes = changes
		if shifts {
			a.decide(c, Testable, BDD, p.Output)
		}
	}
	return true
}
