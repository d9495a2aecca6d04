package cones

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/netlist"
)

// question asks for the shift of a claim on one of its paths.
type question struct {
	*claim
	path int
}

func (q question) output() int { return int(q.region.paths[q.path].Output) }

// batchSize is the number of questions in one program, which then still fits a core's cache.
const batchSize = 1 << 11

// shiftCounter is what one thread counts with.
type shiftCounter struct {
	*circuit.Circuit
	compiler logic.Compiler
	machine  [1]logic.Machine
}

func (p *prover) counter(thread int) *shiftCounter {
	if p.counters[thread] == nil {
		p.counters[thread] = &shiftCounter{Circuit: p.circuit.Clone()}
	}
	return p.counters[thread]
}

// groups puts together those of some outputs that are worth enumerating at once.
func (p *prover) groups(outputs []int) []count.Group {
	slices.SortFunc(outputs, func(a, b int) int { return cmp.Or(len(p.supports[a])-len(p.supports[b]), a-b) })
	return count.Groups(p.supports, slices.Compact(outputs), count.ForEnumeration)
}

// countShifts answers questions, which come region by region, unless ctx ends.
func (p *prover) countShifts(ctx context.Context, questions []question) {
	outputs := make([]int, len(questions))
	for i, q := range questions {
		outputs[i] = q.output()
	}
	groups, groupOf := p.groups(outputs), make([]int, len(p.supports))
	for g, group := range groups {
		for _, output := range group.Members {
			groupOf[output] = g
		}
	}
	byGroup := make([][]question, len(groups))
	for _, q := range questions {
		g := groupOf[q.output()]
		byGroup[g] = append(byGroup[g], q)
	}
	var batches [][]question
	for _, list := range slices.Backward(byGroup) {
		batches = slices.AppendSeq(batches, slices.Chunk(list, batchSize))
	}
	parallel.Each(ctx, len(p.counters), len(batches), func(thread, i int) {
		c, batch := p.counter(thread), batches[i]
		support := groups[groupOf[batch[0].output()]].Support
		for k, t := range c.tally(ctx, c.probes(batch), support) {
			batch[k].shifts[batch[k].path] = (int64(t.Gained) - int64(t.Lost)) << (p.opt.Bits - len(support))
		}
	})
}

func (c *shiftCounter) probes(batch []question) (probes []logic.Probe) {
	for len(batch) > 0 {
		r, size := batch[0].region, 0
		var nets []netlist.Net
		for ; size < len(batch) && batch[size].region == r; size++ {
			nets = append(nets, c.Netlist.Outputs()[batch[size].output()].Net)
		}
		flipped := c.Flip(nil, r.root, nets...)
		for i, q := range batch[:size] {
			good := c.Good(nets[i])
			probes = append(probes, logic.Probe{When: c.Excites(q.Net, int(q.Pin), q.Kind == fault.Stuck1), Differs: c.Graph.Xor(flipped[i], good), Good: good})
		}
		batch = batch[size:]
	}
	return probes
}

// tally counts probes over all patterns of a support. It returns nil if ctx ends.
func (c *shiftCounter) tally(ctx context.Context, probes []logic.Probe, support []int) []logic.Tally {
	defer c.Reset()
	tallies, _ := count.Enumerate(ctx, c.machine[:], c.compiler.CompileCounts(c.Graph, probes, support), support, nil)
	return tallies
}

// goodCounts returns each output's ones over a pass, unless ctx ends.
func (p *prover) goodCounts(ctx context.Context) []uint64 {
	ones, groups := make([]uint64, len(p.supports)), p.groups(sets.Below(len(p.supports)))
	parallel.Each(ctx, len(p.counters), len(groups), func(thread, g int) {
		c, group := p.counter(thread), groups[g]
		probes := make([]logic.Probe, len(group.Members))
		for i, output := range group.Members {
			probes[i] = logic.Ones(c.Output(output))
		}
		for i, t := range c.tally(ctx, probes, group.Support) {
			ones[group.Members[i]] = t.Lost << (p.opt.Bits - len(group.Support))
		}
	})
	return ones
}
