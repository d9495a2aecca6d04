package grade

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/netlist"
)

// Budgets count conflicts and not time, so that results repeat.
const (
	conflictsPerFault = 100_000
	mostUndecided     = 8 // After so many, the rest are not tried.
)

// decide says, for each stuck line or bridge that the vectors missed, whether any vector would find it.
func (b *Bench) decide(ctx context.Context, missed []fault.Fault) ([]outcome, error) {
	if len(missed) == 0 {
		return nil, ctx.Err()
	}
	result, err := atpg.Redundant(ctx, b.n, missed, atpg.Options{Jobs: b.workers})
	if err != nil || !result.Complete {
		return nil, cmp.Or(err, ctx.Err())
	}
	outcomes := make([]outcome, len(missed))
	for i, status := range result.Status {
		outcomes[i] = [...]outcome{atpg.Undecided: undecided, atpg.Detectable: escaped, atpg.Undetectable: redundant}[status]
	}
	return outcomes, nil
}

// prover does the same for the faults that test generation has no model of.
type prover struct {
	ctx     context.Context
	c       *circuit.Circuit
	clauses *logic.Clauses
	outputs []netlist.Net
	gaveUp  int
}

func (b *Bench) newProver(ctx context.Context) *prover {
	p := &prover{ctx: ctx, c: b.circuit.Clone()}
	p.clauses = logic.NewClauses(p.c.Graph)
	for _, o := range b.n.Outputs() {
		p.outputs = append(p.outputs, o.Net)
	}
	return p
}

// classify asks whether a fault's outputs, which faulty builds in the graph, can differ from the good ones.
func (p *prover) classify(faulty func() []logic.Lit) outcome {
	if p.gaveUp == mostUndecided || p.ctx.Err() != nil {
		return undecided
	}
	defer p.c.Reset()
	defer p.clauses.Reset()
	differs := faulty()
	for i := range differs {
		differs[i] = p.c.Graph.Xor(differs[i], p.c.Output(i))
	}
	switch p.clauses.Solver.Solve(p.ctx, conflictsPerFault, p.clauses.Lit(logic.Reduce(differs, p.c.Graph.Or))) {
	case sat.Sat:
		return escaped
	case sat.Unsat:
		return redundant
	}
	p.gaveUp++
	return undecided
}

// sticking returns the outputs when all the stuck-at faults are present.
func (p *prover) sticking(faults []fault.Fault) []logic.Lit {
	n := p.c.Netlist
	values := make([]logic.Lit, n.NumNets())
	line := func(net netlist.Net, pin int, value logic.Lit) logic.Lit {
		if i := slices.IndexFunc(faults, func(f fault.Fault) bool { return f.Net == net && int(f.Pin) == pin }); i >= 0 {
			return logic.False.NotIf(faults[i].Kind == fault.Stuck1)
		}
		return value
	}
	var pins []logic.Lit
	for net := range netlist.Net(n.NumNets()) {
		value := p.c.Good(net)
		if int(net) >= n.NumInputs() {
			pins = pins[:0]
			for pin, in := range n.Fanins(net) {
				pins = append(pins, line(net, pin, values[in]))
			}
			value = p.c.Gate(net, pins)
		}
		values[net] = line(net, fault.NoPin, value)
	}
	outputs := make([]logic.Lit, len(p.outputs))
	for i, net := range p.outputs {
		outputs[i] = values[net]
	}
	return outputs
}
