package points

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/netlist"
)

// window is how much of the circuit round a fault one attempt at a proof takes in, and how long it tries.
type window struct {
	ahead, nets int
	conflicts   int64
	mostFaults  int // It is not tried on more at once. Of so many, most are testable.
}

// Most redundancy is local, and a proof in a small window costs a thousandth of one on a large circuit.
var windows = []window{{12, 64, 30, math.MaxInt}, {96, 512, 200, 8000}, {1024, 6144, 1000, 64}}

// prover proves faults redundant. The nets that enter a window are free, and those that leave it count as outputs,
// so a fault with no test there has none at all. One that has a test there may still be redundant.
type prover struct {
	*graph
	g            *logic.Graph
	clauses      *logic.Clauses
	good, faulty []logic.Lit // By net.
	place        []uint8     // By net.
	live         []bool      // By net: whether it has a path to an output.
	inside       []netlist.Net
	pending      queue
	operands     []logic.Lit
	words        []uint64
}

// Where a net is.
const (
	outside uint8 = iota
	entering
	behind
	ahead
)

func newProver(g *graph) *prover {
	p := &prover{
		graph: g, g: logic.NewGraph(int(g.nets)), good: make([]logic.Lit, g.nets), faulty: make([]logic.Lit, g.nets),
		place: make([]uint8, g.nets), pending: newQueue(g.nets),
	}
	var outputs []netlist.Net
	for net, is := range g.isOutput {
		if is {
			outputs = append(outputs, netlist.Net(net))
		}
	}
	p.clauses, p.live = logic.NewClauses(p.g), g.n.Cone(outputs...)
	return p
}

// redundant tries some windows in turn.
func (p *prover) redundant(ctx context.Context, f target, tries ...window) bool {
	if !p.live[p.gate[f.line()]] {
		return true
	}
	for _, w := range tries {
		result, whole := p.solve(ctx, f, w)
		if result == sat.Unsat || result == sat.Sat && whole {
			return result == sat.Unsat
		}
	}
	return false
}

func (p *prover) solve(ctx context.Context, f target, w window) (result sat.Result, whole bool) {
	defer p.g.Truncate(p.g.Len())
	whole = p.open(p.gate[f.line()], w)
	defer p.close()
	excited, seen := p.miter(f)
	if seen == logic.False {
		return sat.Unsat, whole
	}
	if p.easy(seen, f) {
		return sat.Sat, whole
	}
	p.clauses.Reset()
	goals := []sat.Lit{p.clauses.Lit(excited), p.clauses.Lit(seen)}
	result = p.clauses.Solver.Solve(ctx, w.conflicts, goals...)
	return result, whole
}

// open marks the nets of a window, and reports whether they are all that matter to the gate.
func (p *prover) open(gate netlist.Net, w window) (whole bool) {
	defer p.pending.clear()
	for ; gate != netlist.None && len(p.inside) < w.ahead; gate = p.pending.popFirst() {
		p.place[gate], p.inside = ahead, append(p.inside, gate)
		for _, reader := range p.n.Fanouts(gate) {
			if !p.isOutput[gate] && p.live[reader] {
				p.pending.push(reader)
			}
		}
	}
	whole, first := gate == netlist.None, len(p.inside)
	// The fault's own cone comes before those of the gates that it passes.
	for next, side := first, 0; next < len(p.inside) || side < first; {
		var net netlist.Net
		if side < first && (next == len(p.inside) || (next-first) >= 2*side) {
			net, side = p.inside[side], side+1
		} else {
			net, next = p.inside[next], next+1
			if len(p.inside) >= w.nets {
				whole = whole && p.functions[net] == nil
				continue
			}
			p.place[net] = behind
		}
		for _, in := range p.n.Fanins(net) {
			if p.place[in] == outside {
				p.place[in], p.inside = entering, append(p.inside, in)
			}
		}
	}
	slices.Sort(p.inside)
	return whole
}

func (p *prover) close() {
	for _, net := range p.inside {
		p.place[net] = outside
	}
	p.inside = p.inside[:0]
}

// miter returns where a fault changes its gate, and where it changes a net that leaves the window.
func (p *prover) miter(f target) (excited, seen logic.Lit) {
	stuck := logic.False.NotIf(f.value() == 1)
	for _, net := range p.inside {
		p.good[net] = logic.Input(int(net))
		if p.place[net] != entering && p.functions[net] != nil {
			p.good[net] = p.lower(net, p.good, -1, stuck)
		}
		p.faulty[net] = p.good[net]
		if p.place[net] != ahead {
			continue
		}
		value := stuck
		if line(net) != f.line() {
			value = p.lower(net, p.faulty, f.line(), stuck)
		}
		if net == p.gate[f.line()] {
			excited = p.g.Xor(value, p.good[net])
		}
		// Where the first net to leave differs, all before it agree. So those after it can read its good value.
		if p.isOutput[net] || slices.ContainsFunc(p.n.Fanouts(net), func(reader netlist.Net) bool { return p.place[reader] != ahead && p.live[reader] }) {
			seen = p.g.Or(seen, p.g.Xor(value, p.good[net]))
		} else {
			p.faulty[net] = value
		}
	}
	return excited, seen
}

func (p *prover) lower(gate netlist.Net, values []logic.Lit, stuckPin line, stuck logic.Lit) logic.Lit {
	operands := p.operands[:0]
	operands = append(operands, logic.False)
	for pin := p.firstPin[gate]; pin < p.firstPin[gate+1]; pin++ {
		operands = append(operands, values[p.source[pin]])
		if pin == stuckPin {
			operands[len(operands)-1] = stuck
		}
	}
	operands = append(operands, logic.True)
	lit := func(l logic.Lit) logic.Lit { return operands[l.Node()].NotIf(l.Inverted()) }
	for _, step := range p.functions[gate].value {
		operands = append(operands, p.g.Mux(lit(step[0]), lit(step[1]), lit(step[2])))
	}
	p.operands = operands
	return operands[len(operands)-1]
}

// easy reports whether some random patterns make a function of the window 1.
func (p *prover) easy(goal logic.Lit, f target) bool {
	p.words = slices.Grow(p.words[:0], p.g.Len())[:p.g.Len()]
	random := rand.NewPCG(uint64(f), 0)
	for range 4 {
		for _, net := range p.inside {
			p.words[logic.Input(int(net)).Node()] = random.Uint64()
		}
		simulate(p.g, p.words)
		if goal.In(p.words) != 0 {
			return true
		}
	}
	return false
}
