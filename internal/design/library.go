package design

import (
	"cmp"
	"slices"
	"sync"

	"github.com/faultline-eda/faultline/netlist"
)

// Library finds the cells that an edit may add.
type Library struct {
	smallest     map[function]*Module
	uses         map[*Module]int64
	storage      []*Module // The cells with a flip-flop or latch.
	tabulated    func() []*storageCell
	scanVersions map[*Module]*scanVersion // For the cells that have been asked about; nil if there is none.
}

// function is a truth table of at most six pins.
type function struct {
	pins  int
	table uint64
}

func (f function) holds(point uint) bool { return f.table>>point&1 != 0 }

// NewLibrary indexes the cells that are one gate, and lists those that store.
func NewLibrary(cells []*Module, uses map[*Module]int64) *Library {
	l := &Library{smallest: map[function]*Module{}, uses: uses, scanVersions: map[*Module]*scanVersion{}}
	l.tabulated = sync.OnceValue(l.storageCells)
	for _, m := range cells {
		if m.Complete != nil && m.Complete() != nil || m.Avoid || m.Opaque != "" {
			continue
		}
		if len(m.Storage) > 0 {
			l.storage = append(l.storage, m)
			continue
		}
		for _, g := range m.Gates {
			f, ok := m.function(g)
			if !ok {
				continue
			}
			best := l.smallest[f]
			if best == nil || m.Area < best.Area || m.Area == best.Area && l.prefers(m, best) {
				l.smallest[f] = m
			}
		}
	}
	return l
}

// prefers settles a tie in area: for the cell that the design uses most, and then for the shortest name, which
// tells a plain buffer from one for clocks.
func (l *Library) prefers(m, other *Module) bool {
	return cmp.Or(cmp.Compare(l.uses[other], l.uses[m]), len(m.Name)-len(other.Name)) < 0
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
