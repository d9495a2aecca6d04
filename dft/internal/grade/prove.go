package grade

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/circuit"
	"github.com/faultline-eda/faultline/internal/logic"
	"github.com/faultline-eda/faultline/internal/sat"
	"github.com/faultline-eda/faultline/netlist"
)

// Budgets count conflicts and not time, so that results repeat.
const (
	conflictsPerFault = 100_000
	mostUndecided     = 8 // After so many, the rest are not tried.
)

// prover sorts the faults that the vectors missed.
type prover struct {
	ctx     context.Context
	c       *circuit.Circuit
	clauses *logic.Clauses
	outputs []netlist.Net
	tally   *Tally
}

func (b *Bench) newProver(ctx context.Context, t *Tally) *prover {
	p := &prover{ctx: ctx, c: b.circuit.Clone(), tally: t}
	p.clauses = logic.NewClauses(p.c.Graph)
	for _, o := range b.n.Outputs() {
		p.outputs = append(p.outputs, o.Net)
	}
	return p
}

// sort files a fault by whether its outputs, which faulty builds in the graph, can differ from the good ones.
func (p *prover) sort(name string, faulty func() []logic.Lit) {
	t, list := p.tally, &p.tally.Undecided
	if len(t.Undecided) < mostUndecided && p.ctx.Err() == nil {
		differs := faulty()
		for i := range differs {
			differs[i] = p.c.Graph.Xor(differs[i], p.c.Output(i))
		}
		switch p.clauses.Solver.Solve(p.ctx, conflictsPerFault, p.clauses.Lit(logic.Reduce(differs, p.c.Graph.Or))) {
		case sat.Sat:
			list = &t.Escaped
		case sat.Unsat:
			list = &t.Redundant
		}
		p.c.Reset()
		p.clauses.Reset()
	}
	*list = append(*list, name)
}

// forcing returns the outputs when each of the nets carries value.
func (p *prover) forcing(value logic.Lit, nets ...netlist.Net) []logic.Lit {
	var forced []circuit.Forced
	for _, net := range nets {
		forced = append(forced, circuit.Forced{Net: net, Value: value})
	}
	return p.c.Force(nil, forced, p.outputs...)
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
