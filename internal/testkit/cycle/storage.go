package cycle

import "github.com/faultline-eda/faultline/netlist"

// storage is a flip-flop, a latch, or the wire that closes a loop.
type storage struct {
	*netlist.Cell
	wasActive uint64 // The lanes in which a flip-flop last saw its clock at the active level.
	next      uint64
}

func (c *storage) state() netlist.Net { return c.Outputs[0].Net }

func (s *Simulator) settleFlipFlops() {
	s.iterate(s.flipFlops, s.settleLatches, func(c *storage) uint64 {
		active := s.active(c)
		edge := active &^ c.wasActive
		c.wasActive = active
		return s.obey(c, edge)
	})
}

func (s *Simulator) settleLatches() {
	s.iterate(s.latches, s.settleLoops, func(c *storage) uint64 { return s.obey(c, s.active(c)) })
}

func (s *Simulator) settleLoops() {
	s.iterate(s.loops, s.settleGates, func(c *storage) uint64 { return s.nets[c.Inputs[0].Net].value })
}

// iterate moves all the cells at once, and settles what lies between them, until none changes.
// Lanes that oscillate are stopped at random.
func (s *Simulator) iterate(cells []storage, settleBetween func(), next func(*storage) uint64) {
	settleBetween()
	for rounds := 2*len(cells) + 4; rounds >= 0; rounds-- {
		var changed uint64
		for i := range cells {
			c := &cells[i]
			c.next = next(c)
			moving := c.next ^ s.nets[c.state()].source
			if rounds == 0 {
				c.next ^= moving & s.random.Uint64()
			}
			changed |= moving
		}
		if changed == 0 {
			return
		}
		for i := range cells {
			s.drive(cells[i].state(), cells[i].next)
		}
		settleBetween()
	}
}

func (s *Simulator) active(c *storage) uint64 {
	if c.Clock == netlist.None {
		return 0
	}
	return s.nets[c.Clock].value ^ spread(c.ClockLow)
}

// obey returns a cell's next state, given the lanes in which it is clocked.
func (s *Simulator) obey(c *storage, clocked uint64) uint64 {
	state, undecided := s.nets[c.state()].source, AllLanes
	for _, rule := range c.Rules {
		applies := undecided
		if !rule.Async {
			applies &= clocked
		}
		if rule.When != netlist.Always {
			applies &= s.nets[c.Inputs[rule.When].Net].value ^ spread(rule.Low)
		}
		switch rule.Do {
		case netlist.Load:
			state = state&^applies | s.nets[c.Inputs[rule.From].Net].value&applies
		case netlist.Clear:
			state &^= applies
		case netlist.Set:
			state |= applies
		}
		undecided &^= applies
	}
	return state
}

func spread(one bool) uint64 {
	if one {
		return AllLanes
	}
	return 0
}
