package grade

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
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
	graded, err := sim.Grade(ctx, b.n, faults, b.vectors, sim.Options{Jobs: b.workers})
	if err != nil || !graded.Complete {
		return Stuck{}, cmp.Or(err, ctx.Err())
	}
	var missed []fault.Fault
	for i, f := range faults {
		if graded.First[i] < 0 {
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
		if graded.First[i] < 0 {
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
