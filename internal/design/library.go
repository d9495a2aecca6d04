package design

import (
	"cmp"
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// Library finds the cells that an edit may add.
type Library struct {
	smallest map[function]*Module
}

// function is a truth table of at most six pins.
type function struct {
	pins  int
	table uint64
}

// NewLibrary indexes the cells that are one gate. Of cells with the same area it prefers the one that the
// design uses most, and then the shortest name, which tells a plain buffer from one for clocks.
func NewLibrary(cells []*Module, uses map[*Module]int64) *Library {
	l := &Library{smallest: map[function]*Module{}}
	for _, m := range cells {
		if m.Complete != nil && m.Complete() != nil || m.Avoid || m.Opaque != "" || len(m.Storage) > 0 {
			continue
		}
		for _, g := range m.Gates {
			f, ok := m.function(g)
			if !ok {
				continue
			}
			best := l.smallest[f]
			if best == nil || cmp.Or(cmp.Compare(m.Area, best.Area), cmp.Compare(uses[best], uses[m]), len(m.Name)-len(best.Name)) < 0 {
				l.smallest[f] = m
			}
		}
	}
	return l
}

// function returns what a gate computes, if it reads every input of its cell and drives a pin of it.
func (m *Module) function(g Gate) (f function, ok bool) {
	var inputs []Net
	for _, p := range m.Ports {
		if p.Bus || p.Dir == InOut {
			return f, false
		}
		if p.Dir == In && !p.IsSupply() {
			inputs = append(inputs, p.Bits[0])
		}
		ok = ok || p.Bits[0] == g.Out
	}
	if !ok || g.Kind != netlist.Sum || len(inputs) > 6 || !slices.Equal(inputs, m.Nets(g.Pins)) {
		return f, false
	}
	cover := m.Covers[g.Cover]
	return tabulate(len(inputs), func(point uint) bool { return Holds(cover, point) }), true
}

func tabulate(pins int, at func(point uint) bool) function {
	f := function{pins: pins}
	for point := range uint(1) << pins {
		if at(point) {
			f.table |= 1 << point
		}
	}
	return f
}

// Smallest returns the smallest cell that is a primitive gate of so many pins, and that gate of it. The cell is nil if there is none.
func (l *Library) Smallest(kind netlist.Kind, pins int) (*Module, Gate) {
	return l.smallestWith(pins, func(point uint) bool { return PrimitiveHolds(kind, pins, point) })
}

func (l *Library) smallestWith(pins int, at func(point uint) bool) (*Module, Gate) {
	if pins > 6 {
		return nil, Gate{}
	}
	f := tabulate(pins, at)
	if m := l.smallest[f]; m != nil {
		for _, g := range m.Gates {
			if own, ok := m.function(g); ok && own == f {
				return m, g
			}
		}
	}
	return nil, Gate{}
}
