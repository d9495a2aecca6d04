package fault

import (
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// cellPin is a pin of an instance. With no pin, it only says that the instance exists.
type cellPin struct{ instance, pin string }

// indexPins lists the faults at 0 of each pin. The input of a flip-flop has none of its own, but
// where nothing else reads its net, that net's are its.
func (p *Parser) indexPins() map[cellPin][]Fault {
	n, pins := p.n, map[cellPin][]Fault{}
	add := func(site netlist.Site, pin string, f Fault) {
		pins[cellPin{site.Instance, pin}] = append(pins[cellPin{site.Instance, pin}], f)
	}
	for net := range netlist.Net(n.NumNets()) {
		if site, ok := n.Site(net); ok {
			pins[cellPin{site.Instance, ""}] = nil
			add(site, site.Out, OnNet(net, false))
			for pin := range n.Fanins(net) {
				add(site, site.Pins[pin], OnPin(net, pin, false))
			}
		}
	}
	shown := make([]int, n.NumNets())
	for _, o := range n.Outputs() {
		shown[o.Net]++
	}
	for _, c := range n.Cells() {
		for i := 0; c.Kind != netlist.BlackBox && i < len(c.Inputs); i++ {
			site, ok := n.Site(c.Outputs[0].Net)
			if net := c.Inputs[i].Net; ok && shown[net] == 1 && len(n.Fanouts(net)) == 0 {
				add(site, site.Pins[i], OnNet(net, false))
			}
		}
	}
	return pins
}

// byCellPin reads "instance/pin/value". If there is no such instance, it fails with the given error.
func (p *Parser) byCellPin(name string, otherwise error) ([]Fault, error) {
	parts := strings.Split(name, "/")
	last := len(parts) - 1
	if last < 2 || parts[last] != "0" && parts[last] != "1" {
		return nil, otherwise
	}
	at := cellPin{strings.Join(parts[:last-1], "/"), parts[last-1]}
	if _, ok := p.pins()[cellPin{at.instance, ""}]; !ok {
		return nil, otherwise
	}
	faults := slices.Clone(p.pins()[at])
	if len(faults) == 0 {
		return nil, netlist.Errorf(netlist.Position{}, "instance %q has no fault of its own on a pin %q", at.instance, at.pin).
			WithHint("a clock or supply pin has none, and the input of a flip-flop has only those of its net")
	}
	for i := range faults {
		faults[i].Kind = Kind(parts[last][0] - '0')
	}
	return faults, nil
}
