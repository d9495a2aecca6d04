package stitch

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan/fold"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// mainClock returns the clock of the added cells. A design that has none gets a port for it.
func (s *stitcher) mainClock() edit.ID {
	if s.Clock == netlist.None {
		s.Clock = s.AddInput(s.Names.FreshIdentifier(map[bool]string{false: "test_clock", true: "selftest_clock"}[s.opt.SelfTest]))
	}
	return s.Clock
}

// clockFixer makes every scanned flip-flop act on the rising edge of a port.
type clockFixer struct {
	*stitcher
	phases    []phase             // By net.
	opened    map[netlist.Net]int // By gate that is forced on: its violation.
	latched   map[int]bool        // By latch of such a gate: the state that it is given.
	patched   map[edit.ID]int     // By added gate: its violation.
	inverting map[edit.ID]edit.ID // By clock: the gate that replaces it for the falling edge.
}

// phase says what the flip-flops that a net clocks through buffers and inverters need of it.
type phase uint8

const (
	rising phase = 1 << iota
	falling
	mixed = rising | falling // Or it has readers of another kind.
)

func (s *stitcher) fixClocks() {
	f := clockFixer{stitcher: s, opened: map[netlist.Net]int{}, latched: map[int]bool{}, patched: map[edit.ID]int{}, inverting: map[edit.ID]edit.ID{}}
	f.findPhases()
	s.domain = map[int]edit.ID{}
	s.giveImpliedClock()
	for k := range s.n.Cells() {
		if s.roles[k] == scanned {
			f.fix(k)
		}
	}
	for k, cell := range s.n.Cells() {
		if s.roles[k] == transparent && s.isData[s.state(k)] {
			s.MoveClock(k, s.force(s.state(k), s.Draft.Clock(k), s.Test, !cell.ClockLow))
		}
	}
	for _, port := range s.ports[min(len(s.ports), 1):] {
		s.note(trace.AtNet(s.n, port, trace.Clocks, trace.PulsedApart))
	}
}

func (f *clockFixer) findPhases() {
	f.phases = make([]phase, f.n.NumNets())
	for k, cell := range f.n.Cells() {
		switch {
		case cell.Clock == netlist.None:
		case f.roles[k] != scanned:
			f.phases[cell.Clock] = mixed
		case cell.ClockLow:
			f.phases[cell.Clock] |= falling
		default:
			f.phases[cell.Clock] |= rising
		}
	}
	for _, label := range f.n.Outputs() {
		f.phases[label.Net] = mixed
	}
	for net := netlist.Net(f.n.NumNets() - 1); net >= 0; net-- {
		own := f.phases[net]
		inverts, isBuffer := f.buffer(net)
		switch {
		case !isBuffer:
			own = mixed
		case inverts:
			own = own>>1 | own<<1&falling
		}
		for _, in := range f.n.Fanins(net) {
			f.phases[in] |= own
		}
	}
}

// buffer reports whether a net's gate is a buffer or an inverter.
func (s *stitcher) buffer(net netlist.Net) (inverts, ok bool) {
	kind := s.n.Kind(net)
	return kind == netlist.Not, kind == netlist.Buf || kind == netlist.Not
}

func (f *clockFixer) fix(k int) {
	cell := &f.n.Cells()[k]
	r, isRouted := f.routes[cell.Clock]
	switch {
	case cell.Clock == netlist.None && (!f.opt.SelfTest || f.ImpliedClock == f.mainClock()):
		r, isRouted = route{port: f.ImpliedClock}, true
	case isRouted:
		f.open(k)
	}
	f.domain[k] = r.port
	if !isRouted {
		f.domain[k] = f.mainClock()
	}
	if isRouted && r.inverted == cell.ClockLow {
		return
	}
	// The buffers that serve only such flip-flops stay behind the new gate, so that the tree keeps its shape.
	reader, net, low := netlist.None, cell.Clock, cell.ClockLow
	for net != netlist.None && f.phases[net] != mixed {
		inverts, isBuffer := f.buffer(net)
		if !isBuffer {
			break
		}
		reader, net, low = net, f.n.Fanins(net)[0], low != inverts
	}
	patch := f.patch(k, net, low, isRouted)
	if reader == netlist.None {
		f.MoveClock(k, patch)
	} else {
		f.MovePin(reader, 0, patch)
	}
}

// patch returns the gate that stands in for a net which clocks a cell, at its falling edge if low.
func (f *clockFixer) patch(k int, net netlist.Net, low, isRouted bool) (gate edit.ID) {
	beside, normal := net, net
	if net == netlist.None {
		beside, normal = f.state(k), f.ImpliedClock
	}
	v := trace.AtCell(f.n, k, trace.FallingEdge, "its clock is inverted in test mode")
	if isRouted {
		gate = f.gate(beside, "test", netlist.Xor, normal, f.Test)
	} else {
		gate = f.replace(beside, normal, low)
		v = f.replacedClock(k, net)
	}
	if _, seen := f.patched[gate]; !seen {
		f.patched[gate] = len(f.Violations)
		v.Nets = nil
		f.note(v)
	}
	f.addCell(f.patched[gate], k)
	return gate
}

// invertingMultiplexer is the complement of an [edit.Multiplexer].
var invertingMultiplexer = &netlist.Cover{Rows: []string{"00-", "1-0"}}

// replace returns a multiplexer that gives the main clock in test mode, or its complement. The inverter for that is on the
// other input: each gate makes the test clock later than its neighbours', and so brings a race nearer.
func (f *clockFixer) replace(beside, normal edit.ID, inverted bool) edit.ID {
	if !inverted {
		return f.inTest(beside, normal, f.mainClock())
	}
	if _, ok := f.inverting[normal]; !ok {
		f.inverting[normal] = f.AddCover(beside, f.name(beside, "test_n"), invertingMultiplexer, f.Test, f.notIf(normal, true), f.mainClock())
	}
	return f.inverting[normal]
}

func (f *clockFixer) replacedClock(k int, net netlist.Net) trace.Violation {
	action := fmt.Sprintf("a multiplexer puts the port %s in its place in test mode", f.Gates[f.mainClock()].Name)
	if f.n.Cells()[k].ClockLow {
		action += ", inverted for the falling edge"
	}
	if net == netlist.None || f.plain.Value(net).IsConst() {
		return trace.AtCell(f.n, k, trace.GeneratedClock, action)
	}
	trunk := f.plain.Value(net).Net()
	if f.plain.Port(f.plain.Value(net)) != netlist.None {
		return trace.AtNet(f.n, trunk, trace.Clocks, action)
	}
	return trace.AtNet(f.n, trunk, trace.GeneratedClock, action)
}

func (s *stitcher) addCell(violation, cell int) {
	v := &s.Violations[violation]
	v.Cells = append(v.Cells, trace.CellName(s.n, cell))
}

// open forces on the gates between a port and a flip-flop.
func (f *clockFixer) open(k int) {
	for net := f.n.Cells()[k].Clock; !f.isStraight(net, f.routes[net]); net = f.n.Fanins(net)[f.routes[net].through] {
		ties := f.routes[net].ties
		if len(ties) == 0 {
			continue
		}
		if _, done := f.opened[net]; !done {
			f.opened[net] = len(f.Violations)
			f.note(trace.AtNet(f.n, net, trace.ClockGate, "it is forced on in test mode"))
			for _, t := range ties {
				f.tie(net, t)
			}
		}
		f.addCell(f.opened[net], k)
	}
}

// tie gives a pin of a clock gate its level: before its latch if it has one, so that the clock cannot glitch.
func (f *clockFixer) tie(gate netlist.Net, t fold.Tie) {
	net := f.n.Fanins(gate)[t.Pin]
	k, state := f.gatingLatch(net), t.One != f.plain.Value(net).Inverted()
	given, isGiven := f.latched[k]
	switch {
	case k < 0 || isGiven && given != state:
		f.forcePin(gate, t.Pin, f.Test, t.One)
		return
	case isGiven:
		return
	}
	f.latched[k], f.roles[k] = state, gating
	f.watchInput(k, 0)
	line := f.n.Cells()[k].Inputs[0].Net
	v := &f.Violations[f.opened[gate]]
	v.Nets, v.Action = append(v.Nets, line, f.state(k)), "it is forced on in test mode, and an added scan cell captures its enable"
	pin, one := f.testPin(k, state)
	switch {
	case pin < 0:
		f.forceInput(k, 0, f.Test, state)
	case f.plain.Value(f.n.Fanins(line)[pin]) == fold.Const(!one):
		f.MovePin(line, pin, f.notIf(f.Test, !one))
	default:
		f.forcePin(line, pin, f.Test, one)
	}
}

var namedAsTestPin = regexp.MustCompile(`(?i)^(te|se|sce|test|scan)`)

// testPin returns the pin of a clock gate's cell that alone gives its latch a state, and its level. It is -1 if the latch reads a pin itself.
func (f *clockFixer) testPin(k int, state bool) (pin int, one bool) {
	line := f.n.Cells()[k].Inputs[0].Net
	if !f.isLine(k, 0) {
		return -1, false
	}
	site, _ := f.n.Site(line)
	var able []fold.Tie
	for pin := range f.n.Fanins(line) {
		for _, one := range []bool{true, false} {
			pins := make([]fold.Value, len(site.Pins))
			for i := range pins {
				pins[i] = fold.Of(netlist.Net(i))
			}
			pins[pin] = fold.Const(one)
			v, ok := fold.Gate(f.n.Kind(line), f.n.Cover(line), pins)
			if ok && v == fold.Const(state) {
				able = append(able, fold.Tie{Pin: pin, One: one})
			}
		}
	}
	if len(able) == 0 {
		return -1, false
	}
	rank := func(t fold.Tie) int {
		return 2*int(fold.Const(namedAsTestPin.MatchString(site.Pins[t.Pin]))) + int(fold.Const(f.plain.Value(f.n.Fanins(line)[t.Pin]).IsConst()))
	}
	best := slices.MaxFunc(able, func(a, b fold.Tie) int { return cmp.Compare(rank(a), rank(b)) })
	return best.Pin, best.One
}

// OneClock returns the port that runs a self-test with no chains, which it adds if there is none, and the port that
// it adds for flip-flops whose clock is implied, or None. wanted may be None.
func OneClock(d *edit.Draft, taken names.Set, wanted netlist.Net) (clock, implied edit.ID) {
	s := newStitcher(d, taken, Options{Clock: wanted, SelfTest: true})
	s.findPorts()
	s.chooseClock()
	s.giveImpliedClock()
	return s.mainClock(), s.ImpliedClock
}

func (s *stitcher) giveImpliedClock() {
	for k, cell := range s.n.Cells() {
		if hdl.NeedsClock(cell) {
			s.MoveClock(k, s.ImpliedClock)
		}
	}
}
