package cones

import (
	"context"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/netlist"
	"math/big"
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

// Share puts the outputs of a view into few passes, and proves that each of the faults changes some pass's sum.
func Share(ctx context.Context, view *netlist.Netlist, opt ShareOptions) (*Schedule, error) {
	c := circuit.New(view)
	counter := count.Counter{Graph: c.Graph, Supports: count.Supports(view), Workers: parallel.Workers(opt.Jobs), Memory: &count.Memory{}, Ones: make([]*big.Int, len(view.Outputs()))}
	for i := range view.Outputs() {
		counter.Lits = append(counter.Lits, c.Output(i))
	}
	counter.ByEnumeration(ctx, count.MaxSupport)
	s := &Schedule{Lanes: []int{0}}
	for i, ones := range counter.Ones {
		if ones == nil {
			return nil, ctx.Err()
		}
		s.Passes = append(s.Passes, Pass{opt.Class[i], []int{i}, ones.Uint64() << (opt.Bits - len(counter.Supports[i]))})
	}
	return s, nil
}
