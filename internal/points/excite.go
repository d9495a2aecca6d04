package points

import (
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// excite goes through the gates from the inputs on, and gives control points to the pins of each that has a fault that no
// vector excites. A point changes nothing before it, so one pass is enough but for cells of several gates. After
// it, observation points alone can do the rest.
func (s *search) excite() {
	for range 4 {
		changes := len(s.pointLog)
		s.timing.measure()
		for net := range netlist.Net(s.nets) {
			s.catchUp(net)
			if s.functions[net] != nil && s.lacks(net) > 0 {
				s.mend(net)
			}
			if c := s.points[net].control(); c != 0 && s.lacksAt(line(net), c, s.value(net)) > 0 {
				s.remove(move{line(net), c})
			}
		}
		done := len(s.pointLog) == changes
		s.settle()
		s.commit()
		if done {
			return
		}
	}
}

// catchUp evaluates a gate ahead of its turn, if it is waiting for one.
func (t *trial) catchUp(gate netlist.Net) {
	isWaiting := t.forward.take(gate)
	if isWaiting {
		t.evaluate(gate)
	}
}

// lacks counts the faults of a gate, and of the control points on its pins, that have a price and are not excited.
func (t *trial) lacks(gate netlist.Net) int {
	t.load(gate)
	t.run(t.spare[1], t.functions[gate].value, t.ones)
	count := t.priced(line(gate), missing(t.Values(t.ones, t.spare[1])))
	for pin := t.firstPin[gate]; pin < t.firstPin[gate+1]; pin++ {
		count += t.priced(pin, t.unexcited(gate, t.pin(pin))/unexcited)
		if c := t.points[pin].control(); c != 0 {
			count += t.lacksAt(pin, c, t.arriving(pin))
		}
	}
	return count
}

// lacksAt counts the faults on the two pins of a control point that are not excited, though they could be.
func (t *trial) lacksAt(l line, c control, value row) int {
	t.copy(t.spare[1], t.ones)
	t.narrow(t.spare[1], c)
	hidden := missing(t.Values(t.spare[1], value)) &^ missing(t.Values(t.ones, value))
	return t.priced(l, hidden) + int(t.idle(c, value, t.ones, t.spare[1])/idleControl)
}

func (t *trial) priced(l line, faults status) (count int) {
	for value := range 2 {
		if faults>>value&missed != 0 && t.price[l.stuckAt(value)] > 0 {
			count++
		}
	}
	return count
}

// mend looks for the controls on a gate's pins that leave the fewest of its faults unexcited, and then for the cheapest.
func (s *search) mend(gate netlist.Net) {
	first, pins := s.firstPin[gate], s.points[s.firstPin[gate]:s.firstPin[gate+1]]
	var free []int
	for i := range pins {
		if s.barred[first+line(i)] == 0 {
			free = append(free, i)
		}
	}
	if len(free) == 0 {
		return
	}
	before, best := slices.Clone(pins), slices.Clone(pins)
	lacking, price := s.lacks(gate), 0
	consider := func() {
		cost, lacks := s.priceOfPins(first, pins, before), s.lacks(gate)
		if lacks < lacking || lacks == lacking && cost < price {
			lacking, price = lacks, cost
			copy(best, pins)
		}
		copy(pins, best)
	}
	changeEach := func() {
		for _, i := range free {
			for c := range points(1 + controlKinds) {
				pins[i] = c
				consider()
			}
		}
	}
	changeEach()
	for try := 0; lacking > 0 && try < 256; try++ {
		for k, input := range s.random.Perm(max(Controls, len(free)))[:len(free)] {
			pins[free[k]] = [...]points{0, points(forcing(input % Controls)), points(flipping(input % Controls))}[min(s.random.IntN(3+bits.Len(uint(try))/2), 2)]
		}
		consider()
	}
	changeEach()
	copy(pins, before)
	for i, p := range best {
		if p != before[i] {
			s.set(first+line(i), p)
		}
	}
	s.catchUp(gate)
}

// priceOfPins counts the control points that a gate gains, and far more for one that makes a path too long.
func (s *search) priceOfPins(first line, pins, before []points) (price int) {
	for i, p := range pins {
		if p == before[i] || p != 0 && before[i] != 0 {
			continue
		}
		switch path := s.timing.longest(first+line(i)) + 1; {
		case p == 0:
			price -= 2
		case path > s.mostDepth:
			price += 16
		case path > s.depth:
			price += 3
		default:
			price += 2
		}
	}
	return price
}
