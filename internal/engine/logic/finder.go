package logic

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/sat"
)

// Finder looks for patterns with a SAT solver, to which it states only as much of a graph as it must.
// It starts from the nodes next to the goals, and leaves those that they read free. Where a model relies
// on a free node, it states more and asks again. So a local contradiction, or one path through a
// tree of multiplexers, costs little however large the cones are.
type Finder struct {
	Cube []Lit // After Sat: inputs, each true, that meet the goals whatever the other inputs are.

	clauses *Clauses // Its walker is not used.
	states  []state  // By node.
	nodes   []int32  // Those with a variable.
	queue   []int32
	relied  []int32
	order   []sat.Lit
}

type state struct{ named, stated, relied bool }

// leastGrowth is the fewest nodes that are stated between two questions.
const leastGrowth = 64

// Reset forgets every clause, and turns to g. Call it first, and whenever the graph is truncated.
func (f *Finder) Reset(g *Graph) {
	if f.clauses == nil || f.clauses.g != g {
		f.clauses = NewClauses(g)
	}
	f.clauses.Reset()
	for _, node := range f.nodes {
		f.states[node] = state{}
	}
	f.nodes = f.nodes[:0]
}

// Work returns the propagations since the last Reset, and the like for stating the clauses.
func (f *Finder) Work() int64 {
	const perNode = 6
	return f.clauses.Solver.Stats().Propagations + perNode*int64(len(f.nodes))
}

// Effort bounds a question.
type Effort struct {
	Conflicts int64
	Nodes     int // Once so many are stated, no more are.
}

// Find looks for a pattern under which all goals hold.
func (f *Finder) Find(ctx context.Context, effort Effort, goals ...Lit) sat.Result {
	c := f.clauses
	c.lits, f.states = grown(c.lits, c.g.Len()), grown(f.states, c.g.Len())
	f.states[0] = state{named: true, stated: true, relied: true}
	assumptions := make([]sat.Lit, len(goals))
	f.queue = f.queue[:0]
	for i, l := range goals {
		f.name(l)
		assumptions[i] = c.known(l)
	}
	for limit := c.Solver.Stats().Conflicts + effort.Conflicts; ; {
		f.grow()
		answer := c.Solver.Solve(ctx, max(limit-c.Solver.Stats().Conflicts, 1), assumptions...)
		if answer != sat.Sat || f.justify(goals) {
			return answer
		}
		if len(f.nodes) >= effort.Nodes {
			return sat.Unknown
		}
	}
}

// Blames reports, after Unsat, whether the proof needs a goal.
func (f *Finder) Blames(goal Lit) bool {
	return slices.Contains(f.clauses.Solver.Failed(), f.clauses.known(goal))
}

// name gives a node a variable, and queues it to be stated.
func (f *Finder) name(l Lit) {
	c, node := f.clauses, l.Node()
	if f.states[node].named {
		return
	}
	f.states[node].named, c.lits[node] = true, c.Solver.NewVar()
	f.nodes = append(f.nodes, int32(node))
	if c.g.IsMux(node) {
		f.queue = append(f.queue, int32(node))
		c.Solver.SetPhase(c.lits[node].NotIf(c.g.nodes[node].high != True)) // An OR is mostly 1, and an AND 0.
	}
}

// grow states the queued nodes and some below them, breadth first.
func (f *Finder) grow() {
	c := f.clauses
	for i, most := 0, len(f.queue)+max(leastGrowth, len(f.nodes)/4); i < min(len(f.queue), most); i++ {
		node := f.queue[i]
		n := &c.g.nodes[node]
		f.name(n.sel)
		f.name(n.high)
		f.name(n.low)
		c.define(Lit(node) << 1)
		f.states[node].stated = true
	}
	f.order = f.order[:0]
	for _, stated := range []bool{false, true} { // The free nodes first, so that deciding in order is a simulation.
		for _, node := range f.nodes {
			if f.states[node].stated == stated {
				f.order = append(f.order, c.lits[node])
			}
		}
	}
	c.Solver.Restrict(f.order)
}

// justify follows the goals down to what gives them their values in the model. It reports whether
// that is only inputs, and queues the free nodes otherwise.
func (f *Finder) justify(goals []Lit) bool {
	c := f.clauses
	value := func(l Lit) bool { return c.Solver.Value(c.known(l)) }
	f.Cube, f.queue, f.relied = f.Cube[:0], f.queue[:0], f.relied[:0]
	for _, l := range goals {
		f.rely(l)
	}
	for i := 0; i < len(f.relied); i++ {
		switch node := f.relied[i]; {
		case !c.g.IsMux(int(node)):
			input := Lit(node) << 1
			f.Cube = append(f.Cube, input.NotIf(!value(input)))
		case !f.states[node].stated:
			f.queue = append(f.queue, node)
		default:
			reason, chosen, other := c.g.Operands(int(node))
			if !value(reason) {
				chosen, other = other, chosen
			}
			if f.states[other.Node()].relied && value(other) == value(chosen) {
				reason = other
			}
			f.rely(reason)
			f.rely(chosen)
		}
	}
	for _, node := range f.relied {
		f.states[node].relied = false
	}
	return len(f.queue) == 0
}

func (f *Finder) rely(l Lit) {
	if s := &f.states[l.Node()]; !s.relied {
		s.relied, f.relied = true, append(f.relied, int32(l.Node()))
	}
}
