package logic

import "slices"

// maxInner is the most inputs of an inner loop.
const maxInner = 4

// CompileCounts is like [Compiler.Compile], for a program that only counts over all patterns of support.
// The order of the patterns is then free. So the inputs that fewest nodes depend on change fastest, and the
// other nodes are computed once for several blocks. In an array multiplier that is most of them.
func (c *Compiler) CompileCounts(g *Graph, probes []Probe, support []int) *Program {
	p := &Program{probes: len(probes)}
	c.schedule(g, p, nil, probes)
	if Blocks(len(support)) >= 1<<(2*maxInner) {
		c.nest(g, p, support)
	}
	return c.finish(g, p, nil, probes)
}

// nest picks the inner inputs, if any are worth it, and marks the nodes that do not depend on them as outer.
func (c *Compiler) nest(g *Graph, p *Program, support []int) {
	order := c.walker.Order
	c.findReads(g, support)
	var inner, chosen uint64
	least := 0.8 * float64(len(order)) // Ops a block. Outer values crowd the cache, so a small saving is none.
	for size := 1; size <= maxInner; size++ {
		next, fewest := c.leastRead(inner, len(support))
		inner |= next
		if ops := float64(fewest) + float64(len(order)-fewest)/float64(int(1)<<size); ops < least {
			chosen, least = inner, ops
		}
	}
	for position, input := range support {
		if chosen>>position&1 == 1 {
			p.inner = append(p.inner, input)
		}
	}
	for _, node := range order {
		c.cells[node].outer = chosen != 0 && c.reads[node]&chosen == 0
	}
}

// findReads notes which members of support each walked node depends on.
func (c *Compiler) findReads(g *Graph, support []int) {
	c.reads = grown(c.reads, g.Len())
	for _, node := range c.walker.Order {
		if n := &g.nodes[node]; g.IsMux(int(node)) {
			c.reads[node] = c.reads[n.sel.Node()] | c.reads[n.high.Node()] | c.reads[n.low.Node()]
		} else {
			position, _ := slices.BinarySearch(support, int(node)-1)
			c.reads[node] = 1 << position
		}
	}
}

// leastRead returns the input that leaves the fewest nodes reading it or one of inner, and their number.
func (c *Compiler) leastRead(inner uint64, inputs int) (best uint64, fewest int) {
	for position := range inputs {
		bit, readers := uint64(1)<<position, 0
		for _, node := range c.walker.Order {
			if c.reads[node]&(inner|bit) != 0 {
				readers++
			}
		}
		if inner&bit == 0 && (best == 0 || readers < fewest) {
			best, fewest = bit, readers
		}
	}
	return best, fewest
}
