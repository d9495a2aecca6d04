package design

import (
	"cmp"
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// The signals of a multiplexer. A cell of four pins, such as an AOI22, takes the select twice.
const (
	selectSignal = iota
	lowSignal
	highSignal
	selectAgain
)

// multiplexer is a function that passes one of two signals, or its complement.
type multiplexer struct{ invertsLow, invertsHigh bool }

func (x multiplexer) holds(values uint) bool {
	if isSet(values, selectSignal) {
		return isSet(values, highSignal) != x.invertsHigh
	}
	return isSet(values, lowSignal) != x.invertsLow
}

// asMultiplexer reports whether a cover is a multiplexer, and returns the pin of each signal.
func asMultiplexer(cover *netlist.Cover, pins int) (x multiplexer, pinOf [3]int, ok bool) {
	if pins != len(pinOf) {
		return x, pinOf, false
	}
	own := tabulate(pins, func(point uint) bool { return Holds(cover, point) })
	for w := range wirings(pins, pins) {
		got := tabulate(pins, func(values uint) bool { return own.holds(w.point(values)) })
		if !w.inverts(selectSignal) && got == tabulate(pins, multiplexer{}.holds) {
			for pin, f := range w {
				pinOf[f.signal] = pin
			}
			return multiplexer{w.inverts(lowSignal), w.inverts(highSignal)}, pinOf, true
		}
	}
	return x, pinOf, false
}

// multiplexerCell is one cell that, with inverters, is a multiplexer. Each data signal is on just one pin, so
// that an unknown value on the one that is not chosen cannot meet its own complement.
type multiplexerCell struct {
	cell      *Module
	gate      Gate
	wiring    wiring
	inverted  bool // Whether its output needs an inverter.
	inverters int  // On the data and the output. That of the select is shared, and not counted.
	area      float64
}

// compare puts a true multiplexer cell first, then one that needs inverters, and last the cells that take the select twice.
func (c *multiplexerCell) compare(other *multiplexerCell) int {
	rank := func(c *multiplexerCell) int {
		if c.wiring.inverts(selectSignal) || c.wiring.has(selectAgain) {
			return 2
		}
		return min(c.inverters, 1)
	}
	return cmp.Or(rank(c)-rank(other), cmp.Compare(c.area, other.area), c.inverters-other.inverters)
}

// cellFor returns the best cell for a multiplexer, or nil.
func (l *Library) cellFor(x multiplexer) (best *multiplexerCell) {
	functions := slices.SortedFunc(maps.Keys(l.smallest), func(a, b function) int { return cmp.Or(a.pins-b.pins, cmp.Compare(a.table, b.table)) })
	for _, f := range functions {
		if f.pins != 3 && f.pins != 4 {
			continue
		}
		for w := range wirings(f.pins, f.pins) {
			c := l.wired(f, w, x)
			if c != nil && (best == nil || c.compare(best) < 0) {
				best = c
			}
		}
	}
	return best
}

// wired returns the cell of a function, if a wiring makes it a multiplexer or its complement.
func (l *Library) wired(f function, w wiring, x multiplexer) *multiplexerCell {
	inverted := f.holds(w.point(0)) != x.holds(0)
	for values := range uint(8) {
		if f.holds(w.point(values|values&1<<selectAgain)) != (x.holds(values) != inverted) {
			return nil
		}
	}
	c := &multiplexerCell{wiring: slices.Clone(w), inverted: inverted}
	c.cell, c.gate = l.smallestWith(f.pins, f.holds)
	c.area = c.cell.Area
	for _, needed := range []bool{w.inverts(lowSignal), w.inverts(highSignal), inverted} {
		if needed {
			c.inverters, c.area = c.inverters+1, c.area+l.inverterArea(true)
		}
	}
	return c
}
