package circuit

import "github.com/faultline-eda/faultline/netlist"

// Dominator returns the first net that every path from net goes through; net must have a root and
// not be one. If a single pin of that net's gate is the only way on, it is pin, which is otherwise -1.
func (c *Circuit) Dominator(net netlist.Net) (next netlist.Net, pin int) {
	if c.soleGate[net] == netlist.None {
		return c.dominator[net], -1
	}
	return c.dominator[net], int(c.solePin[net])
}

// SumWord returns the value under 64 patterns of a gate of kind Sum. words holds a zero and then the
// word at each pin; it is returned, grown, for reuse. Any goroutine may call this.
func (c *Circuit) SumWord(gate netlist.Net, words []uint64) (value uint64, scratch []uint64) {
	t := c.templates[c.Netlist.Cover(gate)]
	for _, s := range t.steps {
		sel := s[0].In(words)
		words = append(words, sel&s[1].In(words)|^sel&s[2].In(words))
	}
	return t.result.In(words), words
}

// OfWords returns a circuit with no graph, which is far quicker to make. It serves only [Circuit.Root] and the methods of this file.
func OfWords(n *netlist.Netlist) *Circuit {
	return &Circuit{design: &design{Netlist: n, templates: makeTemplates(n)}}
}
