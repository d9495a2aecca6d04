package logic

import (
	"cmp"
	"slices"
)

// Order returns the inputs that roots read, and those of also, in an order that tends to keep BDDs
// small. Each root is walked depth first, deepest operand first, and an input that is new goes right
// after the last one met. That interleaves the operands of adders and comparators.
func (g *Graph) Order(roots []Lit, also []int) []int {
	list := g.interleave(roots, nil)
	order := list.inputs()
	for _, input := range also {
		if list.walk[Input(input).Node()] == 0 {
			order = append(order, input)
		}
	}
	return order
}

func (g *Graph) interleave(roots []Lit, isControl []bool) *interleaving {
	depth := g.Depths(g.Cone(roots...))
	deeper := func(a, b Lit) int { return cmp.Compare(depth[b.Node()], depth[a.Node()]) }
	list := &interleaving{next: make([]int32, 1+g.inputs), last: make([]int32, g.Len()), walk: make([]int32, g.Len()), isControl: isControl}
	for i, root := range slices.SortedStableFunc(slices.Values(roots), deeper) {
		list.add(g, root, int32(i+1), deeper)
	}
	return list
}

// ShallowFirst returns the inputs of order with those nearest to the roots on top, so that each gate
// of a long chain adds its variable above the BDD so far. It often works where [Graph.Order] does not.
func (g *Graph) ShallowFirst(roots []Lit, order []int) []int {
	distance := make([]int32, g.Len())
	for _, node := range slices.Backward(g.Cone(roots...)) {
		if n := &g.nodes[node]; g.IsMux(int(node)) {
			for _, in := range []Lit{n.sel, n.high, n.low} {
				distance[in.Node()] = max(distance[in.Node()], distance[node]+1)
			}
		}
	}
	return slices.SortedStableFunc(slices.Values(order), func(a, b int) int {
		return cmp.Compare(distance[Input(a).Node()], distance[Input(b).Node()])
	})
}

// interleaving is a linked list of input nodes, with node 0 at its head.
type interleaving struct {
	next []int32 // By input node.
	last []int32 // By node: the last input met under it.
	walk []int32 // By node: the last walk that reached it.

	// isControl, if not nil, marks the nodes that say nothing of a bit's place. Any other then moves the cursor
	// whenever it is met again, even in the same walk.
	isControl []bool
}

func (l *interleaving) inputs() (order []int) {
	for node := l.next[0]; node != 0; node = l.next[node] {
		order = append(order, int(node)-1)
	}
	return order
}

func (l *interleaving) add(g *Graph, root Lit, walk int32, deeper func(a, b Lit) int) {
	var cursor int32
	for stack := []int32{int32(root.Node())}; len(stack) > 0; {
		node := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch {
		case node < 0:
			l.last[-node] = cursor
			continue
		case node == 0 || l.isControl == nil && l.walk[node] == walk:
		case l.isControl != nil && l.isControl[node] && l.walk[node] != 0:
		case l.walk[node] != 0:
			cursor = l.last[node]
		case !g.IsMux(int(node)):
			l.next[node], l.next[cursor] = l.next[cursor], node
			l.last[node], cursor = node, node
		default:
			n := &g.nodes[node]
			operands := [3]Lit{n.sel, n.high, n.low}
			slices.SortStableFunc(operands[:], deeper)
			stack = append(stack, -node, int32(operands[2].Node()), int32(operands[1].Node()), int32(operands[0].Node()))
		}
		l.walk[node] = walk
	}
}
