package logic

import "slices"

// Walker lists the nodes that functions depend on, each once and after its operands.
// It keeps its own stack, since a graph may be millions of nodes deep. The zero value is ready to use.
type Walker struct {
	Order []int32 // The nodes reached so far. The constant is never among them.
	seen  []bool
	stack []int32
}

// Visit appends to Order the nodes under root that are not yet in it, and returns them.
func (w *Walker) Visit(g *Graph, root Lit) []int32 {
	w.seen = grown(w.seen, g.Len())
	w.seen[0] = true
	start := len(w.Order)
	if !w.seen[root.Node()] {
		w.stack = append(w.stack, int32(root.Node()))
	}
	for len(w.stack) > 0 {
		top := w.stack[len(w.stack)-1]
		switch n := &g.nodes[top]; {
		case !w.seen[n.low.Node()]:
			w.stack = append(w.stack, int32(n.low.Node()))
		case !w.seen[n.high.Node()]:
			w.stack = append(w.stack, int32(n.high.Node()))
		case !w.seen[n.sel.Node()]:
			w.stack = append(w.stack, int32(n.sel.Node()))
		default:
			w.seen[top] = true
			w.Order, w.stack = append(w.Order, top), w.stack[:len(w.stack)-1]
		}
	}
	return w.Order[start:]
}

// add lists a node that is not yet in Order, as if it read none.
func (w *Walker) add(l Lit) {
	w.seen[l.Node()], w.Order = true, append(w.Order, int32(l.Node()))
}

// Cone returns the nodes under roots, each after its operands.
func (g *Graph) Cone(roots ...Lit) []int32 {
	var w Walker
	for _, root := range roots {
		w.Visit(g, root)
	}
	return w.Order
}

// Rewind forgets all but the first size nodes of Order.
func (w *Walker) Rewind(size int) {
	for _, node := range w.Order[size:] {
		w.seen[node] = false
	}
	w.Order = w.Order[:size]
}

func (w *Walker) clone() Walker {
	return Walker{Order: slices.Clone(w.Order), seen: slices.Clone(w.seen)}
}

// Depths returns, for each node of a cone, the most gates on any path to it.
func (g *Graph) Depths(cone []int32) []int32 {
	depths := make([]int32, g.Len())
	for _, node := range cone {
		if g.IsMux(int(node)) {
			depths[node] = 1 + g.nodes[node].deepest(depths)
		}
	}
	return depths
}

// XorDepths returns, by node, the most XORs on any path to it.
func (g *Graph) XorDepths() []int32 {
	depths := make([]int32, g.Len())
	for i := g.inputs + 1; i < len(g.nodes); i++ {
		depths[i] = g.nodes[i].deepest(depths)
		if g.nodes[i].isXor() {
			depths[i]++
		}
	}
	return depths
}

func (n *node) deepest(depths []int32) int32 {
	return max(depths[n.sel.Node()], depths[n.high.Node()], depths[n.low.Node()])
}

// grown returns s with a length of at least size. New elements are zero.
func grown[T any](s []T, size int) []T {
	if len(s) >= size {
		return s
	}
	return append(s, make([]T, max(size, 2*len(s))-len(s))...)
}

// Eval returns the value of each node under 64 patterns, given a word for each input.
// It reuses values, which may be nil. Read the result with [Lit.In].
func (g *Graph) Eval(values, inputs []uint64) []uint64 {
	values = grown(values, g.Len())
	copy(values[1:1+g.inputs], inputs)
	for i := g.inputs + 1; i < len(g.nodes); i++ {
		n := &g.nodes[i]
		sel := values[n.sel.Node()]
		values[i] = sel&n.high.In(values) | ^sel&values[n.low.Node()]
	}
	return values
}

// In returns l's word among the values of all nodes.
func (l Lit) In(values []uint64) uint64 { return values[l.Node()] ^ -uint64(l&1) }
