package esop

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
)

// edge is twice the index of a node of a diagram, plus 1 for its complement. Node 0 is false.
type edge uint32

type decision struct {
	input     int32
	low, high edge
}

// diagram is the BDD of one output without a manager: small, immutable and loadable in any order.
type diagram struct {
	order    []int // The inputs on which it depends, from the top down.
	nodes    []decision
	on, care edge // Where the output is 1, and where it matters.
}

// saveDiagram copies two functions out of a manager in which variable v is inputs[v].
func saveDiagram(m *bdd.Manager, inputs []int, on, care bdd.Ref) *diagram {
	d := &diagram{order: m.Support(on, care), nodes: make([]decision, 1)}
	slices.SortFunc(d.order, func(a, b int) int { return m.Level(a) - m.Level(b) })
	for i, v := range d.order {
		d.order[i] = inputs[v]
	}
	saved := map[bdd.Ref]edge{bdd.False: 0, bdd.True: 1}
	var save func(f bdd.Ref) edge
	save = func(f bdd.Ref) edge {
		if _, ok := saved[f]; !ok {
			low, high := save(m.Low(f)), save(m.High(f))
			e := edge(2 * len(d.nodes))
			saved[f], saved[f.Not()] = e, e^1
			d.nodes = append(d.nodes, decision{int32(inputs[m.TopVar(f)]), low, high})
		}
		return saved[f]
	}
	d.on, d.care = save(on), save(care)
	return d
}

// load returns both functions, kept, in a manager where each input is the variable varOf[input].
func (d *diagram) load(m *bdd.Manager, varOf map[int]int) (on, care bdd.Ref) {
	refs := make([]bdd.Ref, len(d.nodes))
	at := func(e edge) bdd.Ref { return refs[e>>1].NotIf(e&1 != 0) }
	for i := 1; i < len(refs); i++ {
		n := d.nodes[i]
		refs[i] = m.Keep(m.Ite(m.Var(varOf[int(n.input)]), at(n.high), at(n.low)))
	}
	on, care = m.Keep(at(d.on)), m.Keep(at(d.care))
	for _, f := range refs {
		m.Release(f)
	}
	return on, care
}

func positions(order []int) map[int]int {
	at := make(map[int]int, len(order))
	for i, input := range order {
		at[input] = i
	}
	return at
}

func reversed(order []int) []int {
	order = slices.Clone(order)
	slices.Reverse(order)
	return order
}
