package grade

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/model/circuit"
)

// stuckFaults returns the single stuck-at faults of all nets that are not idle.
func (b *Bench) stuckFaults() []fault.Fault {
	return slices.DeleteFunc(fault.StuckAt(b.n), func(f fault.Fault) bool { return b.idle[f.Net] })
}

// Stuck is the tally of single stuck-at faults.
type Stuck struct {
	Tally
	Collapsed Tally         // One fault for each class that the structure makes equivalent.
	Open      []fault.Fault // Those that escaped or are undecided.
}

// StuckAt grades every net and pin, stuck at 0 and at 1.
func (b *Bench) StuckAt(ctx context.Context) (Stuck, error) {
	faults := b.stuckFaults()
	found, err := b.detect(ctx, faults)
	if err != nil {
		return Stuck{}, err
	}
	var missed []fault.Fault
	for i, f := range faults {
		if !found[i] {
			missed = append(missed, f)
		}
	}
	outcomes, err := b.decide(ctx, missed)
	if err != nil {
		return Stuck{}, err
	}
	var s Stuck
	for i, leader := range fault.Collapse(b.n, faults) {
		f, name, o := faults[i], "", detected
		if !found[i] {
			name, o, outcomes = f.Name(b.n), outcomes[0], outcomes[1:]
		}
		if s.add(o, name); leader == i {
			s.Collapsed.add(o, name)
		}
		if o == escaped || o == undecided {
			s.Open = append(s.Open, f)
		}
	}
	return s, nil
}

// detect says whether the vectors find each fault.
func (b *Bench) detect(ctx context.Context, faults []fault.Fault) ([]bool, error) {
	found := make([]bool, len(faults))
	for _, c := range []*circuit.Circuit{b.opened, b.circuit} {
		elsewhere := func(f fault.Fault) bool { return b.shortcut[f.Net] != (c == b.opened) }
		graded, err := sim.Grade(ctx, c.Netlist, slices.DeleteFunc(slices.Clone(faults), elsewhere), b.vectors, sim.Options{Jobs: b.workers})
		if err != nil || !graded.Complete {
			return nil, cmp.Or(err, ctx.Err())
		}
		for i, f := range faults {
			if !elsewhere(f) {
				found[i], graded.First = graded.First[0] >= 0, graded.First[1:]
			}
		}
	}
	return found, nil
}
