package edit

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// Clocks returns the net at each clock pin.
func Clocks(n *netlist.Netlist) (clocks []netlist.Net) {
	for _, c := range n.Cells() {
		if c.Clock != netlist.None {
			clocks = append(clocks, c.Clock)
		}
	}
	return clocks
}

// Resets returns the net at each asynchronous set, reset or load pin.
func Resets(n *netlist.Netlist) (resets []netlist.Net) {
	for _, c := range n.Cells() {
		for _, r := range c.Rules {
			if r.Async && r.When != netlist.Always {
				resets = append(resets, c.Inputs[r.When].Net)
			}
		}
	}
	return resets
}

// Supplies returns the level of each input that carries power.
func Supplies(n *netlist.Netlist) map[netlist.Net]bool {
	levels := map[netlist.Net]bool{}
	for _, p := range n.Ports() {
		for i, level := range p.Supply {
			if level != '-' {
				levels[p.Bits[i]] = level == '1'
			}
		}
	}
	return levels
}

// Sources returns, in order, the primary inputs that some clock or reset pins come from. An input that reaches
// a pin through buffers and inverters alone is one. A pin that none of those reaches has the inputs that
// feed it and no data, or failing those, all that feed it.
func Sources(n *netlist.Netlist, pins []netlist.Net) (sources []netlist.Net) {
	if len(pins) == 0 {
		return nil
	}
	primary := make([]bool, n.NumNets())
	for _, p := range n.Ports() {
		for _, bit := range p.Bits {
			primary[bit] = primary[bit] || !p.Output
		}
	}
	isSource, trunk := make([]bool, n.NumNets()), make([]netlist.Net, n.NumNets())
	for net := range netlist.Net(n.NumNets()) {
		trunk[net] = net
		if fanins := n.Fanins(net); len(fanins) == 1 {
			trunk[net] = trunk[fanins[0]]
		}
	}
	for _, pin := range pins {
		isSource[trunk[pin]] = primary[trunk[pin]]
	}
	feedsData := n.Cone(dataOutputs(n, pins)...)
	for _, withData := range []bool{false, true} {
		reached := Behind(n, isSource)
		open := slices.DeleteFunc(slices.Clone(pins), func(pin netlist.Net) bool { return reached[pin] })
		for net, feeds := range n.Cone(open...) {
			isSource[net] = isSource[net] || feeds && primary[net] && (withData || !feedsData[net])
		}
	}
	for net, is := range isSource {
		if is {
			sources = append(sources, netlist.Net(net))
		}
	}
	return sources
}

// dataOutputs returns the nets of the outputs, but for some.
func dataOutputs(n *netlist.Netlist, except []netlist.Net) (nets []netlist.Net) {
	skip := map[netlist.Net]bool{}
	for _, net := range except {
		skip[net] = true
	}
	for _, o := range n.Outputs() {
		if !skip[o.Net] {
			nets = append(nets, o.Net)
		}
	}
	return nets
}

// Behind marks the marked nets, and all that they have a path to.
func Behind(n *netlist.Netlist, marked []bool) []bool {
	behind := slices.Clone(marked)
	for net := range netlist.Net(n.NumNets()) {
		for _, in := range n.Fanins(net) {
			behind[net] = behind[net] || behind[in]
		}
	}
	return behind
}
