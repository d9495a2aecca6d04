package statetable

import (
	"errors"
	"fmt"
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

var errNotPlain = errors.New("is no plain flip-flop or latch")

// Derive returns what behaves as the table does in every step that can happen. The error reads as the end of "its table ...".
func (t *Table) Derive() (*Element, error) {
	entered := t.entered()
	e, err := t.derive(entered)
	if err == nil {
		return e, nil
	}
	if reached := t.reached(); slices.Contains(reached, either) {
		return t.derive(reached)
	}
	return nil, err
}

// deriver works on the points at which no set or reset that has been found so far is asserted.
type deriver struct {
	*Table
	possible   []states // At each point.
	mask, idle uint     // The sets and resets, and the levels at which they rest.
	Element
}

func (t *Table) derive(possible []states) (*Element, error) {
	d := &deriver{Table: t, possible: possible}
	clock, err := d.findClock()
	if err != nil {
		return nil, err
	}
	if !slices.Contains(possible, either) {
		d.gate = true
		d.data = Reduce(len(t.inputs), func(point uint) bool { return possible[point].level() == High })
		return &d.Element, nil
	}
	for found := true; found; {
		found = d.findForce()
	}
	if clock == nil {
		return &d.Element, d.asLatch()
	}
	return &d.Element, d.asFlipFlop(*clock)
}

// findClock returns the one edge that changes a state which the levels of the inputs leave free, or nil if none does.
func (d *deriver) findClock() (*literal, error) {
	var clock *literal
	for s := range Steps(len(d.inputs)) {
		edge := literal{s.Changed, s.Input(s.Changed)}
		switch next := d.Next(s); {
		case !d.possible[s.before()].has(s.State):
		case next == Unknown:
			return nil, fmt.Errorf("gives x when %s changes to make %s", d.inputs[s.Changed], Spell(d.inputs, s.Point))
		case next == s.State || d.possible[s.Point] != either:
		case clock == nil:
			clock = &edge
		case *clock != edge:
			return nil, fmt.Errorf("%w: it acts on more than one edge", errNotPlain)
		}
	}
	return clock, nil
}

// resting moves a point to where the sets and resets rest.
func (d *deriver) resting(point uint) uint { return point&^d.mask | d.idle }

// findForce adds the set or reset that outranks all that are left, and reports whether there is one.
func (d *deriver) findForce() bool {
	for input := range d.inputs {
		for level := Low; level <= High && d.mask>>input&1 == 0; level++ {
			when := literal{input, level}
			var seen states
			for point := range uint(len(d.possible)) {
				seen |= d.possible[d.resting(when.asserted(point))]
			}
			if seen != either {
				d.forces = append(d.forces, force{when, seen.level()})
				d.mask |= 1 << input
				d.idle |= uint(High-level) << input
				return true
			}
		}
	}
	return false
}

func (d *deriver) asFlipFlop(clock literal) error {
	for point := range uint(len(d.possible)) {
		if d.possible[d.resting(point)] != either || d.mask>>clock.input&1 == 1 {
			return fmt.Errorf("%w: something other than a set or a reset acts without the clock", errNotPlain)
		}
	}
	count := len(d.inputs)
	d.kind = netlist.FlipFlop
	d.clock = new(Reduce(count, clock.holds))
	d.data = Reduce(count+1, func(point uint) bool {
		inputs := d.resting(clock.asserted(point &^ (1 << count)))
		return d.Next(Step{inputs, clock.input, Level(point >> count)}) == High
	})
	return nil
}

// asLatch wants some inputs to say when the latch is open, and others what it then stores.
func (d *deriver) asLatch() error {
	d.kind = netlist.Latch
	isOpen := func(point uint) bool { return d.possible[d.resting(point)] != either }
	enable := Reduce(len(d.inputs), isOpen)
	if len(enable.Inputs) == 0 {
		if len(d.forces) == 0 {
			return errors.New("never changes its state")
		}
		return nil
	}
	var enables, opening uint
	for _, input := range enable.Inputs {
		enables |= 1 << input
	}
	for !isOpen(opening) {
		opening++
	}
	stored := func(point uint) states { return d.possible[d.resting(point&^enables|opening&enables)] }
	for point := range uint(len(d.possible)) {
		if isOpen(point) && d.possible[d.resting(point)] != stored(point) {
			return fmt.Errorf("%w: one input is both an enable and data", errNotPlain)
		}
	}
	d.clock = &enable
	d.data = Reduce(len(d.inputs), func(point uint) bool { return stored(point).level() == High })
	return nil
}
