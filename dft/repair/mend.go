package repair

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/dft/repair/internal/cone"
)

// mendCells helps each cell that hides a fault even from a count at its own output, which a tap therefore cannot do:
// with the controls that do most for it, at most so many in all, or if those do nothing, by spelling it out.
// It reports whether there was such a cell.
func (s *search) mendCells(ctx context.Context, b *board, controls int) (some bool) {
	var cells []id
	for _, at := range b.order {
		_, onBus := b.onBus[at]
		if !plain(b.Gates[at].Kind) && !onBus && b.hides(at) {
			cells = append(cells, at)
		}
	}
	hidden := make([]int, len(cells))
	s.each(ctx, len(cells), func(w *worker, i int) { hidden[i] = w.hiddenAt(ctx, b, cone.Patch{}, cells[i]) })
	changed, hopeless := make([]bool, len(b.Gates)), map[id]bool{}
	for i, at := range cells {
		if hidden[i] > 0 && ctx.Err() == nil {
			hopeless[at], some = !s.mend(ctx, b, at, controls, changed), true
		}
	}
	if !some {
		return false
	}
	b.forget(changed)
	b.rewrite(func(at id) bool { return hopeless[at] }, (*speller).spell)
	s.refresh(ctx, b)
	return true
}

// mend puts controls before a cell while they help, marks the outputs that they change, and reports whether they sufficed.
func (s *search) mend(ctx context.Context, b *board, gate id, controls int, changed []bool) bool {
	for left := s.workers[0].hiddenAt(ctx, b, cone.Patch{}, gate); left > 0; {
		moves := b.moves(gate, false)
		if len(b.controls) < controls {
			moves = append(moves, b.moves(gate, true)...)
		}
		hidden, reached := make([]int, len(moves)), make([][]id, len(moves))
		s.each(ctx, len(moves), func(w *worker, i int) {
			hidden[i], reached[i] = left, w.reachedBy(b, moves[i])
			if b.hasRoom(moves[i], reached[i]) {
				hidden[i] = w.hiddenAt(ctx, b, b.patch(moves[i]), gate)
			}
		})
		if len(moves) == 0 || slices.Min(hidden) >= left || ctx.Err() != nil {
			return false
		}
		left = slices.Min(hidden)
		best := slices.Index(hidden, left)
		b.apply(moves[best], reached[best])
		for _, o := range reached[best] {
			changed[o] = true
		}
	}
	return true
}

// hiddenAt counts the hidden faults of a gate that the count at its own output is not proved to reveal, redundant ones apart.
func (w *worker) hiddenAt(ctx context.Context, b *board, patch cone.Patch, gate id) (hidden int) {
	w.cone.Load(b.Gates, patch, gate)
	faults := w.pick(b, func(at id, _ int, s state) bool { return at == gate && b.isHidden(gate, s) })
	for _, effect := range w.effects(ctx, faults) {
		if effect == cone.Balanced || effect == cone.Undecided {
			hidden++
		}
	}
	return hidden
}

// forget drops the verdicts that rest on some outputs whose functions have changed.
func (b *board) forget(changed []bool) {
	if !slices.Contains(changed, true) {
		return
	}
	b.sort()
	feeds := append(slices.Clone(changed), make([]bool, len(b.Gates)-len(changed))...)
	for _, at := range slices.Backward(b.ids) {
		if !feeds[at] {
			continue
		}
		for _, pin := range b.Gates[at].Pins {
			feeds[pin] = true
		}
		for slot, s := range b.states[at] {
			if s.verdict != testable || changed[s.witness] {
				b.states[at][slot] = state{}
			}
		}
	}
}
