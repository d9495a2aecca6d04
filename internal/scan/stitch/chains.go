package stitch

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan/fold"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// link is a flip-flop that is to be in a chain.
type link struct {
	cell     int // Of the source, or -1.
	state    edit.ID
	captures edit.ID // For an added one; may be None.
	clock    edit.ID
}

// makeChains links all scanned flip-flops, and the added ones. Spare cells capture some nets.
func (s *stitcher) makeChains(trees []edit.ID) error {
	domains := s.listLinks(trees)
	sizes := make([]int, len(domains))
	for i, links := range domains {
		sizes[i] = len(links)
	}
	count, err := s.opt.Chains(sizes)
	if err != nil {
		return err
	}
	chains := deal(domains, count)
	prefix := map[bool]string{false: "scan", true: "selftest"}[s.opt.SelfTest]
	if s.opt.SelfTest {
		for range chains {
			s.Ins = append(s.Ins, s.AddInput(s.Names.Fresh(prefix+"_in")))
		}
	} else {
		s.Ins = s.AddInputBus(s.Names.FreshIdentifier(prefix+"_in"), len(chains))
	}
	outs := make([]edit.ID, len(chains))
	for i, chain := range chains {
		outs[i] = s.Ins[i]
		for at, l := range chain {
			if at > 0 && chain[at-1].clock != l.clock {
				outs[i] = s.lockUp(outs[i], chain[at-1], l)
			}
			outs[i] = s.connect(l, outs[i])
		}
		if !s.opt.SelfTest { // A port would take over the name of the last net.
			outs[i] = s.gate(netlist.None, "scan_end", netlist.Buf, outs[i])
		}
	}
	s.AddOutputBus(s.Names.FreshIdentifier(prefix+"_out"), outs)
	return nil
}

// listLinks returns the cells on each clock. Those whose clock comes latest are first, so that data moves against the skew.
func (s *stitcher) listLinks(trees []edit.ID) (domains [][]link) {
	var links []link
	for _, isLate := range []bool{true, false} {
		for k, cell := range s.n.Cells() {
			if s.roles[k] != scanned {
				continue
			}
			r, isRouted := s.routes[cell.Clock]
			if isLate == (!isRouted || r.inverted != cell.ClockLow || !s.isStraight(cell.Clock, r)) {
				s.openRules(k)
				links = append(links, link{cell: k, state: s.state(k), clock: s.domain[k]})
			}
		}
	}
	captured := s.captures()
	for i := range s.opt.Spare {
		s.Spare, captured = append(s.Spare, s.addWrapper(netlist.None)), append(captured, netlist.None)
		if i < len(trees) {
			captured[len(captured)-1] = trees[i]
		}
	}
	for i, state := range s.wrappers {
		links = append(links, link{cell: -1, state: state, captures: captured[i], clock: s.Clock})
	}
	for _, l := range links {
		at := slices.IndexFunc(domains, func(domain []link) bool { return domain[0].clock == l.clock })
		if at < 0 {
			at, domains = len(domains), append(domains, nil)
		}
		domains[at] = append(domains[at], l)
	}
	slices.SortStableFunc(domains, func(a, b []link) int { return len(b) - len(a) })
	return domains
}

// deal splits the cells into so many chains, the longest as short as can be. Clocks share a chain only if there are too few.
func deal(domains [][]link, count int) (chains [][]link) {
	if count < len(domains) {
		domains = [][]link{slices.Concat(domains...)}
	}
	shares := slices.Repeat([]int{1}, len(domains))
	for range count - len(domains) {
		longest := 0
		for i := range domains {
			if len(domains[i])*shares[longest] > len(domains[longest])*shares[i] {
				longest = i
			}
		}
		shares[longest]++
	}
	for i, links := range domains {
		for left := shares[i]; left > 0; left-- {
			size := (len(links) + left - 1) / left
			chains, links = append(chains, links[:size]), links[size:]
		}
	}
	return chains
}

// lockUp holds a cell's old value for half a cycle, so that the next may have a later clock.
func (s *stitcher) lockUp(from edit.ID, before, after link) edit.ID {
	latch := s.AddStorage(s.name(before.state, "lock_up"), netlist.Latch, before.clock, true)
	s.Store(latch, from)
	const action = "a lock-up latch stands before it, where its chain changes clocks"
	if after.cell >= 0 {
		v := trace.AtCell(s.n, after.cell, trace.Clocks, action)
		v.Nets = nil
		s.note(v)
	}
	return latch
}

// openRules keeps the enables and synchronous resets of a flip-flop from stopping a shift or, with fixed vectors, a capture.
func (s *stitcher) openRules(k int) {
	cell := &s.n.Cells()[k]
	load, control := loadRule(cell), s.Enable
	if s.opt.Fixed {
		control = s.Test
	}
	for i, r := range cell.Rules {
		if r.Async {
			continue
		}
		if s.opt.Fixed && r.When != netlist.Always {
			s.watchInput(k, r.When)
		}
		if s.opt.Fixed && r.Do == netlist.Load && i != load {
			s.watchInput(k, r.From)
		}
		if r.When != netlist.Always && i <= load {
			s.forceInput(k, r.When, control, (i == load) != r.Low)
		}
	}
}

// connect makes a cell take a net while shifting, and returns the net that it passes on.
func (s *stitcher) connect(l link, in edit.ID) edit.ID {
	if l.cell < 0 {
		if l.captures != netlist.None {
			in = s.AddScanMultiplexer(l.state, s.name(l.state, "scan"), s.Enable, l.captures, in, false)
		}
		s.Store(l.state, in)
		return l.state
	}
	cell := &s.n.Cells()[l.cell]
	pin := cell.Rules[loadRule(cell)].From
	output, data := s.first[l.cell]+pin, s.pin(l.cell, pin)
	hasVersion, inverted := s.opt.Library.ScanVersion(l.cell)
	switch {
	case hasVersion:
		s.MoveOutput(output, s.AddScanMultiplexer(l.state, s.name(l.state, "scan"), s.Enable, data, in, inverted))
	case !s.isLine(l.cell, pin) || !s.shiftThrough(cell.Inputs[pin].Net, l.state, in):
		s.MoveOutput(output, s.gate(l.state, "scan", netlist.Sum, s.Enable, data, in))
	}
	return s.scanOutput(l.state)
}

// shiftThrough puts the multiplexer before a pin of a cell whose next state is a gate of its own, if its other pins can let that through.
func (s *stitcher) shiftThrough(gate, state netlist.Net, in edit.ID) bool {
	pins := make([]fold.Value, len(s.n.Fanins(gate)))
	for pin := range pins {
		pins[pin] = fold.Of(netlist.Net(pin))
	}
	isPin := func(pin int) bool { return s.readsPin(gate, pin, state) }
	for pin := range pins {
		ties, _, ok := fold.Open(s.n.Kind(gate), s.n.Cover(gate), pins, pin, isPin)
		if !ok || !isPin(pin) {
			continue
		}
		s.MovePin(gate, pin, s.gate(state, "scan", netlist.Sum, s.Enable, s.Gates[gate].Pins[pin], in))
		for _, t := range ties {
			s.forcePin(gate, t.Pin, s.Enable, t.One)
		}
		return true
	}
	return false
}

// scanOutput returns the net on which a state leaves its cell: itself, unless only an inverted output is in use.
func (s *stitcher) scanOutput(state netlist.Net) edit.ID {
	inverted := netlist.None
	for _, gate := range s.n.Fanouts(state) {
		switch {
		case !s.isInside(gate, state):
			return state
		case s.n.Kind(gate) == netlist.Not && len(s.n.Fanouts(gate)) > 0:
			inverted = gate
		}
	}
	if inverted == netlist.None || s.isPort(state) {
		return state
	}
	return inverted
}
