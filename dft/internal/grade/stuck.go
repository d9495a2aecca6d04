package grade

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/model/circuit"
)

// stuckFaults returns the single stuck-at faults of all nets that are not idle.
func (b *Bench) stuckFaults() []fault.Fault {
	return slices.DeleteFunc(fault.StuckAt(b.n), func(f fault.Fault) bool { return b.idle[f.Net] })
}

// StuckAt grades every net and pin, stuck at 0 and at 1.
func (b *Bench) StuckAt(ctx context.Context) (*faultset.Set, error) {
	s := faultset.Of(b.n, faultset.Stuck, b.stuckFaults(), nil)
	for _, c := range []*circuit.Circuit{b.opened, b.circuit} {
		elsewhere := func(f fault.Fault) bool { return b.shortcut[f.Net] != (c == b.opened) }
		graded, err := sim.Grade(ctx, c.Netlist, slices.DeleteFunc(slices.Clone(s.Singles), elsewhere), b.vectors, sim.Options{Jobs: b.workers})
		if err != nil || !graded.Complete {
			return s, cmp.Or(err, ctx.Err())
		}
		for i, f := range s.Singles {
			if !elsewhere(f) {
				s.Detect(i, graded.First[0], 0)
				graded.First = graded.First[1:]
			}
		}
	}
	_, err := b.decide(ctx, s)
	return s, err
}
