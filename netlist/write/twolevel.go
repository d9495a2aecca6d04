package write

import (
	"maps"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// ownCubes reads the cubes off a design that has two levels, in the order of its gates. It returns nil for any other.
func ownCubes(n *netlist.Netlist, allowExclusive bool) *table {
	t := newTable(n)
	uses := map[netlist.Net][]int{} // The outputs that each product is a term of.
	var covered []int               // The outputs that are one cover.
	inclusive := false
	for o, output := range n.Outputs() {
		terms := []netlist.Net{output.Net}
		switch kind, pins := n.Kind(output.Net), n.Fanins(output.Net); {
		case kind == netlist.Const0:
			terms = nil
		case kind == netlist.Or || kind == netlist.Buf:
			terms, inclusive = pins, inclusive || len(pins) > 1
		case kind == netlist.Xor && !slices.ContainsFunc(pins, func(pin netlist.Net) bool { return !isRow(n, pin) }):
			terms, t.exclusive = pins, true
		case kind == netlist.Sum && !n.Cover(output.Net).OffSet:
			terms, covered, inclusive = nil, append(covered, o), true
		}
		for _, term := range terms {
			uses[term] = append(uses[term], o)
		}
	}
	if t.exclusive && (inclusive || !allowExclusive) || len(uses) > t.room() {
		return nil
	}
	for _, term := range slices.Sorted(maps.Keys(uses)) {
		cube, ok := t.product(n, term)
		if !ok {
			return nil
		}
		t.add(cube)
		for _, o := range uses[term] {
			t.mark(cube, o, '1')
		}
	}
	for _, o := range covered {
		net := n.Outputs()[o].Net
		for _, signs := range n.Cover(net).Rows {
			cube, ok := t.cube(n, n.Fanins(net), signs)
			if !ok || t.room() <= 0 {
				return nil
			}
			t.mark(cube, o, '1')
		}
	}
	return t
}

// isRow reports whether a gate is of a kind that a PLA's row becomes. Other tools read every PLA as a
// sum, so only a design that has the very shape of an ESOP is written as one.
func isRow(n *netlist.Netlist, net netlist.Net) bool {
	return n.Kind(net) == netlist.And || n.Kind(net) == netlist.Const1
}

// product returns the cube of a net that is a product of literals.
func (t *table) product(n *netlist.Netlist, net netlist.Net) (string, bool) {
	switch pins := n.Fanins(net); n.Kind(net) {
	case netlist.Input:
		return t.cube(n, []netlist.Net{net}, "1")
	case netlist.Const1, netlist.Buf, netlist.And:
		return t.cube(n, pins, strings.Repeat("1", len(pins)))
	case netlist.Not, netlist.Nor:
		return t.cube(n, pins, strings.Repeat("0", len(pins)))
	}
	return "", false
}

// cube returns a row of a cover in terms of the inputs, if its pins are inputs or their complements.
func (t *table) cube(n *netlist.Netlist, pins []netlist.Net, signs string) (string, bool) {
	cube := t.blank()
	for i, pin := range pins {
		sign := signs[i]
		if sign == '-' {
			continue
		}
		if n.Kind(pin) == netlist.Not {
			pin, sign = n.Fanins(pin)[0], sign^'0'^'1'
		}
		if n.Kind(pin) != netlist.Input || cube[pin] != '-' && cube[pin] != sign {
			return "", false
		}
		cube[pin] = sign
	}
	return string(cube), true
}
