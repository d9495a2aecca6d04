package cones

import (
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/cones/search"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// wideGate is a gate with too many pins. The search sees it as chains of two-input nodes, and only the links
// that it cuts become gates.
type wideGate struct {
	net  netlist.Net
	rows []chain // Of a cover.
	top  chain   // Over the rows of a cover, or else the pins.
}

// chain is a gate that takes in its operands one at a time.
type chain []link

type link struct {
	operand  int // A pin or a row.
	inverted bool
	node     int32 // That of the chain up to here, or noNode.
}

func canSplit(n *netlist.Netlist, gate netlist.Net) bool {
	isBus := func(net netlist.Net) bool { return n.Bus(net) != nil }
	return !inCell(n, gate) && !isBus(gate) && !slices.ContainsFunc(n.Fanouts(gate), isBus)
}

// addParts adds the nodes inside a wide gate, and returns those that its own node reads.
func (g *graph) addParts(net netlist.Net) (w *wideGate, fanins []int32) {
	w = &wideGate{net: net}
	var operands [][]int32
	for _, from := range g.source.Fanins(net) {
		operands = append(operands, g.shows[from])
	}
	if cover := g.source.Cover(net); cover != nil {
		pins := operands
		operands = nil
		for _, row := range cover.Rows {
			var product chain
			for pin, literal := range row {
				if literal != '-' {
					product = append(product, link{operand: pin, inverted: literal == '0'})
				}
			}
			w.rows, operands = append(w.rows, product), append(operands, g.addChain(net, product, pins, len(product)))
		}
	}
	for i := range operands {
		w.top = append(w.top, link{operand: i})
	}
	return w, g.addChain(net, w.top, operands, len(w.top)-1)
}

// addChain gives a node to each of the first links that needs one, and returns what a reader of the chain reads.
func (g *graph) addChain(net netlist.Net, c chain, operands [][]int32, links int) (shows []int32) {
	for i := range c {
		shows = slices.Concat(shows, operands[c[i].operand])
		slices.Sort(shows)
		shows, c[i].node = slices.Compact(shows), noNode
		if len(shows) > 1 && i < links {
			c[i].node = g.add(net, search.Node{Fanins: shows})
			shows = []int32{c[i].node}
		}
	}
	return shows
}

// split replaces the gate with its parts, if one of them is cut. cut makes a cut, and returns its input.
func (w *wideGate) split(d *edit.Draft, taken names.Set, isCut []bool, cut func(edit.ID) edit.ID) {
	gate := d.Gates[w.net]
	cutAt := func(l link) bool { return l.node != noNode && isCut[l.node] }
	hasCut := func(c chain) bool { return slices.ContainsFunc(c, cutAt) }
	if !hasCut(w.top) && !slices.ContainsFunc(w.rows, hasCut) && !ignoresPin(gate) {
		return
	}
	add := func(kind netlist.Kind, pins ...edit.ID) edit.ID {
		if len(pins) == 1 && kind != netlist.Not {
			return pins[0]
		}
		return d.Add(w.net, taken.FreshIdentifier(gate.Name+"_part"), kind, pins...)
	}
	inverses := map[edit.ID]edit.ID{}
	// lastPins builds a chain up to its last cut, and returns the pins of the gate that is left.
	lastPins := func(c chain, kind netlist.Kind, operands []edit.ID) (pins []edit.ID) {
		for _, l := range c {
			pin := operands[l.operand]
			if l.inverted {
				if _, made := inverses[pin]; !made {
					inverses[pin] = add(netlist.Not, pin)
				}
				pin = inverses[pin]
			}
			pins = append(pins, pin)
			if cutAt(l) {
				pins = []edit.ID{cut(add(kind, pins...))}
			}
		}
		return pins
	}
	kind, operands := gate.Kind, gate.Pins
	if gate.Cover != nil {
		kind, operands = netlist.Or, nil
		if gate.Cover.OffSet {
			kind = netlist.Nor
		}
		for _, row := range w.rows {
			if len(row) == 0 {
				operands = append(operands, add(netlist.Const1))
			} else {
				operands = append(operands, add(netlist.And, lastPins(row, netlist.And, gate.Pins)...))
			}
		}
	}
	pins := lastPins(w.top, uninverted(kind), operands)
	if len(pins) == 0 {
		pins = []edit.ID{add(netlist.Const0)}
	}
	d.Replace(w.net, kind, pins...)
}

// ignoresPin reports whether no row of a cover reads some pin, which then widens the gate but not its parts.
func ignoresPin(gate edit.Gate) bool {
	for pin := 0; gate.Cover != nil && pin < len(gate.Pins); pin++ {
		if !slices.ContainsFunc(gate.Cover.Rows, func(row string) bool { return !strings.HasPrefix(row[pin:], "-") }) {
			return true
		}
	}
	return false
}

func uninverted(kind netlist.Kind) netlist.Kind {
	switch kind {
	case netlist.Nand:
		return netlist.And
	case netlist.Nor:
		return netlist.Or
	case netlist.Xnor:
		return netlist.Xor
	}
	return kind
}
