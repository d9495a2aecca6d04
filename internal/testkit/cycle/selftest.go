package cycle

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

// RunSelfTest gives a chip four clocks with start at 0, and then so many cycles with it at 1, while its other
// inputs change at random. A lane passes if done and pass are 0 before each of those cycles, and 1 after the last.
// Drivers that fight before the start do not count, since the chip is then the user's own under random inputs.
func RunSelfTest(n *netlist.Netlist, clock, start, done, pass string, cycles int, seed uint64, faults ...fault.Fault) (failedLanes uint64, fought bool) {
	s := New(n, seed, faults...)
	clockNet, startNet := portNet(n, clock, false), portNet(n, start, false)
	doneNet, passNet := portNet(n, done, true), portNet(n, pass, true)
	prepare := func(started bool) {
		s.scrambleInputs()
		s.Set(clockNet, 0)
		s.Set(startNet, spread(started))
		s.Settle()
	}
	wrong := func(ended bool) uint64 { return s.differs(doneNet, ended) | s.differs(passNet, ended) }
	for range 4 {
		prepare(false)
		s.pulse(clockNet)
	}
	failedLanes, s.fought = wrong(false), false
	for cycle := 0; cycle < cycles && failedLanes != AllLanes; cycle++ {
		prepare(true)
		failedLanes |= wrong(false)
		s.pulse(clockNet)
	}
	return failedLanes | wrong(true), s.fought
}

func (s *Simulator) scrambleInputs() {
	for _, port := range s.n.Ports() {
		for i, bit := range port.Bits {
			switch {
			case port.Output:
			case port.Supply != "" && port.Supply[i] != '-':
				s.Set(bit, spread(port.Supply[i] == '1'))
			default:
				s.Set(bit, s.random.Uint64())
			}
		}
	}
}
