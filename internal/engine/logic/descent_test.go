package logic_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
)

// In the order of its inputs, a choice between two comparisons of 24 bits has millions of nodes.
func TestADescentPutsTheSelectFirstAndPairsTheBits(t *testing.T) {
	const bits = 24
	for seed := range uint64(5) {
		g, inputs := logic.NewGraph(3*bits+1), rand.New(rand.NewPCG(seed, 0)).Perm(3*bits+1)
		sel, less := logic.Input(inputs[3*bits]), logic.False
		for i := range bits {
			x, y := logic.Input(inputs[i]), g.Mux(sel, logic.Input(inputs[bits+i]), logic.Input(inputs[2*bits+i]))
			less = g.Mux(g.Xor(x, y), y, less)
		}
		order, _ := g.Descend(t.Context(), less, 16, 1<<30, 1<<30)
		if len(order) != len(inputs) || !slices.Contains(order[:4], inputs[3*bits]) {
			t.Fatalf("seed %d: the order is %v, of the inputs %v", seed, order, inputs)
		}
		d := logic.NewDiagrams(g, order, bdd.Options{MaxNodes: 1 << 16})
		ref := d.Ref(less)
		if !d.Manager.Fits(ref, 30*bits) {
			t.Errorf("seed %d: the BDD has over 30 nodes a bit", seed)
		}
	}
}

// Estimates multiply along paths, and these functions have more paths than a float64 can count.
func TestADescentThroughDeepLogicPlacesEachInputOnce(t *testing.T) {
	const inputs, layers = 6, 3000
	for name, gate := range map[string]func(g *logic.Graph, x, y, z logic.Lit) logic.Lit{
		"xor":           func(g *logic.Graph, x, y, z logic.Lit) logic.Lit { return g.Xor(g.Xor(x, y), z) },
		"xor of an and": func(g *logic.Graph, x, y, z logic.Lit) logic.Lit { return g.Xor(g.And(x, y), z) },
		"majority":      func(g *logic.Graph, x, y, z logic.Lit) logic.Lit { return g.Or(g.And(x, y), g.And(z, g.Or(x, y))) },
	} {
		g, random := logic.NewGraph(inputs), rand.New(rand.NewPCG(1, 0))
		layer := make([]logic.Lit, inputs)
		for i := range layer {
			layer[i] = logic.Input(i)
		}
		for range layers {
			last, at := slices.Clone(layer), random.Perm(inputs)
			for i := range layer {
				layer[i] = gate(g, last[at[i]], last[at[(i+1)%inputs]].Not(), last[at[(i+2)%inputs]])
			}
		}
		order, _ := g.Descend(t.Context(), layer[0], 8, 1<<30, 1<<30)
		slices.Sort(order)
		if len(order) == 0 || order[0] < 0 || len(slices.Compact(slices.Clone(order))) != len(order) {
			t.Errorf("%s: the order has the inputs %v", name, order)
		}
		cramped, _ := g.Descend(t.Context(), layer[0], 8, 1<<30, layers)
		if len(cramped) != 1 {
			t.Errorf("%s: with room for less than a cofactor, it placed the inputs %v", name, cramped)
		}
	}
}
