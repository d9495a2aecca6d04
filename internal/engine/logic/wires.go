package logic

import (
	"context"
	"slices"
)

const (
	wireCost      = 1.2  // By which a level's cost grows with each wire. Wires are far from independent, so it is well under 2.
	mostWires     = 2000 // More would overflow that cost.
	shortenPasses = 8
)

// wiring counts the wires across the levels of an order. A node is ready at the level of its last input, and is a
// wire from there until all its readers are ready. A BDD must tell the values of a level's wires apart.
type wiring struct {
	g             *Graph
	cone          []int32
	nodes         []wire
	above, beyond []int     // By level: the wires with the moving input yet to come, and with it past.
	costs         []float64 // By number of wires.
}

type wire struct {
	from, to int32 // Levels, were the moving input on top.
	moves    bool  // Whether it depends on the moving input.
	waits    bool  // Whether a reader does.
}

// Shorten moves each input in turn to the place in an order that leaves the fewest wires across the levels. That draws
// together the bits that gates combine. It returns the new order and the nodes that it visited, and stops after so many.
func (g *Graph) Shorten(ctx context.Context, root Lit, order []int, mostWork int64) (_ []int, work int64) {
	w := wiring{g: g, cone: g.Cone(root), nodes: make([]wire, g.Len()), above: make([]int, len(order)), beyond: make([]int, len(order))}
	for cost := 1.0; len(w.costs) <= min(len(w.cone), mostWires); cost *= wireCost {
		w.costs = append(w.costs, cost)
	}
	movable, order := order, slices.Clone(order)
	for pass, moved := 0, true; moved && pass < shortenPasses; pass++ {
		moved = false
		for _, input := range movable {
			if work >= mostWork || ctx.Err() != nil {
				return order, work
			}
			from := slices.Index(order, input)
			order = slices.Delete(order, from, from+1)
			w.trace(order, input)
			w.count()
			to := w.bestPlace(from)
			order, moved, work = slices.Insert(order, to, input), moved || to != from, work+int64(len(w.cone))
		}
	}
	return order, work
}

func (w *wiring) trace(others []int, moving int) {
	w.nodes[Input(moving).Node()] = wire{moves: true}
	for i, input := range others {
		w.nodes[Input(input).Node()] = wire{from: int32(i + 1)}
	}
	for _, node := range w.cone {
		if !w.g.IsMux(int(node)) {
			continue
		}
		n := &w.g.nodes[node]
		sel, high, low := &w.nodes[n.sel.Node()], &w.nodes[n.high.Node()], &w.nodes[n.low.Node()]
		own := wire{from: max(sel.from, high.from, low.from), moves: sel.moves || high.moves || low.moves}
		for _, in := range [...]*wire{sel, high, low} {
			in.to, in.waits = max(in.to, own.from), in.waits || own.moves
		}
		w.nodes[node] = own
	}
}

func (w *wiring) count() {
	clear(w.above)
	clear(w.beyond)
	for _, node := range w.cone {
		at := &w.nodes[node]
		to := max(at.from, at.to)
		w.beyond[at.from]++
		w.beyond[to]--
		if !at.moves {
			w.above[at.from]++
		}
		if !at.moves && !at.waits {
			w.above[to]--
		}
	}
	for level := 1; level < len(w.above); level++ {
		w.above[level] += w.above[level-1]
		w.beyond[level] += w.beyond[level-1]
	}
}

// bestPlace stays where it is unless another place is better.
func (w *wiring) bestPlace(from int) int {
	sink := func(to int) float64 { // What it adds to go there from one place up.
		return w.costs[min(w.above[to], mostWires)] - w.costs[min(w.beyond[to-1], mostWires)]
	}
	best, least := from, 0.0
	for to, cost := from+1, 0.0; to < len(w.above); to++ {
		cost += sink(to)
		if cost < least {
			best, least = to, cost
		}
	}
	for to, cost := from-1, 0.0; to >= 0; to-- {
		cost -= sink(to + 1)
		if cost < least {
			best, least = to, cost
		}
	}
	return best
}
