package scheme

import (
	"slices"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/netlist"
)

// tree gives each output a Reed-Muller tree (Sarabi and Perkowski). Lines carry the labels 1 to 3,
// which stand for the three ways to be 1 in two of four vectors, so each XOR gets all its input pairs.
func tree(d *draft) {
	t := &forest{draft: d, literal: d.inverters()}
	for label := range t.leaves {
		t.leaves[label] = [2]signal{none, none}
	}
	for _, o := range d.form.Outputs {
		d.outputs = append(d.outputs, t.grow(o))
	}
	watched := slices.Clone(t.literal)
	for _, pair := range t.leaves {
		watched = append(watched, slices.DeleteFunc(pair[:], func(s signal) bool { return s == none })...)
	}
	first := len(d.nodes)
	// With no inputs the leaves are the outputs, and their parity would never change under the vectors.
	if len(t.literal) > 0 {
		d.watch("aux_xor", netlist.Xor, watched)
	}
	for i := first; i < len(d.nodes); i++ {
		d.nodes[i].xorUnclaimed = true
	}
	d.uniform(true)
	d.uniform(true, t.labelled(2, 3)...)
	d.uniform(true, t.labelled(1, 3)...)
	d.uniform(true, t.labelled(1, 2)...)
	d.walk(false, t.labelled(1, 2)...)
	d.invertNegative()
}

type forest struct {
	*draft
	literal []signal
	leaves  [4][2]signal // By label and tie-off.
}

// branch is the function constant XOR cubes, where the first skip literals of each cube are taken as 1.
type branch struct {
	constant bool
	cubes    []esop.Cube // Sorted.
	skip     int
	label    int
	join     signal // Unless it is none, this is no function: it joins the last two results with that literal.
}

// childLabels holds, by an XOR's label, those of its two branches. The second is never 3, so under
// the walk every AND sees a 1 from below.
var childLabels = [4][2]int{1: {3, 2}, 2: {3, 1}, 3: {2, 1}}

// grow expands h = h0 XOR (literal AND h1) about the lowest input, down to constants.
func (t *forest) grow(o esop.Output) signal {
	slices.SortFunc(o.Cubes, func(a, b esop.Cube) int {
		return slices.CompareFunc(a, b, func(x, y esop.Literal) int { return x.Input - y.Input })
	})
	var results []signal
	todo, joins := []branch{{o.Constant, o.Cubes, 0, 3, none}}, 0
	for len(todo) > 0 {
		h := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch {
		case h.join != none:
			h0, h1 := results[len(results)-2], results[len(results)-1]
			and := t.gate(numbered(o.Name+"_and", joins), netlist.And, h.join, h1)
			results = append(results[:len(results)-2], t.gate(numbered(o.Name+"_xor", joins), netlist.Xor, h0, and))
			joins++
		case len(h.cubes) == 0:
			results = append(results, t.leaf(h.label, h.constant))
		default:
			input, h0, h1 := h.split()
			todo = append(todo, branch{join: t.literal[input]}, h1, h0)
		}
	}
	return results[0]
}

func (h branch) split() (input int, h0, h1 branch) {
	input = h.cubes[0][h.skip].Input
	end := 1
	for end < len(h.cubes) && h.cubes[end][h.skip].Input == input {
		end++
	}
	h0 = branch{h.constant, h.cubes[end:], h.skip, childLabels[h.label][0], none}
	h1 = branch{false, h.cubes[:end], h.skip + 1, childLabels[h.label][1], none}
	for len(h1.cubes) > 0 && len(h1.cubes[0]) == h1.skip {
		h1.constant, h1.cubes = !h1.constant, h1.cubes[1:]
	}
	return input, h0, h1
}

func (t *forest) leaf(label int, value bool) signal {
	bit := 0
	if value {
		bit = 1
	}
	if t.leaves[label][bit] == none {
		t.leaves[label][bit] = t.control(numbered(numbered("t", label)+"_", bit), value)
	}
	return t.leaves[label][bit]
}

func (t *forest) labelled(a, b int) []signal { return slices.Concat(t.leaves[a][:], t.leaves[b][:]) }
