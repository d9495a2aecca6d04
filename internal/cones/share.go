package cones

import (
	"context"
	"fmt"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/netlist"
)

// ShareOptions says what [Share] must prove.
type ShareOptions struct {
	Bits   int           // A pass takes 2^Bits clocks.
	Class  []int         // By output: the class that is in normal use while it is counted, or -1 if all are driven.
	Faults []fault.Fault // Stuck-at faults, each of which changes the count of some output.
	Jobs   int           // Threads; 0 means all cores.

	// Progress is told how many faults are proved. It may be nil. Calls never overlap.
	Progress func(done, total int)
}

// Schedule says which outputs are counted together.
type Schedule struct {
	Lanes  []int // The weight of each lane, as a shift.
	Passes []Pass
}

// Pass is one run of the counter.
type Pass struct {
	Class   int
	Outputs []int  // By lane: an output, or -1.
	Sum     uint64 // The weighted count of ones over all clocks, without a fault.
}

// maxPassBits leaves room in a word for the lanes and their weights.
const maxPassBits = 44

// Share puts the outputs of a view into few passes, in rising order of class, and proves that each of the
// faults changes some pass's sum. Outputs that show one net in one class have one place, under the first of them.
func Share(ctx context.Context, view *netlist.Netlist, opt ShareOptions) (*Schedule, error) {
	supports := count.Supports(view)
	err := checkShare(view, supports, opt)
	if err != nil {
		return nil, err
	}
	l := newLayout(view, opt.Class)
	p := newProver(view, supports, l, opt)
	l.fill(p.regions)
	err = p.proveAll(ctx)
	if err != nil {
		return nil, err
	}
	ones := p.goodCounts(ctx)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return l.schedule(ones), nil
}

func checkShare(view *netlist.Netlist, supports [][]int, opt ShareOptions) error {
	switch {
	case len(opt.Class) != len(supports):
		return fmt.Errorf("there are %d outputs, but classes for %d", len(supports), len(opt.Class))
	case opt.Bits < 0 || opt.Bits > maxPassBits:
		return netlist.Limitf(netlist.Position{}, "a pass cannot take 2^%d clocks; the most is 2^%d", opt.Bits, maxPassBits)
	case slices.ContainsFunc(opt.Faults, func(f fault.Fault) bool { return f.Kind.IsBridge() }):
		return netlist.Errorf(netlist.Position{}, "shared passes are proved only for stuck-at faults")
	}
	most := min(opt.Bits, count.MaxSupport)
	for i, o := range view.Outputs() {
		if len(supports[i]) > most {
			return netlist.Limitf(view.Position(o.Net), "output %q has %d inputs, and at most %d can be exhausted", o.Name, len(supports[i]), most)
		}
	}
	return fault.Check(view, opt.Faults...)
}
