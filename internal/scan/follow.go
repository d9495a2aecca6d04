package scan

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// score sums up the wrong responses of a fault. The sum of none is 0.
type score interface {
	// add counts an output of the model as wrong under some vectors of a word, each in its own sum.
	add(sums *[64]uint64, output, word int, vectors uint64)
	join(a, b uint64) uint64
}

// following finds every wrong response of every fault, under all vectors at once: each load
// fills the chains anew, so one pattern does not depend on the last, even where a chain is broken.
type following struct {
	model   *trace.Model
	logic   *netlist.Netlist // The model's, or a view of that.
	faults  []fault.Fault    // In logic. One whose Net is None only breaks chains.
	effects map[int]trace.Effect
	vectors *sim.Vectors
	score   score
	// copies is how many times over the outputs are the model's own, which a break behind a cell replaces by its constant.
	copies int
}

// run returns the sum for each fault that is not irregular, unless ctx ends.
func (f following) run(ctx context.Context, jobs int, progress func(done, total int)) ([]uint64, error) {
	c := circuit.New(f.logic)
	outputs := make([][]int, f.logic.NumNets())
	for i, o := range f.logic.Outputs() {
		outputs[o.Net] = append(outputs[o.Net], i)
	}
	var plain, breaking []int
	for i, own := range f.faults {
		switch effect, shifts := f.effects[i]; {
		case shifts && !effect.Irregular:
			breaking = append(breaking, i)
		case !shifts && own.Net != netlist.None && c.Root(own.Net) != netlist.None:
			plain = append(plain, i)
		}
	}
	slices.SortStableFunc(plain, func(a, b int) int { return cmp.Compare(c.Root(f.faults[a].Net), c.Root(f.faults[b].Net)) })

	workers, words := make([]*follower, parallel.Workers(jobs)), (f.vectors.Len()+63)/64
	parallel.Each(ctx, len(workers), words, func(worker, word int) {
		if workers[worker] == nil {
			workers[worker] = &follower{following: f, c: c, sim: wave.New(c), outputs: outputs, totals: make([]uint64, len(f.faults))}
		}
		if worker == 0 && progress != nil {
			progress(word, words)
		}
		workers[worker].runWord(ctx, word, plain, breaking)
	})
	totals := make([]uint64, len(f.faults))
	for _, w := range workers {
		for i := 0; w != nil && i < len(totals); i++ {
			totals[i] = f.score.join(totals[i], w.totals[i])
		}
	}
	return totals, ctx.Err()
}

// follower is the part of a run that one goroutine does.
type follower struct {
	following
	c       *circuit.Circuit
	sim     *wave.Sim
	outputs [][]int // By net.
	totals  []uint64

	word    int
	used    uint64
	sums    [64]uint64
	excited []uint64
	loads   []wave.Flip
}

func (w *follower) runWord(ctx context.Context, word int, plain, breaking []int) {
	w.word, w.used = word, wave.All>>max(64*(word+1)-w.vectors.Len(), 0)
	w.sim.Load(func(input int) uint64 { return w.vectors.Column(input)[word] })
	for len(plain) > 0 && ctx.Err() == nil {
		root, size := w.c.Root(w.faults[plain[0]].Net), 1
		for size < len(plain) && w.c.Root(w.faults[plain[size]].Net) == root {
			size++
		}
		w.followRoot(root, plain[:size])
		plain = plain[size:]
	}
	for i := 0; i < len(breaking) && ctx.Err() == nil; i++ {
		w.followBreaks(breaking[i])
	}
}

// followRoot does the faults that act only by flipping one net, and so share what that does under each vector.
func (w *follower) followRoot(root netlist.Net, faults []int) {
	var some, seen uint64
	w.excited = w.excited[:0]
	for _, i := range faults {
		w.excited = append(w.excited, w.sim.Excites(w.faults[i])&w.used)
		some |= w.excited[len(w.excited)-1]
	}
	clear(w.sums[:])
	for _, flip := range w.sim.Flip(some, root) {
		seen |= flip.Patterns
		for _, output := range w.outputs[flip.Net] {
			w.score.add(&w.sums, output, w.word, flip.Patterns)
		}
	}
	for at, i := range faults {
		w.collect(i, w.excited[at]&seen)
	}
}

func (w *follower) collect(i int, vectors uint64) {
	for ; vectors != 0; vectors &= vectors - 1 {
		w.totals[i] = w.score.join(w.totals[i], w.sums[bits.TrailingZeros64(vectors)])
	}
}

// followBreaks does a fault that breaks chains: the cells after a break load its constant, and those before it unload that.
func (w *follower) followBreaks(i int) {
	breaks := w.effects[i].Breaks
	constant := func(b trace.Break, position int) uint64 {
		if b.One != w.model.Chains[b.Chain].Cells[position].Inverted {
			return wave.All
		}
		return 0
	}
	clear(w.sums[:])
	w.loads = w.loads[:0]
	var hidden [][2]int // Ranges of outputs.
	for at, b := range breaks {
		end, isLast := len(w.model.Chains[b.Chain].Cells), at+1 == len(breaks) || breaks[at+1].Chain != b.Chain
		if !isLast {
			end = breaks[at+1].Position
		}
		for position := b.Position; position < end; position++ {
			input := netlist.Net(w.model.CellInput(b.Chain, position))
			w.loads = append(w.loads, wave.Flip{Net: input, Patterns: w.sim.Good(input) ^ constant(b, position)})
		}
		for nth := 0; isLast && nth < w.copies; nth++ {
			first := nth*len(w.model.Logic.Outputs()) + w.model.CellOutput(b.Chain, 0)
			hidden = append(hidden, [2]int{first, first + b.Position})
			for position, o := range w.logic.Outputs()[first : first+b.Position] {
				w.score.add(&w.sums, first+position, w.word, (w.sim.Good(o.Net)^constant(b, position))&w.used)
			}
		}
	}
	own := w.faults[i : i+1]
	if own[0].Net == netlist.None {
		own = nil
	}
	for _, flip := range w.sim.InjectOver(w.used, w.loads, own...) {
		for _, output := range w.outputs[flip.Net] {
			if !slices.ContainsFunc(hidden, func(r [2]int) bool { return r[0] <= output && output < r[1] }) {
				w.score.add(&w.sums, output, w.word, flip.Patterns)
			}
		}
	}
	w.collect(i, w.used)
}

// lastBreaks returns, for each chain that has any, the break that its output shows.
func lastBreaks(effect trace.Effect) (last []trace.Break) {
	for at, b := range effect.Breaks {
		if at+1 == len(effect.Breaks) || effect.Breaks[at+1].Chain != b.Chain {
			last = append(last, b)
		}
	}
	return last
}

// inLogic returns some faults of the chip as faults of its model.
func inLogic(m *trace.Model, faults []fault.Fault) []fault.Fault {
	moved := make([]fault.Fault, len(faults))
	for i, f := range faults {
		moved[i] = m.Fault(f)
	}
	return moved
}
