package stitch

import (
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan/fold"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// mostPulses is how many sets and resets of one cell a self-test tries.
const mostPulses = 2

// asyncPin is an asynchronous set, reset or load that is not tied off.
type asyncPin struct {
	netlist.Rule
	cell     int
	turn     int        // How many such pins of its cell come before it.
	asserted fold.Value // In the source.
}

// asyncPins yields those of the cells whose states must follow the test.
func (s *stitcher) asyncPins() iter.Seq[asyncPin] {
	return func(yield func(asyncPin) bool) {
		for k := range s.n.Cells() {
			cell, turn := &s.n.Cells()[k], 0
			for _, r := range cell.Rules {
				asserted := s.plain.Asserted(cell, r)
				if !r.Async || asserted == fold.Zero || !s.isControlled(k) {
					continue
				}
				if !yield(asyncPin{r, k, turn, asserted}) {
					return
				}
				turn++
			}
		}
	}
}

func (s *stitcher) isControlled(cell int) bool {
	return s.roles[cell] == scanned || s.roles[cell] == transparent && s.isData[s.state(cell)]
}

// portResets gives, by port, the first pin that it resets directly. A level of that port holds them all off, with no gate.
type portResets map[netlist.Net]asyncPin

func (s *stitcher) findPortResets() portResets {
	resets, isPlain, spoilt := portResets{}, make([]bool, len(s.n.Outputs())), map[netlist.Net]bool{}
	lastCell := map[netlist.Net]int{}
	for pin := range s.asyncPins() {
		port := s.plain.Port(pin.asserted)
		if port == netlist.None {
			continue
		}
		first, seen := resets[port]
		if !seen {
			resets[port], first = pin, pin
		}
		level, held := s.opt.Held[port]
		spoilt[port] = spoilt[port] || pin.asserted != first.asserted || pin.Do != netlist.Set && pin.Do != netlist.Clear ||
			seen && lastCell[port] == pin.cell || held && level != pin.asserted.Inverted() || s.opt.SelfTest && (pin.turn != first.turn || pin.turn >= mostPulses)
		isPlain[s.first[pin.cell]+pin.When], lastCell[port] = true, pin.cell
	}
	hasOtherUse := s.coneOf(func(output int) bool { return !isPlain[output] })
	maps.DeleteFunc(resets, func(port netlist.Net, _ asyncPin) bool {
		return spoilt[port] || slices.Contains(s.ports, port) || s.opt.Fixed && (!s.opt.SelfTest || hasOtherUse[port])
	})
	return resets
}

// pulse returns the input that asserts, in a self-test, the pins that have a turn.
func (s *stitcher) pulse(turn int) edit.ID {
	for len(s.Pulses) <= turn {
		s.Pulses = append(s.Pulses, s.AddInput(s.Names.Fresh("selftest_reset")))
	}
	return s.Pulses[turn]
}

func (s *stitcher) fixResets(resets portResets) {
	noted := map[netlist.Net]int{}
	for pin := range s.asyncPins() {
		net := s.n.Cells()[pin.cell].Inputs[pin.When].Net
		trunk := pin.asserted.Net()
		if trunk == netlist.None {
			trunk = net
		}
		_, isDirect := resets[trunk]
		if _, seen := noted[trunk]; !seen {
			noted[trunk] = len(s.Violations)
			s.note(s.describeReset(pin, trunk, isDirect))
		}
		s.addCell(noted[trunk], pin.cell)
		if isDirect {
			continue
		}
		s.watchInput(pin.cell, pin.When)
		if s.opt.SelfTest && pin.turn < mostPulses && pin.Do != netlist.Load && pin.Do != netlist.Keep {
			s.MoveOutput(s.first[pin.cell]+pin.When, s.inTest(s.state(pin.cell), s.pin(pin.cell, pin.When), s.notIf(s.pulse(pin.turn), pin.Low)))
		} else {
			s.forceInput(pin.cell, pin.When, s.Test, pin.Low)
		}
	}
	for k, cell := range s.n.Cells() {
		for _, r := range cell.Rules {
			if s.isControlled(k) && r.Async && r.Do == netlist.Load {
				s.watchInput(k, r.From)
			}
		}
	}
}

func (s *stitcher) describeReset(pin asyncPin, trunk netlist.Net, isDirect bool) trace.Violation {
	action := "a gate blocks it in test mode, and an added scan cell captures it"
	switch {
	case s.opt.SelfTest:
		action = "it is off while shifting, and the controller asserts it in some capture cycles"
	case isDirect:
		action = trace.HeldOff
	}
	if s.plain.Port(pin.asserted) == netlist.None {
		return trace.AtNet(s.n, trunk, trace.LogicReset, action)
	}
	v := trace.AtCell(s.n, pin.cell, trace.PortReset, fmt.Sprintf("from the port %s: %s", s.n.NetName(trunk), action))
	v.Nets = []netlist.Net{trunk}
	return v
}
