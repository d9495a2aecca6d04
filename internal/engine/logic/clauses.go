package logic

import "github.com/faultline-eda/faultline/internal/engine/sat"

// Clauses states functions of a graph to a SAT solver, each node once and only when it is needed.
type Clauses struct {
	Solver *sat.Solver
	g      *Graph
	walker Walker
	lits   []sat.Lit // By node, for those in walker.Order.
}

// NewClauses returns an empty encoding, with a solver of its own.
func NewClauses(g *Graph) *Clauses {
	c := &Clauses{Solver: sat.New(), g: g, lits: make([]sat.Lit, 1)}
	c.Reset()
	return c
}

// Reset forgets every clause. Call it whenever the graph is truncated.
func (c *Clauses) Reset() {
	c.Solver.Reset()
	c.walker.Rewind(0)
	c.lits[0] = c.Solver.NewVar()
	c.Solver.AddClause(c.lits[0].Not())
}

// Lit returns the solver's literal for l, after adding the clauses that define it.
func (c *Clauses) Lit(l Lit) sat.Lit {
	c.lits = grown(c.lits, c.g.Len())
	nodes := c.walker.Visit(c.g, l)
	for _, node := range nodes { // Inputs come first, so that deciding in order is a simulation.
		if !c.g.IsMux(int(node)) {
			c.lits[node] = c.Solver.NewVar()
		}
	}
	for _, node := range nodes {
		if c.g.IsMux(int(node)) {
			c.lits[node] = c.Solver.NewVar()
			c.define(Lit(node) << 1)
		}
	}
	return c.known(l)
}

// Input returns an input's value in the solver's last model, and whether the model has one.
func (c *Clauses) Input(i int) (value, ok bool) {
	if node := Input(i).Node(); node < len(c.walker.seen) && c.walker.seen[node] {
		return c.Solver.Value(c.lits[node]), c.Solver.Assigned(c.lits[node])
	}
	return false, false
}

func (c *Clauses) known(l Lit) sat.Lit { return c.lits[l.Node()].NotIf(l.Inverted()) }

func (c *Clauses) define(l Lit) {
	for _, product := range []Lit{l, l.Not()} {
		if p, q, ok := c.g.factors(product); ok {
			out, x, y := c.known(product), c.known(p), c.known(q)
			c.Solver.AddClause(out.Not(), x)
			c.Solver.AddClause(out.Not(), y)
			c.Solver.AddClause(out, x.Not(), y.Not())
			return
		}
	}
	n := &c.g.nodes[l.Node()]
	out, sel, high, low := c.known(l), c.known(n.sel), c.known(n.high), c.known(n.low)
	c.Solver.AddClause(sel.Not(), high.Not(), out)
	c.Solver.AddClause(sel.Not(), high, out.Not())
	c.Solver.AddClause(sel, low.Not(), out)
	c.Solver.AddClause(sel, low, out.Not())
	if high != low.Not() { // Implied, but they propagate before sel is known.
		c.Solver.AddClause(high.Not(), low.Not(), out)
		c.Solver.AddClause(high, low, out.Not())
	}
}
