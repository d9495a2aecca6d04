package view

import (
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// Forbids returns the vectors of one word under which an asserted set or reset of a cell forbids its state.
// value gives the word at a net.
func Forbids(c *netlist.Cell, value func(netlist.Net) uint64) (forbidden uint64) {
	for _, r := range asyncRules(c) {
		asserted, state := value(c.Inputs[r.When].Net), value(c.Outputs[0].Net)
		if r.Low {
			asserted = ^asserted
		}
		switch r.Do {
		case netlist.Set:
			state = ^state
		case netlist.Load:
			state ^= value(c.Inputs[r.From].Net)
		}
		forbidden |= asserted & state
	}
	return forbidden
}

func asyncRules(c *netlist.Cell) []netlist.Rule {
	return slices.DeleteFunc(slices.Clone(c.Rules), func(r netlist.Rule) bool {
		return !r.Async || r.When == netlist.Always || r.Do == netlist.Keep
	})
}

// AsyncPins returns the nets that the asynchronous rules of a cell read.
func AsyncPins(c *netlist.Cell) (pins []netlist.Net) {
	for _, r := range asyncRules(c) {
		pins = append(pins, c.Inputs[r.When].Net)
		if r.Do == netlist.Load {
			pins = append(pins, c.Inputs[r.From].Net)
		}
	}
	return pins
}

// obeyRules makes each state yield to its set or reset. That is not enough for a cell with several of
// those or with one on a bus, and cannot be done where a reset depends on the state that it resets. So it returns
// a net that is 1 if none of those cells can be in a forbidden state, or None if there are none.
func (b *builder) obeyRules() (allowed edit.ID) {
	ruled := map[netlist.Net]*netlist.Cell{}
	var pins []netlist.Net
	for i := range b.n.Cells() {
		if c := &b.n.Cells()[i]; len(AsyncPins(c)) > 0 {
			ruled[c.Outputs[0].Net], pins = c, append(pins, AsyncPins(c)...)
		}
	}
	states := slices.Sorted(maps.Keys(ruled))
	yielding := b.copyYielding(ruled, b.n.Cone(append(pins, states...)...))
	unknown := b.goodRails(BehindBuses(b.n, b.n.Buses())).unknown
	var broken []edit.ID
	for _, state := range states {
		c := ruled[state]
		for _, r := range asyncRules(c) {
			whenUnknown, onBus := unknown[c.Inputs[r.When].Net]
			fromUnknown, loadsBus := unknown[c.Inputs[r.From].Net]
			loadsBus = loadsBus && r.Do == netlist.Load
			if yielding[state] && len(asyncRules(c)) == 1 && !onBus && !loadsBus {
				continue
			}
			asserted, wrong := b.asserted(c, r), b.gate(netlist.Xor, b.good[state], b.demanded(c, r))
			if onBus {
				asserted = b.gate(netlist.Or, asserted, whenUnknown)
			}
			if loadsBus {
				wrong = b.gate(netlist.Or, wrong, fromUnknown)
			}
			broken = append(broken, b.gate(netlist.And, asserted, wrong))
		}
	}
	if len(broken) == 0 {
		return netlist.None
	}
	return b.gate(netlist.Nor, broken...)
}

// copyYielding copies the needed nets, with each ruled state after its sets and resets. It marks the states
// that yield, which are all but a few that break the cycles.
func (b *builder) copyYielding(ruled map[netlist.Net]*netlist.Cell, needed []bool) (yielding []bool) {
	yielding = make([]bool, b.n.NumNets())
	entered := make([]bool, b.n.NumNets())
	reads := func(net netlist.Net) []netlist.Net {
		if c := ruled[net]; c != nil {
			return AsyncPins(c)
		}
		return b.n.Fanins(net)
	}
	for root, wanted := range needed {
		for path := []netlist.Net{netlist.Net(root)}; wanted && len(path) > 0; {
			net := path[len(path)-1]
			entered[net] = true
			next := slices.IndexFunc(reads(net), func(in netlist.Net) bool { return b.good[in] == netlist.None })
			switch {
			case b.good[net] != netlist.None:
				path = path[:len(path)-1]
			case next >= 0 && !entered[reads(net)[next]]:
				path = append(path, reads(net)[next])
			case next >= 0: // A cycle: the last state on the path gives way.
				for ; ruled[path[len(path)-1]] == nil; path = path[:len(path)-1] {
					entered[path[len(path)-1]] = false
				}
				b.copyGate(path[len(path)-1])
			case ruled[net] == nil:
				b.copyGate(net)
			default:
				yielding[net] = true
				b.see(net, b.yielded(ruled[net]))
			}
		}
	}
	return yielding
}

func (b *builder) yielded(c *netlist.Cell) edit.ID {
	state := c.Outputs[0].Net
	for _, r := range slices.Backward(asyncRules(c)) {
		state = b.cover(choice, b.asserted(c, r), b.demanded(c, r), state)
	}
	return state
}

func (b *builder) asserted(c *netlist.Cell, r netlist.Rule) edit.ID {
	if r.Low {
		return b.gate(netlist.Not, b.good[c.Inputs[r.When].Net])
	}
	return b.good[c.Inputs[r.When].Net]
}

// demanded returns the state that a rule gives.
func (b *builder) demanded(c *netlist.Cell, r netlist.Rule) edit.ID {
	switch r.Do {
	case netlist.Load:
		return b.good[c.Inputs[r.From].Net]
	case netlist.Set:
		return b.gate(netlist.Const1)
	}
	return b.gate(netlist.Const0)
}
