package esop

import (
	"slices"
	"sync/atomic"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/twolevel"
	"github.com/faultline-eda/faultline/netlist"
)

// function is what is known of one output alone.
type function struct {
	output  int32
	diagram *diagram // Nil if the BDD is past a limit, which only an output written as an ESOP survives.
	cover   cover    // Some ESOP of it.
}

// attempt is the outcome of work on one output.
type attempt struct {
	tried, failed bool
	steps         int64
	rows          int // As [cost.bulk] counts them.
}

// eachOutput runs try on the outputs, narrow ones first, until failures have wasted too much work or the
// rows are too many. It returns a limit error if any failed, which is the same for any number of jobs.
func (p *problem) eachOutput(kind Kind, try func(worker, output int) attempt) error {
	if p.FailFast {
		return p.untilFailure(kind, try)
	}
	attempts := make([]attempt, len(p.byWidth))
	var wasted, rows atomic.Int64
	parallel.Each(p.ctx, p.bddJobs, len(attempts), func(worker, i int) {
		if p.hopeless(wasted.Load(), rows.Load()) {
			return
		}
		if worker == 0 {
			p.report(progressStarted * i / len(attempts))
		}
		a := try(worker, p.byWidth[i])
		a.tried = true
		attempts[i] = a
		rows.Add(int64(a.rows))
		if a.failed || wasted.Load() > 0 {
			wasted.Add(a.steps)
		}
	})
	if err := p.ctx.Err(); err != nil {
		return err
	}
	return p.blame(kind, attempts, try)
}

// findFunctions gives each output a diagram and a first cover.
func (p *problem) findFunctions() error {
	graph, on, care := p.lower()
	builders := make([]*builder, p.bddJobs)
	p.functions = make([]*function, len(on))
	return p.eachOutput(p.Kind, func(worker, o int) attempt {
		if builders[worker] == nil {
			builders[worker] = &builder{problem: p, graph: graph, reader: twolevel.NewReader(p.n)}
		}
		f, a := builders[worker].function(o, on[o], care[o])
		p.functions[o] = f
		return a
	})
}

// lower returns where each output is 1 and where it matters.
func (p *problem) lower() (g *logic.Graph, on, care []logic.Lit) {
	c := circuit.New(p.n)
	g = c.Graph
	for o := range p.n.Outputs() {
		on, care = append(on, c.Output(o)), append(care, logic.True)
	}
	dc := p.n.DontCare()
	if !p.DontCares || dc == nil {
		return g, on, care
	}
	free := lowerDontCares(g, p.n, dc)
	for o, output := range p.n.Outputs() {
		if l, ok := free[output.Name]; ok {
			care[o] = l.Not()
		}
	}
	return g, on, care
}

// lowerDontCares returns the don't-cares by output name. It leaves out those that read an input which
// n lacks: to use them would need a proof for both values of that input.
func lowerDontCares(g *logic.Graph, n, dc *netlist.Netlist) map[string]logic.Lit {
	byName := map[string]logic.Lit{}
	for i, name := range n.InputNames() {
		byName[name] = logic.Input(i)
	}
	inputs := make([]logic.Lit, dc.NumInputs())
	for i, name := range dc.InputNames() {
		inputs[i] = byName[name]
	}
	values, free := circuit.Lower(g, dc, inputs), map[string]logic.Lit{}
	for o, support := range dc.Supports() {
		if !slices.ContainsFunc(support, func(in netlist.Net) bool { return inputs[in] == logic.False }) {
			free[dc.Outputs()[o].Name] = values[dc.Outputs()[o].Net]
		}
	}
	return free
}

// builder finds functions on one thread.
type builder struct {
	*problem
	graph  *logic.Graph
	reader *twolevel.Reader
	walker logic.Walker
	copies []logic.Lit // By node of the graph.
}

func (b *builder) function(o int, on, care logic.Lit) (*function, attempt) {
	f := &function{output: int32(o)}
	var found bool
	f.cover, found = xorOfProducts(b.reader, b.n.Outputs()[o].Net, o)
	budget := int64(stepsPerOutput)
	if found { // The source is an ESOP, so a BDD is only a hope of a better one.
		budget /= 16
	}
	var a attempt
	f.diagram, a.steps = b.diagram(on, care, budget)
	if f.diagram != nil {
		for _, order := range [][]int{f.diagram.order, reversed(f.diagram.order)} {
			// A second order seldom rescues a first that took long.
			e, steps := b.expand([]*function{f}, order, nil, budget)
			a.steps, budget = a.steps+steps, min(budget/8, 4*steps+1<<16)
			if e != nil && (!found || e.cost().rows < len(f.cover)) {
				f.cover, found = e.cover(), true
			}
		}
	}
	a.failed, a.rows = !found, f.cover.bulk()
	return f, a
}

// diagram builds the BDDs in a manager of their own, so that each output gets the order that suits it.
func (b *builder) diagram(on, care logic.Lit, budget int64) (*diagram, int64) {
	cone, inputs, roots := b.extract(on, care)
	// With the deepest inputs at the bottom, each gate of a chain adds one node.
	order := reversed(cone.Order(roots, sets.Below(len(inputs))))
	d := logic.NewDiagrams(cone, order, bdd.Options{MaxNodes: len(order) + b.mostNodes, MaxSteps: budget, AutoReorder: true})
	m := d.Manager
	m.SetContext(b.ctx)
	refs := d.Only(roots...)
	overhead := 8 * int64(cone.Len())
	if m.Err() != nil {
		return nil, overhead + m.Steps()
	}
	m.SetStepBudget(budget / 8)
	m.Reorder() // If it runs out of steps, the order is still a good one.
	return saveDiagram(m, inputs, refs[0], refs[1]), overhead + m.Steps()
}

// extract copies what the roots read into a graph of its own, so that a small output of a large design
// costs little. It also returns the design's input for each of the copy's.
func (b *builder) extract(roots ...logic.Lit) (cone *logic.Graph, inputs []int, copies []logic.Lit) {
	if b.copies == nil {
		b.copies = make([]logic.Lit, b.graph.Len())
	}
	b.walker.Rewind(0)
	for _, root := range roots {
		b.walker.Visit(b.graph, root)
	}
	for _, node := range b.walker.Order {
		if !b.graph.IsMux(int(node)) {
			b.copies[node], inputs = logic.Input(len(inputs)), append(inputs, int(node)-1)
		}
	}
	cone = logic.NewGraph(len(inputs))
	copyOf := func(l logic.Lit) logic.Lit { return b.copies[l.Node()].NotIf(l.Inverted()) }
	for _, node := range b.walker.Order {
		if b.graph.IsMux(int(node)) {
			sel, high, low := b.graph.Operands(int(node))
			b.copies[node] = cone.Mux(copyOf(sel), copyOf(high), copyOf(low))
		}
	}
	for _, root := range roots {
		copies = append(copies, copyOf(root))
	}
	return cone, inputs, copies
}
