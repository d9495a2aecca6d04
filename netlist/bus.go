package netlist

import (
	"maps"
	"slices"
)

// Bus says that a gate stands for a net with three-state drivers. The gate is an OR or, if the net is
// pulled up, an AND. Each of its pins reads the gate of one driver, which while it is off has the value
// that leaves the result to the others.
//
// So the gates give the net's value unless two drivers fight, or it floats. The packages under analysis
// take the gates as they are; the jobs count no detection that depends on a fight or a float.
type Bus struct {
	Enables []*Cover // For each driver: when it is on, over the pins of its gate.
	Pulled  bool     // Whether a resistor gives it the gate's value while no driver is on.
	Kept    bool     // Whether a keeper then holds its last value.
}

// Bus returns what makes a net a three-state bus, or nil.
func (n *Netlist) Bus(net Net) *Bus { return n.buses[net] }

// Buses returns the three-state buses, in rising order.
func (n *Netlist) Buses() []Net { return slices.Sorted(maps.Keys(n.buses)) }

// Bus marks the gate that drives a net as a three-state bus.
func (b *Builder) Bus(net Net, bus *Bus) { b.buses[net] = bus }

func (a *assembly) copyBuses() {
	a.n.buses = map[Net]*Bus{}
	for net, bus := range a.buses {
		if a.final[net] >= 0 {
			a.n.buses[a.final[net]] = bus
		}
	}
}
