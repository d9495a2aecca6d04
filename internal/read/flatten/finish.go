package flatten

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// finish adds what depends on knowing which nets have drivers.
func (e *expander) finish(top *frame) *netlist.Error {
	ports := make([]netlist.Port, len(top.Ports))
	for i, p := range top.Ports {
		ports[i] = p.Port
		ports[i].Bits, ports[i].InOut = make([]netlist.Net, len(p.Bits)), p.Dir == design.InOut
		for j, bit := range p.Bits {
			net := e.net(top, bit, p.At)
			ports[i].Bits[j], e.read[net] = net, e.read[net] || p.Dir == design.Out
		}
	}
	e.driveBuses(top, ports)
	e.settleSupplies(top, ports)
	for i, p := range top.Ports {
		for _, net := range ports[i].Bits {
			e.driven[net] = e.driven[net] || p.Dir == design.In || ports[i].Supply != ""
		}
	}
	if err := e.driveFromBoxes(); err != nil {
		return err
	}
	for i, p := range top.Ports {
		// An inout is an output if the design drives it, and otherwise an input.
		port := ports[i]
		if len(port.Bits) == 0 {
			continue
		}
		port.Output = p.Dir == design.Out ||
			port.InOut && port.Supply == "" && slices.ContainsFunc(port.Bits, func(net netlist.Net) bool { return e.driven[net] })
		for _, part := range splitInOut(port, e.driven) {
			for _, net := range part.Bits {
				e.driven[net] = e.driven[net] || !part.Output
			}
			e.b.Port(e.Position(p.At), part)
		}
	}
	e.addCells()
	e.cutBoxes()
	return nil
}

// splitInOut returns a port as it is or, if it is an inout bus of which the design drives only some bits, one for each bit.
func splitInOut(p netlist.Port, driven []bool) []netlist.Port {
	if !p.InOut || !p.Output || !slices.ContainsFunc(p.Bits, func(net netlist.Net) bool { return !driven[net] }) {
		return []netlist.Port{p}
	}
	bits := make([]netlist.Port, len(p.Bits))
	for i, net := range p.Bits {
		bits[i] = netlist.Port{Name: p.BitName(i), Output: driven[net], InOut: true, Bits: p.Bits[i : i+1]}
	}
	return bits
}
