package points

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// mostPins is the width above which an unmapped gate is split whenever points are needed, since each pin costs a pass over the others.
const mostPins = 32

// widestTested returns the most pins of a gate whose rarest pattern so many vectors are likely to apply four times.
func widestTested(length int) int { return max(bits.Len(uint(length))-3, 2) }

// splitWidth returns how wide the parts of a split gate are at first.
func splitWidth(length int) int { return min(widestTested(length), 4) }

// maySplit reports whether a gate of the source can be opened to parts of at most so many pins.
func (f *fitter) maySplit(gate netlist.Net, width int) bool {
	n := f.draft.Source
	_, inCell := n.Site(gate)
	kind := n.Kind(gate)
	return !inCell && !f.opt.KeepGates && len(n.Fanins(gate)) > width && kind != netlist.Xor && kind != netlist.Xnor &&
		f.guards.feeds[gate] == 0 && !f.opt.DontTouch.Gate[gate] && !f.opt.DontTouch.Net[gate]
}

// splitter rewrites one gate as a tree.
type splitter struct {
	*fitter
	gate  edit.ID
	width int
}

func (s splitter) split() {
	g := s.draft.Gates[s.gate]
	kind, pins := g.Kind, g.Pins
	if kind == netlist.Sum {
		kind, pins = netlist.Or, s.products(g.Cover, pins)
		if g.Cover.OffSet {
			kind = netlist.Nor
		}
	}
	inner := netlist.And
	if kind == netlist.Or || kind == netlist.Nor {
		inner = netlist.Or
	}
	s.draft.Replace(s.gate, kind, s.narrow(inner, pins)...)
}

// products returns a gate for each row of a cover, or one constant if it has no row or one that always holds.
func (s splitter) products(cover *netlist.Cover, pins []edit.ID) (products []edit.ID) {
	if len(cover.Rows) == 0 {
		return []edit.ID{s.add(netlist.Const0)}
	}
	inverted := map[edit.ID]edit.ID{}
	if slices.ContainsFunc(cover.Rows, func(row string) bool { return strings.Trim(row, "-") == "" }) {
		return []edit.ID{s.add(netlist.Const1)}
	}
	for _, row := range cover.Rows {
		var literals []edit.ID
		for i, pin := range pins {
			if _, ok := inverted[pin]; !ok && row[i] == '0' {
				inverted[pin] = s.add(netlist.Not, pin)
			}
			switch row[i] {
			case '0':
				literals = append(literals, inverted[pin])
			case '1':
				literals = append(literals, pin)
			}
		}
		if len(literals) > 1 {
			literals[0] = s.add(netlist.And, s.narrow(netlist.And, literals)...)
		}
		products = append(products, literals[0])
	}
	return products
}

// narrow joins some pins in gates, as few as it can, until one gate can take the rest.
func (s splitter) narrow(kind netlist.Kind, pins []edit.ID) []edit.ID {
	pins = slices.Clone(pins)
	for len(pins) > s.width {
		take := min(s.width, len(pins)-s.width+1)
		pins = append(pins[take:], s.add(kind, slices.Clone(pins[:take])...))
	}
	return pins
}

func (s splitter) add(kind netlist.Kind, pins ...edit.ID) edit.ID {
	return s.draft.Add(s.gate, s.names.Fresh(s.draft.Source.NetName(s.gate)+"_part"), kind, pins...)
}

// splitWide marks the gates that are too wide for the vectors, and reports whether there are new ones.
func (f *fitter) splitWide() (more bool) {
	missed := f.search.missed()
	mark := func(net netlist.Net, widest int) {
		if gate := f.origin(net); f.widths[gate] == 0 && f.maySplit(gate, widest) {
			f.widths[gate], more = splitWidth(f.columns.length), true
		}
	}
	for _, fault := range missed {
		if f.search.isUnexcited(fault) {
			mark(f.gate[fault.line()], widestTested(f.columns.length))
		}
	}
	for net := netlist.Net(0); len(missed) > 0 && net < netlist.Net(f.nets); net++ {
		mark(net, mostPins)
	}
	return more
}

// splitStuck marks, to be split to the full, the gates whose faults no points could excite. It reports whether there are new ones.
func (f *fitter) splitStuck(e *exact) (more bool) {
	for _, left := range e.left {
		own, ok := f.from(e.stage, left)
		if !ok {
			continue
		}
		if gate := f.origin(f.gate[own.line()]); f.widths[gate] != 2 && f.maySplit(gate, 2) {
			f.widths[gate], more = 2, true
		}
	}
	return more
}
