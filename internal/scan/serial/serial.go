// Package serial simulates a whole chip cycle by cycle, with unknown values, under 64 faults at once.
// It is for the few faults that upset shifting in a way that no shorter argument follows.
package serial

import (
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/internal/scan/fold"
	"github.com/faultline-eda/faultline/netlist"
)

// Lanes is how many faults a run can have.
const Lanes = 64

// mostRounds bounds how often states may set each other off after one change of the inputs. Those that go on become unknown.
const mostRounds = 32

// Sim is a chip with a fault in each lane. It serves one goroutine.
type Sim struct {
	n       *netlist.Netlist
	readers [][]int32
	values  []Word // By net.
	given   []Word // By input: its value before any fault.
	clocks  []Word // By cell: its clock when it last looked.
	faults  []fault.Fault
	faulty  []bool // By net.
	drivers []bool // By net: whether it drives a bus.

	gates   sets.Queue[netlist.Net]
	cells   sets.Queue[int32]
	pins    []Word
	updates []update
	work    int64
}

type update struct {
	state netlist.Net
	value Word
}

// New returns a simulator. Call [Sim.PowerUp] before anything else.
func New(n *netlist.Netlist) *Sim {
	s := &Sim{
		n: n, readers: fold.CellReaders(n), values: make([]Word, n.NumNets()), given: make([]Word, n.NumInputs()), clocks: make([]Word, len(n.Cells())),
		faulty: make([]bool, n.NumNets()), gates: sets.NewQueue[netlist.Net](n.NumNets()), cells: sets.NewQueue[int32](len(n.Cells())),
		drivers: make([]bool, n.NumNets()),
	}
	for _, bus := range n.Buses() {
		for _, driver := range n.Fanins(bus) {
			s.drivers[driver] = true
		}
	}
	return s
}

// PowerUp makes everything unknown, and puts at most [Lanes] stuck-at faults in the first lanes.
func (s *Sim) PowerUp(faults []fault.Fault) {
	clear(s.values)
	clear(s.given)
	clear(s.clocks)
	clear(s.faulty)
	s.faults = faults
	for _, f := range faults {
		s.faulty[f.Net] = true
	}
	for net := range netlist.Net(s.n.NumNets()) {
		s.gates.Push(net)
	}
}

// Set drives an input, from the next [Sim.Settle] on.
func (s *Sim) Set(input netlist.Net, one bool) { s.give(input, level(one)) }

// Pulse raises some clocks, and lowers them again.
func (s *Sim) Pulse(clocks []netlist.Net) {
	for _, one := range []bool{true, false} {
		for _, clock := range clocks {
			s.Set(clock, one)
		}
		s.Settle()
	}
}

// Output returns the value of an output.
func (s *Sim) Output(output int) Word { return s.values[s.n.Outputs()[output].Net] }

// Work returns how many gates and cells have been evaluated.
func (s *Sim) Work() int64 { return s.work }

func (s *Sim) give(input netlist.Net, value Word) {
	if s.given[input] != value {
		s.given[input] = value
		s.gates.Push(input)
	}
}

// Settle lets gates settle, then lets all cells act at once, and so on until nothing changes.
func (s *Sim) Settle() {
	for round := 0; ; round++ {
		s.settleGates()
		s.updates = s.updates[:0]
		for k := s.cells.Pop(); k >= 0; k = s.cells.Pop() {
			s.step(int(k))
		}
		if len(s.updates) == 0 {
			return
		}
		for _, u := range s.updates {
			if round >= mostRounds {
				u.value = u.value.either(s.given[u.state])
			}
			s.give(u.state, u.value)
		}
	}
}

func (s *Sim) settleGates() {
	for net := s.gates.Pop(); net != netlist.None; net = s.gates.Pop() {
		s.work++
		value := s.stick(s.evaluate(net), net, fault.NoPin)
		// A driver that lets go need not change its value, and its bus must hear of that.
		if value == s.values[net] && !s.drivers[net] {
			continue
		}
		s.values[net] = value
		for _, gate := range s.n.Fanouts(net) {
			s.gates.Push(gate)
		}
		for _, k := range s.readers[net] {
			s.cells.Push(k)
		}
	}
}

// stick applies the faults of a line.
func (s *Sim) stick(value Word, net netlist.Net, pin int) Word {
	for lane := 0; s.faulty[net] && lane < len(s.faults); lane++ {
		if f := s.faults[lane]; f.Net == net && int(f.Pin) == pin {
			value = choose(Word{Zero: ^(1 << lane), One: 1 << lane}, value, level(f.Kind == fault.Stuck1))
		}
	}
	return value
}

func (s *Sim) pinsOf(gate netlist.Net, pins []Word) []Word {
	for pin, in := range s.n.Fanins(gate) {
		pins = append(pins, s.stick(s.values[in], gate, pin))
	}
	return pins
}

func (s *Sim) evaluate(net netlist.Net) Word {
	if int(net) < len(s.given) {
		return s.given[net]
	}
	s.pins = s.pinsOf(net, s.pins[:0])
	value := gate(s.n.Kind(net), s.n.Cover(net), s.pins)
	if bus := s.n.Bus(net); bus != nil {
		return value.where(s.isDriven(net, bus))
	}
	return value
}

// isDriven returns the lanes in which a bus surely neither floats nor is fought over.
func (s *Sim) isDriven(net netlist.Net, bus *netlist.Bus) uint64 {
	var some, mayRest, mayMove uint64
	for i, driver := range s.n.Fanins(net) {
		on, moved := sum(bus.Enables[i], s.pinsOf(driver, nil)), s.pins[i].notIf(s.n.Kind(net) == netlist.And)
		some, mayRest, mayMove = some|on.One, mayRest|^on.Zero&^moved.One, mayMove|^moved.Zero
	}
	if bus.Pulled {
		some = all
	}
	return some &^ (mayRest & mayMove)
}

// step notes the next state of a cell, if that is new.
func (s *Sim) step(k int) {
	s.work++
	cell := &s.n.Cells()[k]
	if cell.Kind == netlist.BlackBox && cell.Type != netlist.LoopType {
		return
	}
	state := cell.Outputs[0].Net
	next, clock := s.given[state], level(false)
	if cell.Clock != netlist.None {
		clock = s.values[cell.Clock].notIf(cell.ClockLow)
	}
	acts := clock
	if cell.Kind == netlist.FlipFlop {
		was := s.clocks[k]
		acts, s.clocks[k] = Word{Zero: was.One | clock.Zero, One: was.Zero & clock.One}, clock
	}
	if acts.Zero != all {
		next = choose(acts, next, s.underRules(cell, false, next))
	}
	next = s.underRules(cell, true, next)
	if cell.Kind == netlist.BlackBox {
		next = s.values[cell.Inputs[0].Net]
	}
	if next != s.given[state] {
		s.updates = append(s.updates, update{state, next})
	}
}

func (s *Sim) underRules(cell *netlist.Cell, async bool, otherwise Word) Word {
	state := otherwise
	for _, r := range slices.Backward(cell.Rules) {
		if r.Async != async {
			continue
		}
		given, asserted := level(r.Do == netlist.Set), level(true)
		switch r.Do {
		case netlist.Load:
			given = s.values[cell.Inputs[r.From].Net]
		case netlist.Keep:
			given = s.given[cell.Outputs[0].Net]
		}
		if r.When != netlist.Always {
			asserted = s.values[cell.Inputs[r.When].Net].notIf(r.Low)
		}
		state = choose(asserted, state, given)
	}
	return state
}
