package cycle

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/netlist"
)

// RunScan applies a program at the ports of a chip, and returns the lanes in which a response was wrong,
// and whether drivers fought. It stops once all lanes have failed.
func RunScan(n *netlist.Netlist, p *tester.Program, seed uint64, faults ...fault.Fault) (failedLanes uint64, fought bool) {
	r := &scanRun{Simulator: New(n, seed, faults...), p: p}
	for _, signal := range p.Signals {
		r.ports = append(r.ports, portNet(n, signal.Name, signal.Dir == tester.Out))
	}
	var unload []string
	for _, pattern := range p.Patterns {
		r.shift(pattern.Load, unload)
		if r.failed == AllLanes {
			return r.failed, r.fought
		}
		if pattern.Capture != "" {
			r.apply([]byte(pattern.Capture))
		}
		unload = pattern.Unload
	}
	r.shift(nil, unload)
	return r.failed, r.fought
}

type scanRun struct {
	*Simulator
	p      *tester.Program
	ports  []netlist.Net // For each signal.
	clocks []netlist.Net // Scratch.
	failed uint64
}

func (r *scanRun) shift(load, unload []string) {
	values, shifts := []byte(r.p.Shift), r.p.Shifts()
	for shift := 0; shift < shifts && r.failed != AllLanes; shift++ {
		copy(values, r.p.Shift)
		for i, data := range load {
			if padding := shifts - len(data); shift >= padding {
				values[r.p.Chains[i].In] = data[shift-padding]
			}
		}
		for i, data := range unload {
			if shift < len(data) {
				values[r.p.Chains[i].Out] = data[shift]
			}
		}
		r.apply(values)
	}
}

func (r *scanRun) apply(values []byte) {
	r.clocks = r.clocks[:0]
	for i, value := range values {
		if r.p.Signals[i].Dir == tester.In {
			r.Set(r.ports[i], spread(value == tester.High))
		}
		if value == tester.Pulse {
			r.clocks = append(r.clocks, r.ports[i])
		}
	}
	r.Settle()
	for i, value := range values {
		if value == tester.ExpectLow || value == tester.ExpectHigh {
			r.failed |= r.differs(r.ports[i], value == tester.ExpectHigh)
		}
	}
	r.pulse(r.clocks...)
}
