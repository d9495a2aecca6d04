package wave

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/kernel"
	"github.com/faultline-eda/faultline/netlist"
)

// A sweep divides a block into lanes. Each has the same few patterns, and a different stem flipped.
const (
	laneBits     = 16
	lanesPerWord = 64 / laneBits
	lanes        = kernel.BlockPatterns / laneBits
	laneMask     = 1<<laneBits - 1
	everyLane    = All / laneMask

	maxSlots = 1 << 16 // 32 MB.
)

// sweeper is the memory of [Sim.Sweep].
type sweeper struct {
	memory []kernel.Block
	epoch  uint32
	toStem []uint64 // By net: where a flip of it flips its stem.
}

// Cost returns about how much of [Sim.Work] takes as long as a sweep of some stuck-at faults, of which none is dropped.
func (p *Program) Cost(faults []fault.Fault, which []int32) int64 {
	const opsPerChange, opsPerBlockInGo = 3, 10
	if len(p.tenants) > maxSlots {
		return math.MaxInt64 >> 20
	}
	stems := make([]netlist.Net, len(which))
	for i, index := range which {
		stems[i] = p.stem[faults[index].Net]
	}
	slices.Sort(stems)
	ops := int64(len(p.end)) / lanesPerWord // For finding the ways to the stems.
	for batch := range slices.Chunk(slices.Compact(stems), lanes) {
		if outputs := p.span(batch); len(outputs) > 0 {
			ops += int64(p.end[outputs[len(outputs)-1]]-p.end[batch[0]]) + opsPerBlockInGo*int64(len(outputs)+len(p.tenants)+len(batch))
		}
	}
	return ops * lanesPerWord / opsPerChange
}

// Sweep is [Sim.DetectsEach] for stuck-at faults whose errors live long, but of a fault's patterns it gives only
// some, with the first among them. It runs every gate on the kernel, with 256 stems flipped side by side,
// and drops faults after each 16 patterns. If ctx ends, it returns false and detected means nothing.
func (s *Sim) Sweep(ctx context.Context, p *Program, detected []uint64, faults []fault.Fault, which []int32, mask uint64) bool {
	type flip struct {
		stem     netlist.Net
		at       int
		patterns uint64
	}
	s.prepareSweep(p)
	flips := make([]flip, len(which))
	for i, index := range which {
		f := faults[index]
		detected[i], flips[i] = 0, flip{p.stem[f.Net], i, s.wrong(f) & s.sweeper.toStem[f.Net] & mask}
	}
	slices.SortFunc(flips, func(a, b flip) int { return cmp.Compare(a.stem, b.stem) })
	var stems []netlist.Net
	var shown []uint64
	for shift := 0; shift < 64; shift += laneBits {
		open := func(f flip) uint64 { return f.patterns & (laneMask << shift) }
		stems, shown = stems[:0], shown[:0]
		for _, f := range flips {
			if open(f) != 0 {
				stems = append(stems, f.stem)
			}
		}
		stems = slices.Compact(stems)
		for batch := range slices.Chunk(stems, lanes) {
			if ctx.Err() != nil {
				return false
			}
			shown = s.flipStems(shown, p, batch, shift)
		}
		lane := 0
		for _, f := range flips {
			if open(f) != 0 {
				lane += slices.Index(stems[lane:], f.stem)
				detected[f.at] = open(f) & shown[lane]
			}
		}
		flips = slices.DeleteFunc(flips, func(f flip) bool { return detected[f.at] != 0 })
	}
	return true
}

func (s *Sim) prepareSweep(p *Program) {
	w := &s.sweeper
	if w.memory == nil {
		w.memory, w.toStem = kernel.Aligned[kernel.Block](len(p.tenants)), make([]uint64, len(s.good))
	} else if w.epoch == s.epoch {
		return
	}
	w.epoch = s.epoch
	for net := netlist.Net(len(s.good) - 1); net >= 0; net-- {
		switch next, pin := onlyWay(s.c, net); {
		case pin >= 0:
			w.toStem[net] = w.toStem[next] & s.passes(next, pin)
		case s.c.Root(net) != netlist.None:
			w.toStem[net] = All
		}
	}
}

// flipStems appends, for each of some sorted stems, where among the patterns from shift on its flip shows.
func (s *Sim) flipStems(shown []uint64, p *Program, stems []netlist.Net, shift int) []uint64 {
	memory := s.sweeper.memory
	spread := func(word uint64) uint64 { return word >> shift & laneMask * everyLane }
	good := func(net netlist.Net) uint64 { return spread(s.good[net] ^ p.wires[net].mask()) }
	// No gate before the first stem can be wrong, so the slots start as they are at that point.
	start := max(stems[0], netlist.Net(s.n.NumInputs()-1))
	for slot, tenants := range p.tenants {
		if later, _ := slices.BinarySearch(tenants, start+1); later > 0 {
			word, block := good(tenants[later-1]), &memory[slot]
			for i := range block {
				block[i] = word
			}
		}
	}
	done := p.end[start]
	compute := func(net netlist.Net) *kernel.Block {
		kernel.Active().Run(p.ops[done:p.end[net]], memory, nil)
		done = p.end[net]
		return &memory[p.wires[net].number()]
	}
	var wrong kernel.Block
	lane := 0
	for _, output := range p.span(stems) {
		for ; lane < len(stems) && stems[lane] <= output; lane++ {
			compute(stems[lane])[lane/lanesPerWord] ^= laneMask << (lane % lanesPerWord * laneBits)
		}
		want, watched := good(output), spread(s.watched[output])
		for i, word := range compute(output) {
			wrong[i] |= (word ^ want) & watched
		}
	}
	for lane := range stems {
		shown = append(shown, wrong[lane/lanesPerWord]>>(lane%lanesPerWord*laneBits)&laneMask<<shift)
	}
	return shown
}
