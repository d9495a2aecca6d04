package atpg

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
)

// lifter finds the few inputs of a pattern that make it detect a fault, whatever the others are.
type lifter struct {
	cone  logic.Walker
	nodes []lifted
	goals []logic.Lit
	cube  []literal
	work  int64

	keepResponse bool // Whether the good value of the output must follow from those inputs too.
}

type lifted struct {
	cost   uint32 // About how many more inputs must be fixed to fix the value.
	value  bool
	needed bool
}

// lift returns the inputs to fix beyond those that are, or false if the pattern does not detect the
// fault at one of the miter's outputs. The result lasts until the next call.
func (l *lifter) lift(m *miter, pattern func(input int) (value, fixed bool)) ([]literal, bool) {
	g := m.c.Graph
	l.goals = l.goals[:0]
	for i, net := range m.outputs {
		l.goals = append(l.goals, g.Xor(m.c.Good(net), m.faulty[i]))
	}
	l.nodes = slices.Grow(l.nodes[:0], g.Len())[:g.Len()]
	l.nodes[0] = lifted{}
	defer l.cone.Rewind(0)
	l.evaluate(g, m.excited, pattern)
	best := -1
	for i, differs := range l.goals {
		l.evaluate(g, differs, pattern)
		if l.value(differs) && (best < 0 || l.cost(differs) < l.cost(l.goals[best])) {
			best = i
		}
	}
	if best < 0 || !l.value(m.excited) {
		return nil, false
	}
	if l.keepResponse {
		good := m.c.Good(m.outputs[best])
		l.evaluate(g, good, pattern)
		l.need(good)
	}
	l.need(m.excited, l.goals[best])
	l.work += int64(len(l.cone.Order))
	return l.justify(g), true
}

func (l *lifter) value(x logic.Lit) bool { return l.nodes[x.Node()].value != x.Inverted() }

// cost is 0 for what is needed anyway.
func (l *lifter) cost(x logic.Lit) uint32 {
	if n := &l.nodes[x.Node()]; !n.needed {
		return n.cost
	}
	return 0
}

func (l *lifter) need(lits ...logic.Lit) {
	for _, x := range lits {
		l.nodes[x.Node()].needed = true
	}
}

// reasons returns the cheapest two operands that fix a multiplexer's value, which is the second's.
func (l *lifter) reasons(g *logic.Graph, node int32) (x, y logic.Lit) {
	sel, chosen, other := g.Operands(int(node))
	if !l.value(sel) {
		chosen, other = other, chosen
	}
	if l.value(other) == l.value(chosen) && l.cost(other) < l.cost(sel) {
		return other, chosen
	}
	return sel, chosen
}

func (l *lifter) evaluate(g *logic.Graph, root logic.Lit, pattern func(int) (value, fixed bool)) {
	for _, node := range l.cone.Visit(g, root) {
		if g.IsMux(int(node)) {
			x, y := l.reasons(g, node)
			l.nodes[node] = lifted{value: l.value(y), cost: min(l.cost(x)+l.cost(y), 1<<30)}
		} else if value, fixed := pattern(int(node) - 1); fixed {
			l.nodes[node] = lifted{value: value}
		} else {
			l.nodes[node] = lifted{value: value, cost: 1}
		}
	}
}

func (l *lifter) justify(g *logic.Graph) []literal {
	l.cube = l.cube[:0]
	for _, node := range slices.Backward(l.cone.Order) {
		switch n := l.nodes[node]; {
		case !n.needed || n.cost == 0:
		case g.IsMux(int(node)):
			l.need(l.reasons(g, node))
		default:
			l.cube = append(l.cube, literal{node - 1, n.value})
		}
	}
	return l.cube
}
