package write

import (
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/internal/twolevel"
	"github.com/faultline-eda/faultline/netlist"
)

// ownCubes reads the cubes off a design that has two levels, in the order of its gates. It returns nil for any other.
func ownCubes(n *netlist.Netlist, allowExclusive bool) *table {
	t, reader := newTable(n), twolevel.NewReader(n)
	uses := map[netlist.Net][]int{} // The outputs that each product is a term of.
	var covered []int               // The outputs that are one cover.
	inclusive := false
	for o, output := range n.Outputs() {
		terms := reader.Terms(output.Net)
		switch kind, pins := n.Kind(output.Net), n.Fanins(output.Net); {
		case len(terms) > 1:
			inclusive = true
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
		rows, ok := reader.Rows(term)
		if !ok || n.Kind(term) == netlist.Sum {
			return nil
		}
		t.add(rows[0])
		for _, o := range uses[term] {
			t.mark(rows[0], o, '1')
		}
	}
	for _, o := range covered {
		net := n.Outputs()[o].Net
		if len(n.Cover(net).Rows) > len(t.rows)+t.room() { // Spelling them could fill the memory.
			return nil
		}
		rows, ok := reader.Rows(net)
		if !ok {
			return nil
		}
		for _, cube := range rows {
			if t.room() <= 0 {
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
