package esop

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/faultline-eda/faultline/internal/twolevel"
	"github.com/faultline-eda/faultline/netlist"
)

type literal = twolevel.Literal

// appendKey spells literals as a map key. A shift of 1 leaves out their signs.
func appendKey(key []byte, literals []literal, shift int) []byte {
	for _, l := range literals {
		key = binary.AppendUvarint(key, uint64(l>>shift))
	}
	return key
}

// row is a cube and the outputs that it is XORed into. Both lists are sorted, and never change once
// made, so rows may share them. The cube of no literals is the constant 1.
type row struct {
	literals []literal
	outputs  []int32
}

// cover is the form that the minimisers work on. It is sparse, so a design's width costs nothing.
type cover []row

// cost ranks covers: by rows, and then by the pins of their AND and XOR gates.
type cost struct{ rows, pins int }

func (c cost) compare(d cost) int { return cmp.Or(c.rows-d.rows, c.pins-d.pins) }

// bulk is what the limit on rows applies to. Very long rows count as several.
func (c cost) bulk() int { return max(c.rows, c.pins/pinsPerRow) }

func (c cover) bulk() int { return c.cost().bulk() }

func (c cover) cost() cost {
	total := cost{rows: len(c)}
	for _, r := range c {
		total.pins += len(r.literals) + len(r.outputs)
	}
	return total
}

func compareCovers(a, b cover) int { return a.cost().compare(b.cost()) }

// merged sorts the rows in place, short cubes first, and makes one row of those with equal cubes.
func (c cover) merged() cover {
	slices.SortFunc(c, func(a, b row) int {
		if len(a.literals) != len(b.literals) {
			return len(a.literals) - len(b.literals)
		}
		return slices.Compare(a.literals, b.literals)
	})
	merged := c[:0]
	for len(c) > 0 {
		run := 1
		for run < len(c) && slices.Equal(c[0].literals, c[run].literals) {
			run++
		}
		if r := (row{c[0].literals, xorOutputs(c[:run])}); len(r.outputs) > 0 {
			merged = append(merged, r)
		}
		c = c[run:]
	}
	return merged
}

func xorOutputs(rows cover) []int32 {
	if len(rows) == 1 {
		return rows[0].outputs
	}
	return appendXor(nil, xorOutputs(rows[:len(rows)/2]), xorOutputs(rows[len(rows)/2:]))
}

// appendXor appends the members of just one of two sorted sets.
func appendXor[T ~int32](either, a, b []T) []T {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			either, a = append(either, a[0]), a[1:]
		case a[0] > b[0]:
			either, b = append(either, b[0]), b[1:]
		default:
			a, b = a[1:], b[1:]
		}
	}
	return append(append(either, a...), b...)
}

// form keeps the order of the rows.
func (c cover) form(n *netlist.Netlist) Form {
	f := Form{Inputs: slices.Clone(n.InputNames()), Outputs: make([]Output, len(n.Outputs()))}
	for o, output := range n.Outputs() {
		f.Outputs[o].Name = output.Name
	}
	for _, r := range c {
		cube := make(Cube, len(r.literals))
		for i, l := range r.literals {
			cube[i] = Literal{l.Input(), l.Negative()}
		}
		for _, o := range r.outputs {
			if output := &f.Outputs[o]; len(cube) == 0 {
				output.Constant = !output.Constant
			} else {
				output.Cubes = append(output.Cubes, cube)
			}
		}
	}
	return f
}
