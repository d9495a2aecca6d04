package syndrome

import (
	"context"
	"math/big"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/model/frame"
	"github.com/faultline-eda/faultline/netlist"
)

// Effect is what a fault does to one output. Counts are over its support, and nil if a budget ran out first.
type Effect struct {
	Output       int
	Support      int
	Good, Faulty *big.Int // The syndromes.
	Gained, Lost *big.Int // Patterns under which the output rises, and falls.
	Pattern      []bool   // A value for each input under which the output is wrong; nil if none was found.
}

// Explanation shows the counts behind the verdict on one fault.
type Explanation struct {
	Verdict  Verdict
	Effects  []Effect // For each output that the fault has a path to, in order.
	Complete bool     // False if ctx ended or memory ran short.
}

const explainConflicts = 20_000

// Explain counts what one stuck-at fault of n does to each output. It fails only for a bridge.
// If ctx ends, it returns what it knows so far.
func Explain(ctx context.Context, n *netlist.Netlist, f fault.Fault, opt Options) (Explanation, error) {
	if f.Kind.IsBridge() {
		return Explanation{}, netlist.Errorf(netlist.Position{}, "%s is a bridge, and only stuck-at faults have a verdict", f.Name(n))
	}
	a := unprepared(ctx, n, slices.Values([]fault.Fault{f}), 1, Options{Jobs: opt.Jobs, Memory: opt.Memory})
	a.makeCircuit()
	c := a.circuit.Clone()
	var paths []circuit.Path
	if c.Root(f.Net) != netlist.None {
		paths = c.Paths(nil, f.Net)
	}
	slices.SortFunc(paths, func(p, q circuit.Path) int { return int(p.Output - q.Output) })
	decision := Decision{Verdict: Undecided, Output: -1}
	if slices.ContainsFunc(paths, func(p circuit.Path) bool { return len(a.supports[p.Output]) > count.MaxSupport }) {
		decision = a.decideFirst()
	}
	counter := count.Counter{Graph: c.Graph, Workers: a.opt.Jobs, Memory: &a.memory, Ones: make([]*big.Int, 3*len(paths))}
	effects, order := make([]Effect, len(paths)), sets.Below(len(paths))
	for i, p := range paths {
		good, support := c.Output(int(p.Output)), a.supports[p.Output]
		flipped := c.Flip(nil, c.Root(f.Net), n.Outputs()[p.Output].Net)[0]
		flips := c.Graph.And(c.Excites(f.Net, int(f.Pin), f.Kind == fault.Stuck1), c.Graph.Xor(flipped, good))
		effects[i] = Effect{Output: int(p.Output), Support: len(support)}
		counter.Lits = append(counter.Lits, good, c.Graph.And(flips, good.Not()), c.Graph.And(flips, good))
		counter.Supports = append(counter.Supports, support, support, support)
		if int(p.Output) == decision.Output {
			a.countOnFrame(c.Graph, decision.Output, counter.Lits[3*i:], counter.Ones[3*i:])
			order[0], order[i] = i, 0
		}
	}
	oneWay, cutShort := findPatterns(ctx, &counter, effects, order)
	counter.All(ctx)
	for i := range effects {
		effects[i].setCounts(counter.Ones[3*i], counter.Ones[3*i+1], counter.Ones[3*i+2])
	}
	e := Explanation{Verdict: verdictOf(effects), Effects: effects}
	switch {
	case oneWay:
		e.Verdict = Testable
	case e.Verdict == Undecided:
		e.Verdict = decision.Verdict
	}
	e.Complete = !cutShort && (!slices.Contains(counter.Ones, nil) || ctx.Err() == nil && !a.memory.Spent())
	return e, nil
}

// decideFirst proves the one fault as [Decide] does, in half of the time. That takes far less than the counts at wide outputs do.
func (a *analysis) decideFirst() Decision {
	a.prepare(a.makeClasses, a.rankOutputs, a.makeUnits)
	whole := a.ctx
	defer func() { a.ctx = whole }()
	half, cancel := parallel.ShareOfTime(whole, 0.5)
	defer cancel()
	a.ctx, a.uncounted = half, true
	return a.run(ladder).Faults[0]
}

// countOnFrame finds the ones of some functions of g on the frame of an output, as far as they fit.
func (a *analysis) countOnFrame(g *logic.Graph, output int, lits []logic.Lit, ones []*big.Int) {
	budget, support := count.Budgets[2], a.supports[output]
	built, _ := a.frames.Build(a.ctx, frame.Request{
		Function: a.circuit.Output(output), Support: support, Uses: 1, Budget: budget, Starts: 2, Earlier: a.frameOrders, Workers: 1,
	})
	if built == nil {
		return
	}
	f := built.Clone(g)
	for i, l := range lits {
		ref := f.Add(l, budget.Steps)
		if ref != bdd.Invalid {
			ones[i] = f.Ones(ref, len(support))
		}
	}
}

// findPatterns gives the effects their patterns in some order, in half of the time. The counter has three functions for each:
// the output, its gains and its losses. It reports whether an output is proved to move one way only.
func findPatterns(ctx context.Context, counter *count.Counter, effects []Effect, order []int) (oneWay, cutShort bool) {
	ctx, cancel := parallel.ShareOfTime(ctx, 0.5)
	defer cancel()
	clauses, inputs := logic.NewClauses(counter.Graph), counter.Graph.NumInputs()-1 // Not the spare.
	for _, i := range order {
		if ctx.Err() != nil {
			break
		}
		gains, rise := witness(ctx, clauses, counter.Lits[3*i+1], inputs)
		losses, fall := witness(ctx, clauses, counter.Lits[3*i+2], inputs)
		oneWay = oneWay || rise != nil && losses == logic.False || fall != nil && gains == logic.False
		counter.Lits[3*i+1], counter.Lits[3*i+2], effects[i].Pattern = gains, losses, rise
		if rise == nil {
			effects[i].Pattern = fall
		}
	}
	return oneWay, ctx.Err() != nil
}

// witness returns f, or False if that is proved equal, and a pattern that makes it true if it finds one.
func witness(ctx context.Context, clauses *logic.Clauses, f logic.Lit, inputs int) (logic.Lit, []bool) {
	switch clauses.Solver.Solve(ctx, explainConflicts, clauses.Lit(f)) {
	case sat.Unsat:
		return logic.False, nil
	case sat.Unknown:
		return f, nil
	}
	pattern := make([]bool, inputs)
	for i := range pattern {
		pattern[i], _ = clauses.Input(i)
	}
	return f, pattern
}

func (e *Effect) setCounts(good, gained, lost *big.Int) {
	e.Good, e.Gained, e.Lost = good, gained, lost
	if good != nil && gained != nil && lost != nil {
		e.Faulty = new(big.Int).Add(good, gained)
		e.Faulty.Sub(e.Faulty, lost)
	}
}

func verdictOf(effects []Effect) Verdict {
	verdict := Redundant
	for _, e := range effects {
		switch {
		case e.Gained == nil || e.Lost == nil:
			verdict = Undecided
		case e.Gained.Cmp(e.Lost) != 0:
			return Testable
		case e.Gained.Sign() > 0 && verdict == Redundant:
			verdict = Untestable
		}
	}
	return verdict
}
