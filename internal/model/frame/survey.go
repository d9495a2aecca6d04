package frame

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sets"
)

const (
	leastData  = 3       // Inputs of a selector, or of a column.
	mostMixing = 8       // Nodes in a row that are no selectors: a mapper may combine data that only a later gate makes exclusive.
	smallBDD   = 1000    // Nodes.
	mostNodes  = 1 << 20 // In all.
)

// A selector is a node that is a constant, or one of its data inputs, under any values of the controls.
type selector struct {
	lit  logic.Lit
	ref  bdd.Ref
	size int
	data []int
}

// survey holds the BDDs of the selectors under a function. Variable i is input i, and the controls are on top.
type survey struct {
	g         *logic.Graph
	m         *bdd.Manager
	controls  int
	selectors []selector // Those that some path to the function meets no other after, the widest first.
}

func newSurvey(ctx context.Context, g *logic.Graph, root logic.Lit, controls []int) *survey {
	s := &survey{g: g, controls: len(controls), m: bdd.New(g.NumInputs(), bdd.Options{Order: completed(controls, g.NumInputs())})}
	s.m.SetContext(ctx)
	cone := g.Cone(root)
	found := s.find(cone)
	reached := make([]bool, g.Len())
	reached[root.Node()] = true
	for _, node := range slices.Backward(cone) {
		switch {
		case !reached[node]:
		case found[node].lit == logic.False:
			for _, in := range g.Reads(node) {
				reached[in] = true
			}
		case len(found[node].data) >= leastData:
			s.selectors = append(s.selectors, found[node])
		}
	}
	slices.SortStableFunc(s.selectors, func(p, q selector) int { return cmp.Or(len(q.data)-len(p.data), p.size-q.size) })
	return s
}

// find returns the selectors by node. It builds BDDs from the inputs on for as long as they are small.
func (s *survey) find(cone []int32) []selector {
	found, refs, mixing := make([]selector, s.g.Len()), make([]bdd.Ref, s.g.Len()), make([]int, s.g.Len())
	refOf := func(l logic.Lit) bdd.Ref { return refs[l.Node()].NotIf(l.Inverted()) }
	for _, node := range cone {
		if !s.g.IsMux(int(node)) {
			refs[node] = s.m.Var(int(node) - 1)
			continue
		}
		sel, high, low := s.g.Operands(int(node))
		refs[node], mixing[node] = bdd.Invalid, 1+max(mixing[sel.Node()], mixing[high.Node()], mixing[low.Node()])
		if mixing[node] > mostMixing || s.m.Nodes() > mostNodes {
			continue
		}
		s.m.ClearErr()
		s.m.SetStepBudget(2 * smallBDD)
		ref := s.m.Ite(refOf(sel), refOf(high), refOf(low))
		if ref == bdd.Invalid {
			continue
		}
		data, size, selects := s.m.Selects(ref, s.controls)
		if size > smallBDD {
			continue
		}
		refs[node] = s.m.Keep(ref)
		if selects {
			found[node], mixing[node] = selector{logic.Lit(node) << 1, ref, size, data}, 0
		}
	}
	return found
}

// completed returns an order with the variables that it lacks after it.
func completed(order []int, variables int) []int {
	has := make([]bool, variables)
	for _, v := range order {
		has[v] = true
	}
	return slices.Concat(order, slices.DeleteFunc(sets.Below(variables), func(v int) bool { return has[v] }))
}
