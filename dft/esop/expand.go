package esop

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/twolevel"
)

// A function of x is f0 where x is 0 and f1 where it is 1. With f2 = f0 ⊕ f1, any two of the three give it.
type rule uint8

const (
	positiveDavio rule = iota // f0 ⊕ x·f2
	negativeDavio             // f1 ⊕ x'·f2
	shannon                   // x'·f0 ⊕ x·f1
)

// plan is the cheapest expansion of one function.
type plan struct {
	cost
	rule       rule
	difference bdd.Ref
}

// expansion turns several outputs into one cover. It gives each a selector variable, below all inputs,
// and expands the XOR of the selected outputs, so that a cube is counted once however many share it.
type expansion struct {
	m        *bdd.Manager
	order    []int
	outputs  []int32
	polarity []bool // By input: whether it is complemented. Nil lets each node choose its rule.
	mostRows int
	plans    []plan // By Ref/2: with all selectors at 0 a function is 0, so none is a complement.
	root     bdd.Ref
}

// expand plans the best pseudo-Kronecker form in an order of the inputs, or the Reed-Muller form of a
// polarity. It returns nil past a limit, and the steps that it took either way.
func (p *problem) expand(functions []*function, order []int, polarity []bool, steps int64) (*expansion, int64) {
	e := &expansion{
		m: p.newManager(len(order)+len(functions), steps), order: order, polarity: polarity,
		mostRows: p.mostRows, plans: make([]plan, 1),
	}
	varOf := positions(order)
	for i, f := range slices.Backward(functions) {
		on, care := f.diagram.load(e.m, varOf)
		sum := e.m.Keep(e.m.Xor(e.root, e.m.And(on, e.m.Var(len(order)+i))))
		for _, done := range []bdd.Ref{on, care, e.root} {
			e.m.Release(done)
		}
		e.root = sum
	}
	for _, f := range functions {
		e.outputs = append(e.outputs, f.output)
	}
	if total, ok := e.plan(e.root); !ok || total.bulk() > p.mostRows {
		return nil, e.m.Steps()
	}
	return e, e.m.Steps()
}

func (e *expansion) cost() cost { return e.plans[e.root/2].cost }

func (e *expansion) plan(f bdd.Ref) (total cost, ok bool) {
	if f == bdd.Invalid {
		return cost{}, false
	}
	if missing := int(f/2) + 1 - len(e.plans); missing > 0 {
		e.plans = append(e.plans, make([]plan, missing)...)
	}
	if known := e.plans[f/2]; known.rows > 0 || f == bdd.False {
		return known.cost, true
	}
	v := e.m.TopVar(f)
	if v >= len(e.order) {
		e.plans[f/2] = plan{cost: cost{rows: 1}}
		return cost{rows: 1}, true
	}
	best := plan{difference: e.m.Keep(e.m.Xor(e.m.Low(f), e.m.High(f)))}
	first, last := positiveDavio, shannon
	if e.polarity != nil {
		if e.polarity[e.order[v]] {
			first = negativeDavio
		}
		last = first
	}
	for r := first; r <= last; r++ {
		total = cost{}
		for _, b := range e.branches(f, r, best.difference) {
			part, ok := e.plan(b.function)
			if !ok {
				return cost{}, false
			}
			total.rows += part.rows
			total.pins += part.pins + part.rows*len(b.literals)
		}
		if r == first || total.compare(best.cost) < 0 {
			best.cost, best.rule = total, r
		}
	}
	e.plans[f/2] = best
	// A part that goes unused is the XOR of two that are used, so if it is huge, so is the whole.
	return best.cost, best.bulk() <= 4*e.mostRows
}

// branch is a function times one sign of the variable above it, or times nothing.
type branch struct {
	function bdd.Ref
	literals []literal
}

var plainSign, negativeSign = []literal{0}, []literal{1}

func (e *expansion) branches(f bdd.Ref, r rule, difference bdd.Ref) [2]branch {
	switch r {
	case positiveDavio:
		return [2]branch{{e.m.Low(f), nil}, {difference, plainSign}}
	case negativeDavio:
		return [2]branch{{e.m.High(f), nil}, {difference, negativeSign}}
	}
	return [2]branch{{e.m.Low(f), negativeSign}, {e.m.High(f), plainSign}}
}

func (e *expansion) cover() cover {
	return e.appendRows(make(cover, 0, e.cost().rows), e.root, nil)
}

func (e *expansion) appendRows(rows cover, f bdd.Ref, prefix []literal) cover {
	if f == bdd.False {
		return rows
	}
	v := e.m.TopVar(f)
	if v >= len(e.order) {
		r := row{literals: slices.Clone(prefix)}
		slices.Sort(r.literals)
		for ; f != bdd.False; f = e.m.Low(f) {
			r.outputs = append(r.outputs, e.outputs[e.m.TopVar(f)-len(e.order)])
		}
		return append(rows, r)
	}
	for _, b := range e.branches(f, e.plans[f/2].rule, e.plans[f/2].difference) {
		longer := prefix
		for _, sign := range b.literals {
			longer = append(longer, twolevel.NewLiteral(e.order[v], sign.Negative()))
		}
		rows = e.appendRows(rows, b.function, longer)
	}
	return rows
}
