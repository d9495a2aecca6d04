package repair

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/dft/repair/internal/cone"
)

const (
	countedInputs = 20      // Past so many, decision diagrams tend to beat a count of all patterns.
	mostCounted   = 28      // Past so many, they are tried first even for the cones that cuts leave.
	defaultMemory = 4 << 30 // As in [Options].
	memoryShares  = 4       // Several cones are proved at once, but the result must not depend on how many.
)

// worker is one thread's memory.
type worker struct {
	*search
	cone   cone.Cone
	faults []fault.Fault
	found  findings
	seen   []bool // By ID; false between walks.
	queue  []id
}

// pick returns, in scratch memory, the faults of the loaded cone that are wanted.
func (w *worker) pick(b *board, wanted func(gate id, slot int, known state) bool) []fault.Fault {
	w.faults = w.faults[:0]
	for i, at := range w.cone.Nets {
		var states []state
		if int(at) < len(b.states) {
			states = b.states[at]
		}
		for slot := range slots(w.cone.Pins(i)) {
			var known state // A move's new lines have none.
			if slot < len(states) {
				known = states[slot]
			}
			if wanted(at, slot, known) {
				w.faults = append(w.faults, faultAt(at, slot))
			}
		}
	}
	w.cone.Work += 2 * int64(len(w.cone.Nets))
	return w.faults
}

// counts reports whether a support is narrow enough that all its patterns are best counted.
func (w *worker) counts(support int) bool {
	return support <= min(max(countedInputs, w.opt.MaxSupport), mostCounted)
}

// effects returns exactly what some faults do to the root of the loaded cone.
func (w *worker) effects(ctx context.Context, faults []fault.Fault) []cone.Effect {
	if w.counts(w.cone.Support) {
		return w.cone.Count(ctx, faults)
	}
	return w.prove(ctx, faults).Effects
}

func (w *worker) prove(ctx context.Context, faults []fault.Fault) cone.Proof {
	proof := w.cone.Prove(ctx, faults, cmp.Or(w.opt.Memory, defaultMemory)/memoryShares)
	w.proved.Store(true)
	w.note(proof.Complete)
	return proof
}

// ask adds to the findings what the wanted faults do to some outputs, under a patch. A fault is dropped at its first
// witness. The wide outputs come last, and are proved together.
func (w *worker) ask(ctx context.Context, b *board, patch cone.Patch, outputs []id, wanted func(gate id, slot int, known state) bool) (asked []id) {
	open := func(at id, slot int, s state) bool { return !w.found.isTestable(at, slot) && wanted(at, slot, s) }
	var wide []id
	for _, o := range outputs {
		if !w.counts(b.shown[o].support) {
			wide = append(wide, o)
			continue
		}
		w.cone.Load(b.Gates, patch, o)
		faults := w.pick(b, open)
		if len(faults) > 0 {
			w.found.add(faults, w.cone.Count(ctx, faults), o)
			asked = append(asked, o)
		}
	}
	w.cone.Load(b.Gates, patch, wide...)
	faults := w.pick(b, open)
	if len(faults) == 0 {
		return asked
	}
	proof := w.prove(ctx, faults)
	for i, f := range faults {
		w.found.note(f, proof.Effects[i], proof.Shifted[i])
	}
	return append(asked, wide...)
}

// outputsBehind returns the shown nets that some nets have a path to, the narrowest first.
func (w *worker) outputsBehind(b *board, nets ...id) (outputs []id) {
	w.seen = append(w.seen, make([]bool, max(len(b.Gates)-len(w.seen), 0))...)
	w.queue = w.queue[:0]
	visit := func(nets []id) {
		for _, net := range nets {
			if !w.seen[net] {
				w.seen[net], w.queue = true, append(w.queue, net)
			}
		}
	}
	visit(nets)
	for i := 0; i < len(w.queue); i++ {
		visit(b.readers[w.queue[i]])
	}
	for _, net := range w.queue {
		w.seen[net] = false
		if b.shown[net] != nil {
			outputs = append(outputs, net)
		}
	}
	w.cone.Work += int64(len(w.queue))
	slices.SortStableFunc(outputs, func(x, y id) int { return b.shown[x].support - b.shown[y].support })
	return outputs
}

// reachedBy returns the outputs whose cones a move changes.
func (w *worker) reachedBy(b *board, m move) []id {
	var gates []id
	for _, at := range b.pinsOf(m) {
		gates = append(gates, at.gate)
	}
	return w.outputsBehind(b, gates...)
}
