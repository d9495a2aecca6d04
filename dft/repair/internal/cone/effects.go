package cone

import (
	"context"
	"math"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sets"
)

// Effect is what a fault does to the root.
type Effect uint8

// The effects. Of these, an estimate proves only Shifts.
const (
	None        Effect = iota // No pattern flips it.
	Balanced                  // It gains as many ones as it loses.
	Undecided                 // A budget ran out first.
	SeemsToMove               // A sample gained or lost more ones than chance explains.
	Shifts                    // Its count changes.
)

// SampleInputs is the widest support whose patterns are no more than those of a sample.
const SampleInputs = 15

const (
	significance = 3.5     // Standard deviations by which a sampled shift must differ from zero.
	batchNodes   = 1 << 13 // A program of this size still fits a core's cache beside its data.
)

// What other steps cost, in ops of the kernel.
const (
	loadWork  = 3
	nodeWork  = 10
	countWork = 3
)

// batch is the memory of one call.
type batch struct {
	lines    []line  // Those asked about, each once.
	lineOf   []int32 // By fault.
	numbers  []int32 // By stuck line of the cone: 1 + its index in lines, or 0.
	effects  []Effect
	probes   []logic.Probe
	probed   []int32 // Beside probes: indices in lines.
	observed []int32 // The nodes whose observed is set.
}

// Estimate returns the effects of some faults of the cone under a sample of the patterns. It is exact
// if the support is at most [SampleInputs].
func (c *Cone) Estimate(ctx context.Context, faults []fault.Fault) []Effect {
	if c.Support <= SampleInputs {
		return c.Count(ctx, faults)
	}
	c.start(faults)
	c.inBatches(ctx, func(int) bool { return true }, c.sample(logic.Blocks(SampleInputs)), func(l line, t logic.Tally) Effect {
		switch gained, lost := float64(t.Gained), float64(t.Lost); {
		case gained+lost == 0:
			return None
		case c.oneWay(l):
			return Shifts
		case math.Abs(gained-lost) > significance*math.Sqrt(gained+lost):
			return SeemsToMove
		}
		return Balanced
	})
	return c.finish()
}

// Count returns the exact effects of some faults of the cone, from all patterns of its support. They mean nothing if ctx ends.
func (c *Cone) Count(ctx context.Context, faults []fault.Fault) []Effect {
	b := &c.batch
	c.start(faults)
	read := func(_ line, t logic.Tally) Effect {
		switch {
		case t.Gained != t.Lost:
			return Shifts
		case t.Gained > 0:
			return Balanced
		}
		return None
	}
	if c.Support > SampleInputs { // One flip proves the shift of a line that can move the root one way only.
		c.inBatches(ctx, func(i int) bool { return c.oneWay(b.lines[i]) }, c.sample(2), read)
	}
	support := sets.Below(c.Support)
	c.inBatches(ctx, func(i int) bool { return b.effects[i] != Shifts }, func() int {
		p := c.compiler.CompileCounts(c.graph, b.probes, support)
		c.machine.Load(p)
		_ = c.machine.Enumerate(ctx, support, 0, logic.Blocks(c.Support), nil) // The caller sees that ctx has ended.
		return (p.Len() + countWork*len(b.probes)) * logic.Blocks(c.Support)
	}, read)
	return c.finish()
}

func (c *Cone) sample(blocks int) func() int {
	return func() int {
		p := c.compiler.Compile(c.graph, nil, c.batch.probes)
		c.machine.Load(p)
		for block := range blocks {
			c.machine.Sample(2 * block) // Even blocks have even odds.
		}
		return (p.Len() + countWork*len(c.batch.probes) + 16*len(p.Inputs)) * blocks
	}
}

// start lists the distinct lines of some faults.
func (c *Cone) start(faults []fault.Fault) {
	b := &c.batch
	b.lines, b.lineOf = b.lines[:0], b.lineOf[:0]
	if len(faults) == 0 {
		return
	}
	c.lower()
	b.numbers = append(b.numbers[:0], make([]int32, 2*(len(c.nodes)+len(c.pins)))...)
	for _, f := range faults {
		l := c.last(f)
		slot := 2 * (c.nodes[l.at].firstPin + l.at + l.pin + 1)
		if l.one {
			slot++
		}
		if b.numbers[slot] == 0 {
			b.lines = append(b.lines, l)
			b.numbers[slot] = int32(len(b.lines))
		}
		b.lineOf = append(b.lineOf, b.numbers[slot]-1)
	}
	b.effects = append(b.effects[:0], make([]Effect, len(b.lines))...)
}

func (c *Cone) finish() []Effect {
	effects := make([]Effect, len(c.batch.lineOf))
	for i, l := range c.batch.lineOf {
		effects[i] = c.batch.effects[l]
	}
	return effects
}

// inBatches probes the chosen lines, has run load and run the machine and return its work, and reads each tally.
func (c *Cone) inBatches(ctx context.Context, chosen func(int) bool, run func() int, read func(line, logic.Tally) Effect) {
	b := &c.batch
	if len(b.lines) == 0 {
		return
	}
	good := c.graph.Len()
	added := func() int { return c.graph.Len() - good + len(b.probes) }
	flush := func() {
		if len(b.probes) > 0 && ctx.Err() == nil {
			c.Work += int64(nodeWork*(added()+len(c.nodes)) + run())
			for k, t := range c.machine.Tallies() {
				b.effects[b.probed[k]] = read(b.lines[b.probed[k]], t)
			}
		}
		for _, at := range b.observed {
			c.nodes[at].observed = unknown
		}
		c.graph.Truncate(good)
		b.probes, b.probed, b.observed = b.probes[:0], b.probed[:0], b.observed[:0]
	}
	for i, l := range slices.Backward(b.lines) {
		if chosen(i) {
			b.probes, b.probed = append(b.probes, c.probe(l)), append(b.probed, int32(i))
		}
		if added() > batchNodes+3*len(c.nodes) {
			flush()
			if ctx.Err() != nil {
				return
			}
		}
	}
	flush()
}
