package cycle

import "github.com/faultline-eda/faultline/netlist"

// portNet returns the net at a bit of a port. A name that the chip lacks is a mistake in the test.
func portNet(n *netlist.Netlist, name string, output bool) netlist.Net {
	for _, port := range n.Ports() {
		for i, bit := range port.Bits {
			if port.Output == output && port.BitName(i) == name {
				return bit
			}
		}
	}
	panic("cycle: " + n.Name() + " has no port " + name + " that points that way")
}

// pulse raises the clocks together, and lowers them.
func (s *Simulator) pulse(clocks ...netlist.Net) {
	for _, level := range [...]uint64{AllLanes, 0} {
		for _, clock := range clocks {
			s.Set(clock, level)
		}
		s.Settle()
	}
}

// differs returns the lanes in which a net is not at a level.
func (s *Simulator) differs(at netlist.Net, high bool) uint64 { return s.nets[at].value ^ spread(high) }
