package frame

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/count"
)

// selectorReaders is the least for a hub when looking for selectors, where a control that is missed hides them.
const selectorReaders = 6

// recast states functions over other variables, under which each is true for the same share of the patterns.
//
// Each port of a column gets a new variable y, and each input x of the column becomes "y if the port chooses x, else x".
// Whatever the controls are, the inputs are then still independent, and as often 0 as 1. But the port is now
// just y, so what reads a register file no longer depends on the address.
type recast struct {
	*logic.Copier           // Input i of its graph is support[i]; the new variables follow.
	root          logic.Lit // The copy of the function that it was made for.
	steering      *logic.Steering
	names         []int    // By variable: a number that means the same in other recasts.
	addresses     []int    // The inputs that control ports.
	columnOf      []*block // By variable; nil outside the columns.
}

// block is the variables of a column.
type block struct{ added, inputs []int }

// recast finds the ports under one function. The result can copy any function of support.
func (b *Builder) recast(ctx context.Context, l logic.Lit, support []int) *recast {
	r := &recast{Copier: logic.Extract(b.Graph, support), names: support[:len(support):len(support)], columnOf: make([]*block, len(support))}
	r.root = r.Lit(l)
	r.steering = logic.NewSteering(r.To, r.root)
	s := newSurvey(ctx, r.To, r.root, r.steering.ByWeight(selectorReaders).Controls)
	columns := s.columns(func(inputs []int) [][]int { return b.split(inputs, support) })
	count.Charge(ctx, count.StepWork*s.m.Steps())
	for _, c := range columns {
		variables, least := &block{inputs: c.inputs}, b.Graph.NumInputs()
		for _, input := range c.inputs {
			r.columnOf[input], least = variables, min(least, support[input])
		}
		r.addresses = append(r.addresses, s.m.Support(slices.Concat(c.ports...)...)...)
		for i := range c.ports {
			variables.added = append(variables.added, len(r.names))
			r.names, r.columnOf = append(r.names, least+(1+i)*b.Graph.NumInputs()), append(r.columnOf, variables)
		}
	}
	if len(columns) > 0 {
		r.Then(r.substitute(ctx, s, columns))
		r.root = r.Lit(l)
	}
	return r
}

// substitute returns a copier from the survey's graph to one with the new variables.
func (r *recast) substitute(ctx context.Context, s *survey, columns []column) *logic.Copier {
	to := logic.NewGraph(len(r.names))
	images, order := make([]logic.Lit, s.g.NumInputs()), make([]int, s.g.NumInputs())
	for input := range images {
		images[input], order[s.m.Level(input)] = logic.Input(input), input
	}
	choices := functions{s.m, to, map[bdd.Ref]logic.Lit{}}
	for _, c := range columns {
		for i, input := range c.inputs {
			for p := len(c.ports) - 1; p >= 0; p-- { // Where two ports choose one input, the first has it.
				images[input] = to.Mux(choices.of(c.ports[p][i]), logic.Input(r.columnOf[input].added[p]), images[input])
			}
		}
	}
	whole, short := logic.NewCopier(s.g, to), logic.NewCopier(s.g, to)
	for input, image := range images {
		whole.Set(logic.Input(input), image)
		short.Set(logic.Input(input), image)
	}
	// Only their BDDs show that the selectors no longer read most of the data, so they are rebuilt from those.
	d := logic.NewDiagrams(to, completed(order, len(r.names)), bdd.Options{})
	d.Manager.SetContext(ctx)
	simple := functions{d.Manager, to, map[bdd.Ref]logic.Lit{}}
	for _, p := range s.selectors {
		if d.Manager.Nodes() > mostNodes {
			break
		}
		d.Manager.ClearErr()
		d.Manager.SetStepBudget(portSteps)
		ref := d.Ref(whole.Lit(p.lit))
		if ref != bdd.Invalid && d.Manager.Size(ref) < 2*p.size && len(d.Manager.Support(ref)) < len(s.m.Support(p.ref)) {
			short.Set(p.lit, simple.selector(ref, s.controls))
		}
	}
	count.Charge(ctx, count.StepWork*d.Manager.Steps())
	return short
}

// functions builds small, kept BDDs in a graph whose input v is variable v.
type functions struct {
	m     *bdd.Manager
	g     *logic.Graph
	built map[bdd.Ref]logic.Lit
}

func (f functions) of(ref bdd.Ref) logic.Lit {
	if ref.IsConst() {
		return logic.False.NotIf(ref == bdd.True)
	}
	l, ok := f.built[ref]
	if !ok {
		l = f.g.Mux(logic.Input(f.m.TopVar(ref)), f.of(f.m.High(ref)), f.of(f.m.Low(ref)))
		f.built[ref] = l
	}
	return l
}

// selector builds a function that is a constant or one input under any values of so many top variables. It reads each such input
// once, beside what chooses it. That is shared by the bits of a word, and so is seen to be a control.
func (f functions) selector(ref bdd.Ref, controls int) logic.Lit {
	m := f.m
	data, _, selects := m.Selects(ref, controls)
	if !selects || len(data) > 2*mostPorts {
		return f.of(ref)
	}
	m.SetStepBudget(0)
	var terms []logic.Lit
	rest := ref
	for _, input := range data {
		high, low := m.Keep(m.Cofactor(rest, input, true)), m.Keep(m.Cofactor(rest, input, false))
		plain, inverted := m.Keep(m.And(high, low.Not())), m.Keep(m.And(low, high.Not()))
		rest = m.Keep(m.And(high, low))
		if m.Err() != nil {
			return f.of(ref)
		}
		terms = append(terms, f.g.Mux(logic.Input(input), f.of(plain), f.of(inverted)))
	}
	return logic.Reduce(append(terms, f.of(rest)), f.g.Or)
}
