package grade

import (
	"context"
	"fmt"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// Xors grades four faults of each given two-input gate: a wrong result for one pair of inputs, named as in
// "xor(net,01)". Every wrong function has one of them, and shows on the vector that finds it.
func (b *Bench) Xors(ctx context.Context, gates []netlist.Net) (faultset.Tally, error) {
	found := make([][4]bool, len(gates))
	s := wave.New(b.circuit)
	for word, open := 0, 4*len(gates); word < b.words() && open > 0; word++ {
		mask := b.load(s, word)
		for i, gate := range gates {
			if i%1024 == 0 && ctx.Err() != nil {
				return faultset.Tally{}, ctx.Err()
			}
			if found[i] == [4]bool{true, true, true, true} {
				continue
			}
			shows := s.Detects(fault.OnNet(gate, false), mask) | s.Detects(fault.OnNet(gate, true), mask)
			left, right := s.Good(b.n.Fanins(gate)[0]), s.Good(b.n.Fanins(gate)[1])
			for pair, applied := range [4]uint64{^left &^ right, right &^ left, left &^ right, left & right} {
				if applied&shows != 0 && !found[i][pair] {
					found[i][pair], open = true, open-1
				}
			}
		}
	}
	var t faultset.Tally
	for i, gate := range gates {
		for pair, seen := range found[i] {
			status := faultset.Detected
			if !seen {
				status = b.decideXor(ctx, gate, pair, len(t.Undecided))
			}
			t.Add(status, func() string { return fmt.Sprintf("xor(%s,%02b)", b.n.NetName(gate), pair) })
		}
	}
	return t, ctx.Err()
}

// decideXor asks whether any vector shows a gate that is wrong for one pair of inputs. Test generation has no
// model of that. Its budget counts conflicts and not time, so that results repeat.
func (b *Bench) decideXor(ctx context.Context, gate netlist.Net, pair, gaveUp int) faultset.Status {
	const conflicts, mostUndecided = 100_000, 8
	if gaveUp >= mostUndecided {
		return faultset.Undecided
	}
	c, pins := b.circuit, b.n.Fanins(gate)
	defer c.Reset()
	var outputs []netlist.Net
	for _, o := range b.n.Outputs() {
		outputs = append(outputs, o.Net)
	}
	differs := logic.False
	for i, flipped := range c.Flip(nil, gate, outputs...) {
		differs = c.Graph.Or(differs, c.Graph.Xor(flipped, c.Output(i)))
	}
	applied := c.Graph.And(c.Good(pins[0]).NotIf(pair&2 == 0), c.Good(pins[1]).NotIf(pair&1 == 0))
	clauses := logic.NewClauses(c.Graph)
	result := clauses.Solver.Solve(ctx, conflicts, clauses.Lit(applied), clauses.Lit(differs))
	return map[sat.Result]faultset.Status{sat.Sat: faultset.Escaped, sat.Unsat: faultset.Redundant}[result]
}
