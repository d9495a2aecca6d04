package design

import (
	"iter"
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// feed is what is on an input of an added cell: one of some signals, or the constant 0, or the complement of either.
type feed struct {
	signal   int
	inverted bool
}

// tiedOff is the signal of a feed that is a constant.
const tiedOff = -1

// wiring has a feed for each input of a cell.
type wiring []feed

// wirings yields every way to put each signal on one pin, and constants on the rest. Each overwrites the last.
func wirings(pins, signals int) iter.Seq[wiring] {
	return func(yield func(wiring) bool) {
		var extend func(w wiring, placed int) bool
		extend = func(w wiring, placed int) bool {
			if len(w) == pins {
				return placed < signals || yield(w)
			}
			for _, inverted := range []bool{false, true} {
				for signal := range signals {
					if !w.has(signal) && !extend(append(w, feed{signal, inverted}), placed+1) {
						return false
					}
				}
				if pins-len(w) > signals-placed && !extend(append(w, feed{tiedOff, inverted}), placed) {
					return false
				}
			}
			return true
		}
		extend(make(wiring, 0, pins), 0)
	}
}

func (w wiring) has(signal int) bool {
	return slices.ContainsFunc(w, func(f feed) bool { return f.signal == signal })
}

func (w wiring) inverts(signal int) bool { return slices.Contains(w, feed{signal, true}) }

// direct returns the wiring with no inverter on a signal.
func (w wiring) direct(signal int) wiring {
	w = slices.Clone(w)
	for i := range w {
		w[i].inverted = w[i].inverted && w[i].signal != signal
	}
	return w
}

// point returns the values on the pins when signal i is bit i of values.
func (w wiring) point(values uint) (point uint) {
	for pin, f := range w {
		if f.inverted != (f.signal != tiedOff && isSet(values, f.signal)) {
			point |= 1 << pin
		}
	}
	return point
}

func isSet(point uint, bit int) bool { return point>>bit&1 != 0 }

// areaAround returns the area of the inverters and tie cells that a wiring needs.
func (l *Library) areaAround(w wiring) (area float64) {
	for i, f := range w {
		switch {
		case f.signal == tiedOff && slices.Index(w, f) == i:
			area += l.areaOf(constantKind(f.inverted), 0)
		case f.signal != tiedOff:
			area += l.inverterArea(f.inverted)
		}
	}
	return area
}

// inverterArea returns the area of an inverter if one is needed. It is made as [editor.compose] makes it.
func (l *Library) inverterArea(needed bool) float64 {
	const lastResort = 1e31 // More than any cell.
	switch {
	case !needed:
		return 0
	case l.has(netlist.Not, 1):
		return l.areaOf(netlist.Not, 1)
	case l.has(netlist.Nand, 2):
		return l.areaOf(netlist.Nand, 2)
	case l.has(netlist.Nor, 2):
		return l.areaOf(netlist.Nor, 2)
	}
	return lastResort
}

// areaOf returns the area of the cell for a primitive gate, or 0 if there is none.
func (l *Library) areaOf(kind netlist.Kind, pins int) float64 {
	cell, _ := l.Smallest(kind, pins)
	if cell == nil {
		return 0
	}
	return cell.Area
}

func constantKind(one bool) netlist.Kind {
	if one {
		return netlist.Const1
	}
	return netlist.Const0
}
