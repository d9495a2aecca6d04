package equiv

import (
	"errors"
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/netlist"
)

// ports says how the netlists of a check are wired together.
type ports struct {
	names           []string // The shared inputs.
	a, b, dontCares side
}

// side is one netlist of a check.
type side struct {
	n       *netlist.Netlist // Nil for absent don't-cares.
	inputs  []logic.Lit      // Each is a shared input or a constant.
	outputs []int            // For each output of a, this netlist's, or -1.
}

func matchPorts(a, b *netlist.Netlist, opt Options) (*ports, error) {
	var nowhere netlist.Position
	for _, name := range slices.Sorted(maps.Keys(opt.Ties)) {
		if !slices.Contains(b.InputNames(), name) {
			return nil, netlist.Errorf(nowhere, "%s has no input %q to tie", b.Name(), name)
		}
	}
	p, shared := &ports{}, map[string]logic.Lit{}
	wire := func(n *netlist.Netlist, ties map[string]bool) side {
		s := side{n: n, outputs: matchOutputs(a, n)}
		for _, name := range n.InputNames() {
			l, ok := shared[name]
			if value, tied := ties[name]; tied {
				l = logic.False.NotIf(value)
			} else if !ok {
				l = logic.Input(len(p.names))
				shared[name], p.names = l, append(p.names, name)
			}
			s.inputs = append(s.inputs, l)
		}
		return s
	}
	p.a, p.b = wire(a, nil), wire(b, opt.Ties)
	if i := slices.Index(p.b.outputs, -1); i >= 0 {
		return nil, netlist.Errorf(nowhere, "%s has no output %q to compare", b.Name(), a.Outputs()[i].Name)
	}
	if opt.DontCares && a.DontCare() != nil {
		p.dontCares = wire(a.DontCare(), nil)
	}
	return p, nil
}

func matchOutputs(a, other *netlist.Netlist) []int {
	index := map[string]int{}
	for i, o := range other.Outputs() {
		index[o.Name] = i + 1
	}
	matches := make([]int, len(a.Outputs()))
	for i, o := range a.Outputs() {
		matches[i] = index[o.Name] - 1
	}
	return matches
}

func (p *ports) prover() *prover {
	g := logic.NewGraph(len(p.names))
	lower := func(s side) []logic.Lit {
		outputs := make([]logic.Lit, len(p.a.outputs))
		if s.n != nil {
			nets := circuit.Lower(g, s.n, s.inputs)
			for i, own := range s.outputs {
				if own >= 0 {
					outputs[i] = nets[s.n.Outputs()[own].Net]
				}
			}
		}
		return outputs
	}
	a, b, dontCares := lower(p.a), lower(p.b), lower(p.dontCares)
	pairs := make([]pair, len(a))
	for i := range pairs {
		pairs[i] = pair{output: i, a: a[i], b: b[i], care: dontCares[i].Not()}
	}
	return newProver(g, pairs)
}

// confirm simulates a counterexample on the netlists themselves.
func (p *ports) confirm(witness []bool) (Result, error) {
	a, errA := p.a.respond(witness)
	b, errB := p.b.respond(witness)
	dontCares, err := p.dontCares.respond(witness)
	if err := errors.Join(errA, errB, err); err != nil {
		return Result{}, err
	}
	for i, o := range p.a.n.Outputs() {
		if a[i] != b[i] && (dontCares == nil || !dontCares[i]) {
			result := Result{Verdict: Different, Output: o.Name, Counterexample: map[string]bool{}}
			for input, name := range p.names {
				result.Counterexample[name] = witness[input]
			}
			return result, nil
		}
	}
	return Result{}, errors.New("equiv: internal error: a counterexample does not hold in simulation")
}

// respond returns this side's value for each output of a.
func (s side) respond(witness []bool) ([]bool, error) {
	if s.n == nil {
		return nil, nil
	}
	vs, row := sim.NewVectors(len(s.inputs)), make([]bool, len(s.inputs))
	for i, l := range s.inputs {
		row[i] = l == logic.True || l > logic.True && witness[l.Node()-1]
	}
	vs.Append(row)
	responses, err := sim.Simulate(s.n, vs)
	if err != nil {
		return nil, err
	}
	values := make([]bool, len(s.outputs))
	for i, own := range s.outputs {
		values[i] = own >= 0 && responses.At(0, own)
	}
	return values, nil
}
