package cones

import (
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// netsInView marks the nets of the full-scan view, which are all but those that only make clocks.
func netsInView(n *netlist.Netlist) []bool {
	var roots []netlist.Net
	for _, o := range n.Outputs() {
		roots = append(roots, o.Net)
	}
	for net, makesClock := range n.Cone(edit.Clocks(n)...) {
		if !makesClock {
			roots = append(roots, netlist.Net(net))
		}
	}
	return n.Cone(roots...)
}

// barredNets marks the nets that take no cut: those that their own cell reads, those between a three-state
// driver and its bus, and the buses at ports, which would no longer float.
func barredNets(n *netlist.Netlist) []bool {
	barred := make([]bool, n.NumNets())
	for gate := range netlist.Net(n.NumNets()) {
		for pin, from := range n.Fanins(gate) {
			barred[from] = barred[from] || n.Bus(gate) != nil || readsInside(n, gate, pin, from)
		}
	}
	for _, c := range n.Cells() {
		for pin := 0; c.Kind != netlist.BlackBox && pin < len(c.Inputs); pin++ {
			from := c.Inputs[pin].Net
			barred[from] = barred[from] || readsInside(n, c.Outputs[0].Net, pin, from)
		}
	}
	for _, p := range n.Ports() {
		for _, bit := range p.Bits {
			barred[bit] = barred[bit] || p.Output && n.Bus(bit) != nil
		}
	}
	return barred
}

// readsInside reports whether a pin of a gate or a state is on a line inside its cell.
func readsInside(n *netlist.Netlist, reader netlist.Net, pin int, from netlist.Net) bool {
	if !inCell(n, reader) || !inCell(n, from) {
		return false
	}
	to, _ := n.Site(reader)
	driver, _ := n.Site(from)
	return driver.Instance == to.Instance && pin < len(to.Pins) && driver.Out == to.Pins[pin]
}

func inCell(n *netlist.Netlist, net netlist.Net) bool {
	site, ok := n.Site(net)
	return ok && site.Instance != ""
}
