package circuit

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/netlist"
)

// template is a cover as multiplexers. Its literals name the constant, then the pins, then its own steps.
type template struct {
	steps  [][3]logic.Lit
	result logic.Lit
	parity []Parity // By pin.
}

func (c *Circuit) instantiate(t *template, pins []logic.Lit) logic.Lit {
	values := append(append(c.values[:0], logic.False), pins...)
	value := func(l logic.Lit) logic.Lit { return values[l.Node()] ^ l&1 }
	for _, s := range t.steps {
		values = append(values, c.Graph.Mux(value(s[0]), value(s[1]), value(s[2])))
	}
	c.values = values
	return value(t.result)
}

func makeTemplates(n *netlist.Netlist) map[*netlist.Cover]*template {
	templates := map[*netlist.Cover]*template{}
	widest := 0
	for net := range netlist.Net(n.NumNets()) {
		if n.Kind(net) == netlist.Sum {
			widest = max(widest, len(n.Fanins(net)))
		}
	}
	f := &factorer{g: logic.NewGraph(widest)}
	for net := range netlist.Net(n.NumNets()) {
		if cover := n.Cover(net); cover != nil && templates[cover] == nil {
			templates[cover] = f.template(cover, len(n.Fanins(net)))
		}
	}
	return templates
}

// template returns the smaller of two factorings of a cover.
func (f *factorer) template(cover *netlist.Cover, pins int) *template {
	defer f.g.Truncate(f.g.Len())
	parity := f.rankPins(cover.Rows, pins)
	var t *template
	if pins <= maxTablePins && len(cover.Rows) > 1 {
		t = f.extract(f.byTable(cover.Rows), pins)
	}
	if t == nil || len(t.steps) > len(cover.Rows) {
		if other := f.extract(f.byRows(slices.Clone(cover.Rows), 0), pins); t == nil || len(other.steps) < len(t.steps) {
			t = other
		}
	}
	if cover.OffSet {
		t.result = t.result.Not()
		for pin := range parity {
			parity[pin] = parity[pin].Then(Odd)
		}
	}
	t.parity = parity
	return t
}

func (f *factorer) extract(root logic.Lit, pins int) *template {
	defer f.walker.Rewind(0)
	t := &template{}
	f.renamed = slices.Grow(f.renamed[:0], f.g.Len())[:f.g.Len()]
	f.renamed[0] = logic.False
	rename := func(l logic.Lit) logic.Lit { return f.renamed[l.Node()] ^ l&1 }
	for _, node := range f.walker.Visit(f.g, root) {
		if !f.g.IsMux(int(node)) {
			f.renamed[node] = logic.Lit(node) << 1
			continue
		}
		sel, high, low := f.g.Operands(int(node))
		f.renamed[node] = logic.Input(pins + len(t.steps))
		t.steps = append(t.steps, [3]logic.Lit{rename(sel), rename(high), rename(low)})
	}
	t.result = rename(root)
	return t
}
