package grade

import (
	"context"
	"fmt"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// Xors grades four faults of each given two-input gate: a wrong result for one pair of inputs, named as in
// "xor(net,01)". Every wrong function has one of them, and shows on the vector that finds it.
func (b *Bench) Xors(ctx context.Context, gates []netlist.Net) (Tally, error) {
	found := make([][4]bool, len(gates))
	s := wave.New(b.circuit)
	for word, open := 0, 4*len(gates); word < b.words() && open > 0; word++ {
		mask := b.load(s, word)
		for i, gate := range gates {
			if i%1024 == 0 && ctx.Err() != nil {
				return Tally{}, ctx.Err()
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
	var t Tally
	p := b.newProver(ctx)
	for i, gate := range gates {
		for pair, seen := range found[i] {
			if seen {
				t.add(detected, "")
				continue
			}
			o := p.classify(func() []logic.Lit {
				pins, g := b.n.Fanins(gate), p.c.Graph
				applied := g.And(p.c.Good(pins[0]).NotIf(pair&2 == 0), p.c.Good(pins[1]).NotIf(pair&1 == 0))
				return p.c.Force(nil, []circuit.Forced{{Net: gate, Value: g.Xor(p.c.Good(gate), applied)}}, p.outputs...)
			})
			t.add(o, fmt.Sprintf("xor(%s,%02b)", b.n.NetName(gate), pair))
		}
	}
	return t, ctx.Err()
}
