package scan

import (
	"context"
	"maps"
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/scan/serial"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// serialWork is how many gates may be evaluated for all the faults that are simulated cycle by cycle.
const serialWork = 1 << 30

// batch is some faults in the lanes of a simulator.
type batch struct {
	*serial.Sim
	numbers []int
	lanes   uint64
	ctx     context.Context
	until   int64
}

// mayGoOn reports whether there is work and time left.
func (b batch) mayGoOn() bool { return b.Work() < b.until && b.ctx.Err() == nil }

// each calls do with the number of the fault in each of some lanes.
func (b batch) each(lanes uint64, do func(number int)) {
	for lanes &= b.lanes; lanes != 0; lanes &= lanes - 1 {
		do(b.numbers[bits.TrailingZeros64(lanes)])
	}
}

// inBatches runs some of the faults of a chip, on all cores. Each batch has its share of the work.
func inBatches(ctx context.Context, chip *netlist.Netlist, faults []fault.Fault, numbers []int, jobs int, run func(batch)) {
	batches := slices.Collect(slices.Chunk(numbers, serial.Lanes))
	sims := make([]*serial.Sim, parallel.Workers(jobs))
	parallel.Each(context.WithoutCancel(ctx), len(sims), len(batches), func(worker, i int) {
		if sims[worker] == nil {
			sims[worker] = serial.New(chip)
		}
		b := batch{sims[worker], batches[i], ^uint64(0) >> (serial.Lanes - len(batches[i])), ctx, sims[worker].Work() + serialWork/int64(len(batches))}
		injected := make([]fault.Fault, len(b.numbers))
		for lane, number := range b.numbers {
			injected[lane] = faults[number]
		}
		if ctx.Err() == nil { // Otherwise run only records that it could not go on.
			b.PowerUp(injected)
		}
		run(b)
	})
}

// irregular returns, in order, the faults that only a simulation cycle by cycle can follow.
func irregular(effects map[int]trace.Effect, keep func(trace.Effect) bool) []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(effects)), func(i int) bool { return !effects[i].Irregular || !keep(effects[i]) })
}

// apply runs a program for as long as strobe, which is shown each response that is compared, returns true.
// It reports whether it came to the end.
func (b batch) apply(p *tester.Program, pins pins, strobe func(at tester.Failure, wrong, unknown uint64) bool) bool {
	goesOn, shifts := b.ctx.Err() == nil, p.Shifts()
	compare := func(at tester.Failure, value byte) {
		if value == tester.ExpectLow || value == tester.ExpectHigh {
			wrong, unknown := b.Output(pins.outputs[at.Signal]).Against(value == tester.ExpectHigh)
			goesOn = goesOn && strobe(at, wrong, unknown)
		}
	}
	set := func(values string) (clocks []netlist.Net) {
		for signal, net := range pins.inputs {
			if values[signal] == tester.Pulse {
				clocks = append(clocks, net)
			}
			if net != netlist.None {
				b.Set(net, values[signal] == tester.High)
			}
		}
		return clocks
	}
	for next := 0; next <= len(p.Patterns) && goesOn; next++ {
		clocks := set(p.Shift)
		for shift := 0; shift < shifts && goesOn; shift++ {
			for i, chain := range p.Chains {
				at := shift - shifts + len(chain.Cells)
				b.Set(pins.inputs[chain.In], next < len(p.Patterns) && at >= 0 && p.Patterns[next].Load[i][at] == tester.High)
			}
			b.Settle()
			for i, chain := range p.Chains {
				if next > 0 && shift < len(chain.Cells) {
					compare(tester.Failure{Pattern: next - 1, Signal: chain.Out, Shift: shift}, p.Patterns[next-1].Unload[i][shift])
				}
			}
			b.Pulse(clocks)
			goesOn = goesOn && b.mayGoOn()
		}
		if next < len(p.Patterns) && p.Patterns[next].Capture != "" && goesOn {
			clocks = set(p.Patterns[next].Capture)
			b.Settle()
			for signal, value := range []byte(p.Patterns[next].Capture) {
				compare(tester.Failure{Pattern: next, Signal: signal, Shift: tester.InCapture}, value)
			}
			b.Pulse(clocks)
			goesOn = goesOn && b.mayGoOn()
		}
	}
	return goesOn
}

// gradeShifting settles the faults that upset the chains. One that leaves an output at one level fails their own test.
func (c *Coverage) gradeShifting(ctx context.Context, effects map[int]trace.Effect, p *tester.Program, limits Limits) {
	tests := len(chainTests(c.design.Model.Chains))
	for i, effect := range effects {
		if effect.Dead {
			c.Detect(i, 0, 0)
			c.Reasons[i] = ByChainTest
		}
	}
	chip := c.design.Model.Netlist
	pins := pinsOf(chip)
	inBatches(ctx, chip, c.placed, irregular(effects, func(e trace.Effect) bool { return !e.Dead }), limits.Jobs, func(b batch) {
		open, doubtful := b.lanes, uint64(0)
		isOver := b.apply(p, pins, func(at tester.Failure, wrong, unknown uint64) bool {
			b.each(open&wrong, func(i int) {
				if effects[i].Races && p.Patterns[at.Pattern].Capture != "" {
					c.mayBeDetected(i, byShifting)
					return
				}
				c.Detect(i, at.Pattern, 0)
				if at.Pattern < tests {
					c.Reasons[i] = ByChainTest
				}
			})
			open, doubtful = open&^wrong, doubtful|unknown
			return open != 0
		})
		b.each(open, func(i int) {
			c.Reasons[i] = byShifting
			if effects[i].Races { // The race may go the other way in a real chip.
				c.mayBeDetected(i, byShifting)
			}
		})
		if !isOver {
			doubtful = open
		}
		b.each(open&doubtful, func(i int) { c.mayBeDetected(i, byShifting) })
	})
}
