package stitch

import (
	"maps"
	"regexp"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan/fold"
	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/netlist"
)

// clocks is what is known of a design's clock networks.
type clocks struct {
	ports    []netlist.Net         // The clocks of the test, the one with the most flip-flops first.
	routes   map[netlist.Net]route // For each net that can be made to copy one of them.
	tree     map[netlist.Net]bool  // The nets that carry one in test mode.
	forwards []bool                // By output: whether it only hands a clock to the outside or to a black box.
	isData   []bool                // By net: whether it reaches any other output.
	domain   map[int]edit.ID       // By scanned cell: its clock in test mode.
}

// route says how a net copies a clock port.
type route struct {
	port     netlist.Net
	inverted bool
	through  int        // The pin of its gate that the clock comes by.
	ties     []fold.Tie // What the other pins need.
	bare     bool       // Whether some gate on the way has an enable that no latch holds.
}

var namedAsClock = regexp.MustCompile(`(?i)clk|clock|^c?ck$`)

func (s *stitcher) findClocks() {
	s.findPorts()
	s.findRoutes()
	s.findData()
	for _, net := range slices.Sorted(maps.Keys(s.routes)) {
		if int(net) >= s.n.NumInputs() && !s.canOpen(net) {
			delete(s.routes, net)
		}
	}
	s.tree = map[netlist.Net]bool{}
	for _, port := range s.ports {
		s.tree[port] = true
	}
	for k, cell := range s.n.Cells() {
		if s.roles[k] == scanned {
			s.markTree(cell.Clock)
		}
	}
	for output, forwards := range s.forwards {
		if forwards {
			s.markTree(s.n.Outputs()[output].Net)
		}
	}
	s.chooseClock()
}

func (s *stitcher) chooseClock() {
	if slices.ContainsFunc(s.n.Cells(), hdl.NeedsClock) {
		s.ImpliedClock = s.AddInput(s.Names.Fresh("clock"))
	}
	switch {
	case len(s.ports) > 0:
		s.Clock = s.ports[0]
	case s.ImpliedClock != netlist.None:
		s.Clock = s.ImpliedClock
	}
}

// findPorts takes as clocks the inputs that reach a flip-flop, or the latch of a clock gate, through buffers alone.
// Of those that reach one through logic it takes the ones that are named as clocks, or failing all else the first.
func (s *stitcher) findPorts() {
	var pins []netlist.Net
	for k, cell := range s.n.Cells() {
		if s.roles[k] == scanned && cell.Clock != netlist.None {
			pins = append(pins, cell.Clock)
		}
	}
	makesClock, loads := s.n.Cone(pins...), map[netlist.Net]int{}
	for k, cell := range s.n.Cells() {
		if cell.Clock != netlist.None && (s.roles[k] == scanned || cell.Kind == netlist.Latch && makesClock[s.state(k)]) {
			loads[s.plain.Port(s.plain.Value(cell.Clock))]++
		}
	}
	delete(loads, netlist.None)
	sources := edit.Sources(s.n, pins)
	for _, port := range sources {
		if namedAsClock.MatchString(s.n.NetName(port)) {
			loads[port] += 0
		}
	}
	if len(loads) == 0 && len(sources) > 0 {
		loads[sources[0]] = 0
	}
	if s.opt.Clock != netlist.None {
		loads[s.opt.Clock] = len(s.n.Cells()) + 1
	}
	maps.DeleteFunc(loads, func(port netlist.Net, _ int) bool { _, held := s.opt.Held[port]; return held })
	s.ports = slices.Sorted(maps.Keys(loads))
	slices.SortStableFunc(s.ports, func(a, b netlist.Net) int { return loads[b] - loads[a] })
	if s.opt.SelfTest {
		s.ports = s.ports[:min(len(s.ports), 1)]
	}
}

func (s *stitcher) findRoutes() {
	s.routes = map[netlist.Net]route{}
	for _, port := range s.ports {
		s.routes[port] = route{port: port}
	}
	isRouted := func(net netlist.Net) bool { _, ok := s.routes[net]; return ok }
	for net := netlist.Net(s.n.NumInputs()); len(s.ports) > 0 && int(net) < s.n.NumNets(); net++ {
		pins := s.n.Fanins(net)
		through := slices.IndexFunc(pins, isRouted)
		if through < 0 || slices.ContainsFunc(pins[through+1:], isRouted) || s.n.Bus(net) != nil {
			continue
		}
		ties, inverts, ok := fold.Open(s.n.Kind(net), s.n.Cover(net), s.plain.Pins(net), through, func(int) bool { return true })
		if !ok {
			continue
		}
		r := s.routes[pins[through]]
		r.inverted, r.through, r.ties = r.inverted != inverts, through, ties
		r.bare = r.bare || slices.ContainsFunc(ties, func(t fold.Tie) bool { return s.latchAt(pins[t.Pin]) < 0 })
		s.routes[net] = r
	}
}

// latchAt returns the latch that a net copies, if its clock can be made to copy a port, or -1.
func (s *stitcher) latchAt(net netlist.Net) int {
	k := s.plain.Owner(s.plain.Value(net))
	if k < 0 || s.n.Cells()[k].Kind != netlist.Latch {
		return -1
	}
	if _, ok := s.routes[s.n.Cells()[k].Clock]; !ok {
		return -1
	}
	return k
}

func (s *stitcher) findData() {
	s.forwards = make([]bool, len(s.n.Outputs()))
	mark := func(first, count int) {
		for output := first; output < first+count; output++ {
			r, ok := s.routes[s.n.Outputs()[output].Net]
			s.forwards[output] = ok && !r.bare
		}
	}
	mark(0, edit.PrimaryOutputs(s.n))
	for k, cell := range s.n.Cells() {
		if cell.Kind == netlist.BlackBox && cell.Type != netlist.LoopType {
			mark(s.first[k], len(cell.Inputs))
		}
	}
	s.isData = s.coneOf(func(output int) bool { return !s.forwards[output] })
	for net, isData := range s.isData {
		if !isData {
			s.Unsettled = append(s.Unsettled, netlist.Net(net))
		}
	}
}

// coneOf marks the nets that reach some outputs of the source.
func (s *stitcher) coneOf(keep func(output int) bool) []bool {
	var roots []netlist.Net
	for output, label := range s.n.Outputs() {
		if keep(output) {
			roots = append(roots, label.Net)
		}
	}
	return s.n.Cone(roots...)
}

// canOpen reports whether a gate on a route can be forced to pass its clock, at no loss to any data.
func (s *stitcher) canOpen(gate netlist.Net) bool {
	r, pins := s.routes[gate], s.n.Fanins(gate)
	if _, ok := s.routes[pins[r.through]]; !ok || len(r.ties) > 0 && s.isData[gate] {
		return false
	}
	return !slices.ContainsFunc(r.ties, func(t fold.Tie) bool {
		k := s.plain.Owner(s.plain.Value(pins[t.Pin]))
		return k >= 0 && s.n.Cells()[k].Kind != netlist.BlackBox && s.isInside(gate, s.state(k)) && s.gatingLatch(pins[t.Pin]) < 0
	})
}

// gatingLatch returns the latch that a net copies, if that serves only clocks and is open between their pulses, or -1.
func (s *stitcher) gatingLatch(net netlist.Net) int {
	k := s.latchAt(net)
	if k < 0 || s.roles[k] == untouched || s.isData[s.state(k)] {
		return -1
	}
	cell := &s.n.Cells()[k]
	r := s.routes[cell.Clock]
	if len(cell.Rules) != 1 || loadRule(cell) != 0 || cell.Rules[0].When != netlist.Always || r.inverted == cell.ClockLow || !s.isStraight(cell.Clock, r) {
		return -1
	}
	return k
}

// isStraight reports whether a net copies its port with nothing forced.
func (s *stitcher) isStraight(net netlist.Net, r route) bool {
	return s.plain.Value(net).Net() == r.port
}

func (s *stitcher) markTree(net netlist.Net) {
	for r, ok := s.routes[net]; ok && !s.tree[net]; r, ok = s.routes[net] {
		s.tree[net] = true
		for _, t := range r.ties {
			if k := s.gatingLatch(s.n.Fanins(net)[t.Pin]); k >= 0 {
				s.markTree(s.n.Cells()[k].Clock)
			}
		}
		net = s.n.Fanins(net)[r.through]
	}
}
