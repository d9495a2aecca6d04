package syndrome

import (
	"context"
	"math/big"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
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
	c := circuit.New(n)
	var paths []circuit.Path
	if c.Root(f.Net) != netlist.None {
		paths = c.Paths(nil, f.Net)
	}
	slices.SortFunc(paths, func(p, q circuit.Path) int { return int(p.Output - q.Output) })
	memory := &count.Memory{Bytes: opt.Memory}
	counter := count.Counter{Graph: c.Graph, Workers: parallel.Workers(opt.Jobs), Memory: memory}
	supports, clauses := count.Supports(n), logic.NewClauses(c.Graph)
	effects, oneWay := make([]Effect, len(paths)), false
	for i, p := range paths {
		good := c.Output(int(p.Output))
		flipped := c.Flip(nil, c.Root(f.Net), n.Outputs()[p.Output].Net)[0]
		flips := c.Graph.And(c.Excites(f.Net, int(f.Pin), f.Kind == fault.Stuck1), c.Graph.Xor(flipped, good))
		gains, rise := witness(ctx, clauses, c.Graph.And(flips, good.Not()), n.NumInputs())
		losses, fall := witness(ctx, clauses, c.Graph.And(flips, good), n.NumInputs())
		oneWay = oneWay || rise != nil && losses == logic.False || fall != nil && gains == logic.False
		support := supports[p.Output]
		effects[i] = Effect{Output: int(p.Output), Support: len(support), Pattern: rise}
		if rise == nil {
			effects[i].Pattern = fall
		}
		counter.Lits, counter.Supports = append(counter.Lits, good, gains, losses), append(counter.Supports, support, support, support)
	}
	counter.All(ctx)
	for i := range effects {
		effects[i].setCounts(counter.Ones[3*i], counter.Ones[3*i+1], counter.Ones[3*i+2])
	}
	e := Explanation{Verdict: verdictOf(effects), Effects: effects}
	if oneWay {
		e.Verdict = Testable
	}
	e.Complete = !slices.Contains(counter.Ones, nil) || ctx.Err() == nil && !memory.Spent()
	return e, nil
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
