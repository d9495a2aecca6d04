package stitch

import (
	"cmp"
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// mostWatched is how many nets one added cell captures the XOR of.
const mostWatched = 4

// watch is a net that an added cell captures.
type watch struct {
	source netlist.Net // What the source has there.
	id     edit.ID
}

func (s *stitcher) addWrapper(serves edit.ID) edit.ID {
	state := s.AddStorage(s.name(serves, "scan_cell"), netlist.FlipFlop, s.mainClock(), false)
	s.wrappers = append(s.wrappers, state)
	return state
}

// standIn returns a multiplexer that takes a net, in test mode, from the cell that stands in for an input of the source.
func (s *stitcher) standIn(net, input netlist.Net, inverted bool) edit.ID {
	if _, ok := s.Sets[input]; !ok {
		s.Sets[input] = s.addWrapper(input)
	}
	return s.inTest(net, net, s.notIf(s.Sets[input], inverted))
}

// replaceSources returns what the logic is to read in place of the nets that no chain sets.
func (s *stitcher) replaceSources(resets portResets) map[edit.ID]edit.ID {
	to := map[edit.ID]edit.ID{}
	for _, net := range slices.Sorted(maps.Keys(s.tree)) {
		if r := s.routes[net]; s.hasDataReader(net) {
			to[net] = s.standIn(net, r.port, r.inverted)
			s.note(trace.AtNet(s.n, net, trace.ClockAsData, "in test mode, the logic that reads this clock reads an added scan cell"))
		}
	}
	for port := range netlist.Net(s.n.NumInputs()) {
		reset, isReset := resets[port]
		switch {
		case !s.opt.SelfTest || s.plain.Port(s.plain.Value(port)) == netlist.None || !s.isData[port]:
			continue
		case isReset:
			to[port] = s.inTest(port, port, s.notIf(s.pulse(reset.turn), reset.asserted.Inverted()))
		case !s.tree[port]:
			to[port] = s.standIn(port, port, false)
		}
		if mux, ok := to[port]; ok {
			s.Behind[port] = mux
		}
	}
	for k := range s.n.Cells() {
		if s.roles[k] == transparent || s.roles[k] == bypassed {
			s.replaceOutputs(k, to)
		}
	}
	for _, h := range s.opt.Hazards {
		s.blockFloat(h, to)
	}
	return to
}

// hasDataReader reports whether anything but a clock pin depends on a net of a clock tree directly.
func (s *stitcher) hasDataReader(net netlist.Net) bool {
	return s.isData[net] && (slices.ContainsFunc(s.n.Fanouts(net), func(gate netlist.Net) bool { return s.readsAsData(gate, net) }) ||
		slices.ContainsFunc(s.plain.Readers(net), func(k int32) bool {
			return slices.ContainsFunc(s.n.Cells()[k].Inputs, func(pin netlist.Pin) bool { return pin.Net == net }) && !s.forwardsTo(int(k), net)
		}))
}

func (s *stitcher) forwardsTo(cell int, net netlist.Net) bool {
	pin := slices.IndexFunc(s.n.Cells()[cell].Inputs, func(pin netlist.Pin) bool { return pin.Net == net })
	return s.forwards[s.first[cell]+pin]
}

// readsAsData reports whether a gate must read the stand-in for a net. One inside a latch's cell keeps what the latch has.
func (s *stitcher) readsAsData(gate, net netlist.Net) bool {
	if int(gate) >= s.n.NumNets() {
		return true
	}
	return s.isData[gate] && !s.tree[gate] && !slices.ContainsFunc(s.n.Fanins(gate), func(state netlist.Net) bool {
		k := s.plain.Owner(s.plain.Value(state))
		return k >= 0 && s.n.Cells()[k].Kind != netlist.BlackBox && s.roles[k] != scanned && state == s.state(k) && s.isInside(gate, state) &&
			(net == state || net == s.n.Cells()[k].Clock)
	})
}

// shownBy returns the nets on which a cell's outputs leave it for data.
func (s *stitcher) shownBy(cell int) (nets []netlist.Net) {
	c := &s.n.Cells()[cell]
	for _, pin := range c.Outputs {
		isShown := len(s.plain.Readers(pin.Net)) > 0 || s.isPort(pin.Net)
		for _, gate := range slices.Compact(slices.Clone(s.n.Fanouts(pin.Net))) {
			if c.Kind == netlist.BlackBox || !s.isInside(gate, pin.Net) {
				isShown = true
			} else if s.isData[gate] && !s.feedsLine(gate, cell) {
				nets = append(nets, gate)
			}
		}
		if isShown && s.isData[pin.Net] {
			nets = append(nets, pin.Net)
		}
	}
	return nets
}

// feedsLine reports whether a gate goes back into its cell by a line inside it, and not by way of a pin.
func (s *stitcher) feedsLine(gate netlist.Net, cell int) bool {
	for pin, in := range s.n.Cells()[cell].Inputs {
		if in.Net == gate && s.isLine(cell, pin) {
			return true
		}
	}
	return false
}

func (s *stitcher) isPort(net netlist.Net) bool {
	if s.shownAtPort == nil {
		s.shownAtPort = map[netlist.Net]bool{}
		for _, label := range s.n.Outputs()[:edit.PrimaryOutputs(s.n)] {
			s.shownAtPort[label.Net] = true
		}
	}
	return s.shownAtPort[net]
}

func (s *stitcher) replaceOutputs(cell int, to map[edit.ID]edit.ID) {
	for _, net := range s.shownBy(cell) {
		input := net
		if int(net) >= s.n.NumInputs() {
			input = s.state(cell)
		}
		to[net] = s.standIn(net, input, s.n.Kind(net) == netlist.Not)
	}
}

// substitute moves the readers of some nets, among the gates that the draft had at first.
func (s *stitcher) substitute(gates int, to map[edit.ID]edit.ID) {
	for gate := range edit.ID(gates) {
		for pin, net := range s.Gates[gate].Pins {
			other, ok := to[net]
			if ok && s.readsAsData(gate, net) {
				s.MovePin(gate, pin, other)
			}
		}
	}
	stays := slices.Clone(s.forwards)
	for output, label := range s.n.Outputs()[:edit.PrimaryOutputs(s.n)] {
		stays[output] = stays[output] || s.n.Bus(label.Net) != nil // A pin must still be able to float.
	}
	for k, cell := range s.n.Cells() {
		if cell.Type == netlist.LoopType {
			stays[s.first[k]] = true // It is the same wire as the cell's output.
		}
	}
	for output, label := range s.Outputs {
		other, ok := to[label.Net]
		if ok && (output >= len(stays) || !stays[output]) {
			s.MoveOutput(output, other)
		}
	}
}

func (s *stitcher) watchNet(source netlist.Net, id edit.ID) {
	s.watched = append(s.watched, watch{source, id})
}

// watchInput captures what a cell reads: at its pins, if that is a line inside it.
func (s *stitcher) watchInput(cell, pin int) {
	net := s.n.Cells()[cell].Inputs[pin].Net
	if !s.isLine(cell, pin) {
		s.watchNet(net, s.pin(cell, pin))
		return
	}
	for i, in := range s.n.Fanins(net) {
		if s.readsPin(net, i, s.state(cell)) {
			s.watchNet(in, s.Gates[net].Pins[i])
		}
	}
}

// watchRest captures what goes into the cells that are in no chain, and under SelfTest the outputs.
func (s *stitcher) watchRest() {
	for k, cell := range s.n.Cells() {
		switch {
		case cell.Type == netlist.LoopType:
			s.watchNet(s.state(k), s.sureValue(cell.Inputs[0].Net, s.state(k)))
			s.note(trace.AtNet(s.n, cell.Inputs[0].Net, trace.Loop, "the loop is open in test mode: an added scan cell drives its readers, and one captures it"))
		case s.roles[k] == transparent && s.isData[s.state(k)]:
			for _, net := range s.shownBy(k) {
				s.watchNet(net, net)
			}
			s.note(trace.AtCell(s.n, k, trace.Latch, "it is transparent in test mode; an added scan cell captures it, and one drives its readers"))
		case s.roles[k] == transparent || s.roles[k] == bypassed:
			for pin := range cell.Inputs {
				if !s.forwards[s.first[k]+pin] {
					s.watchInput(k, pin)
				}
			}
			kind := [...]trace.Kind{netlist.FlipFlop: trace.NotScanned, netlist.Latch: trace.Latch, netlist.BlackBox: trace.BlackBox}[cell.Kind]
			s.note(trace.AtCell(s.n, k, kind, "its outputs are blocked in test mode; added scan cells drive their readers, and capture its inputs"))
		}
	}
	for output := 0; s.opt.SelfTest && output < edit.PrimaryOutputs(s.n); output++ {
		if net := s.n.Outputs()[output].Net; !s.forwards[output] {
			s.watchNet(net, s.sureValue(net, s.Outputs[output].Net))
		}
	}
}

// captures returns what each added cell is to capture, or None, and adds as many cells as that takes.
// Their number depends on the source alone, so test points do not move the patterns.
func (s *stitcher) captures() []edit.ID {
	trunk := func(w watch) netlist.Net {
		if v := s.plain.Value(w.source); !v.IsConst() {
			return v.Net()
		}
		return w.source
	}
	slices.SortStableFunc(s.watched, func(a, b watch) int { return cmp.Or(cmp.Compare(trunk(a), trunk(b)), cmp.Compare(a.source, b.source)) })
	// Two copies of one net would cancel in an XOR, so there must be a cell for each.
	nets, copies, cells := 0, 0, 0
	for i, w := range s.watched {
		if i == 0 || trunk(w) != trunk(s.watched[i-1]) {
			copies = 0
		}
		if i == 0 || w.source != s.watched[i-1].source {
			nets, copies = nets+1, copies+1
		}
		cells = max(cells, copies, (nets+mostWatched-1)/mostWatched)
	}
	if s.opt.Fixed && !s.opt.SelfTest {
		cells = nets // Given vectors may find a fault only once, so nothing may cancel.
	}
	for len(s.wrappers) < cells {
		s.addWrapper(netlist.None)
	}
	captured, seen := slices.Repeat([]edit.ID{netlist.None}, len(s.wrappers)), map[edit.ID]bool{}
	for _, w := range s.watched {
		if seen[w.id] {
			continue
		}
		at := &captured[len(seen)%len(captured)]
		seen[w.id] = true
		if *at == netlist.None {
			*at = w.id
		} else {
			*at = s.gate(netlist.None, "scan_watch", netlist.Xor, *at, w.id)
		}
	}
	return captured
}
