package points

import (
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/netlist"
)

// program is a few multiplexers, of which the last gives the result. Its literals name the constant, then
// a gate's pins, then a mask, then its own steps. No selector is inverted.
type program [][3]logic.Lit

// function holds the programs of one kind of gate.
type function struct {
	value  program
	passes []program // By pin: where, within the mask, a flip of the pin flips the gate.
}

type shape struct {
	kind  netlist.Kind
	pins  int
	cover *netlist.Cover
}

// functions compiles each shape once.
type functions map[shape]*function

func (fs functions) of(n *netlist.Netlist, gate netlist.Net) *function {
	s := shape{n.Kind(gate), len(n.Fanins(gate)), n.Cover(gate)}
	if fs[s] == nil {
		fs[s] = s.compile()
	}
	return fs[s]
}

func (s shape) compile() *function {
	g, pins := logic.NewGraph(s.pins+1), make([]logic.Lit, s.pins)
	for i := range pins {
		pins[i] = logic.Input(i)
	}
	f := &function{value: s.shortest(g, s.lower(g, pins), logic.True)}
	for i := range pins {
		pins[i] = logic.False
		low := s.lower(g, pins)
		pins[i] = logic.True
		f.passes = append(f.passes, s.shortest(g, g.Xor(low, s.lower(g, pins)), logic.Input(s.pins)))
		pins[i] = logic.Input(i)
	}
	return f
}

func (s shape) lower(g *logic.Graph, pins []logic.Lit) logic.Lit {
	join, value := g.And, logic.True
	switch s.kind {
	case netlist.Sum:
		return lowerCover(g, s.cover, pins)
	case netlist.Or, netlist.Nor, netlist.Const0:
		join, value = g.Or, logic.False
	case netlist.Xor, netlist.Xnor:
		join, value = g.Xor, logic.False
	}
	for _, pin := range pins {
		value = join(value, pin)
	}
	return value.NotIf(s.kind == netlist.Not || s.kind == netlist.Nand || s.kind == netlist.Nor || s.kind == netlist.Xnor)
}

func lowerCover(g *logic.Graph, cover *netlist.Cover, pins []logic.Lit) logic.Lit {
	sum := logic.False
	for _, row := range cover.Rows {
		product := logic.True
		for i, pin := range pins {
			if row[i] != '-' {
				product = g.And(product, pin.NotIf(row[i] == '0'))
			}
		}
		sum = g.Or(sum, product)
	}
	return sum.NotIf(cover.OffSet)
}

// tablePins is the most pins whose truth table is one word.
const tablePins = 6

// shortest returns a program for l AND mask: as l is written, or as its decision diagram.
func (s shape) shortest(g *logic.Graph, l, mask logic.Lit) program {
	written := extract(g, g.And(l, mask))
	if s.pins > tablePins {
		return written
	}
	words := make([]uint64, g.Len())
	for pin := range s.pins {
		words[logic.Input(pin).Node()] = logic.CountingWord(pin, 0)
	}
	simulate(g, words)
	if diagram := extract(g, g.And(ofTable(g, l.In(words), s.pins), mask)); len(diagram) < len(written) {
		return diagram
	}
	return written
}

// simulate gives each multiplexer of g its word, from those of the inputs.
func simulate(g *logic.Graph, words []uint64) {
	for node := g.NumInputs() + 1; node < g.Len(); node++ {
		sel, high, low := g.Operands(node)
		words[node] = sel.In(words)&high.In(words) | ^sel.In(words)&low.In(words)
	}
}

func ofTable(g *logic.Graph, table uint64, pins int) logic.Lit {
	if pins == 0 {
		return logic.False.NotIf(table&1 == 1)
	}
	return g.Mux(logic.Input(pins-1), ofTable(g, table>>(1<<(pins-1)), pins-1), ofTable(g, table, pins-1))
}

func extract(g *logic.Graph, result logic.Lit) (p program) {
	if !g.IsMux(result.Node()) {
		return program{{logic.False, result, result}}
	}
	var walker logic.Walker
	renamed := map[int]logic.Lit{}
	rename := func(l logic.Lit) logic.Lit {
		if g.IsMux(l.Node()) {
			return renamed[l.Node()].NotIf(l.Inverted())
		}
		return l
	}
	for _, node := range walker.Visit(g, result) {
		if g.IsMux(int(node)) {
			sel, high, low := g.Operands(int(node))
			renamed[int(node)] = logic.Input(g.NumInputs() + len(p))
			p = append(p, [3]logic.Lit{rename(sel), rename(high), rename(low)})
		}
	}
	last := &p[len(p)-1]
	last[1], last[2] = last[1].NotIf(result.Inverted()), last[2].NotIf(result.Inverted())
	return p
}
