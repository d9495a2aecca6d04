package repair

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/netlist"
)

// addTaps taps the last untestable line until none is left. That ends: a fault on a unate gate either changes
// the syndrome of its tap or changes nothing, and a cell that is not unate is mended, with at most so many
// controls in all. A tap helps only the lines that feed it, so each round takes all last lines that feed no other.
func (s *search) addTaps(ctx context.Context, j *judged, controls int) *judged {
	for j = s.spellOut(ctx, j); len(j.untestable) > 0 && ctx.Err() == nil; {
		d, shown := j.clone(), map[id]bool{}
		for _, o := range j.Outputs {
			shown[o.Net] = true
		}
		for _, net := range j.taps {
			shown[net] = true
		}
		for _, at := range j.lastLines() {
			bus, onBus := j.onBus[at]
			if onBus {
				at = bus
			}
			switch {
			case !shown[at]:
				d.tap(at)
				shown[at] = true
			case !onBus && !plain(d.Gates[at].Kind):
				d = s.mend(ctx, d, at, controls)
			}
		}
		if len(d.Gates) == len(j.Gates) && d.rewritten == j.rewritten {
			break // What is left is on a bus.
		}
		j = s.spellOut(ctx, s.judge(ctx, d, s.opt.Jobs))
		s.report(j)
	}
	return j
}

// lastLines returns the nets with an untestable fault that feed no other such net.
func (j *judged) lastLines() (lines []id) {
	bad, helped := make([]bool, len(j.Gates)), make([]bool, len(j.Gates))
	for _, f := range j.untestable {
		bad[f.Net] = true
	}
	for _, at := range slices.Backward(j.order) {
		for _, pin := range j.Gates[at].Pins {
			helped[pin] = helped[pin] || helped[at] || bad[at]
		}
	}
	for at := range bad {
		if bad[at] && !helped[at] {
			lines = append(lines, id(at))
		}
	}
	return lines
}

// mend helps a cell that hides a fault even from a count at its own output: with the control that does
// most for it, or if none does anything, by spelling it out.
func (s *search) mend(ctx context.Context, d *draft, gate id, controls int) *draft {
	var moves []move
	if controls > 0 {
		moves = d.moves(gate, false)
	}
	if len(d.controls) < controls {
		moves = append(moves, d.moves(gate, true)...)
	}
	hidden := make([]int, len(moves))
	parallel.Each(ctx, s.opt.Jobs, len(moves), func(_, i int) { hidden[i] = s.hiddenAt(ctx, d.with(moves[i]), gate) })
	if len(moves) > 0 && slices.Min(hidden) < s.hiddenAt(ctx, d, gate) {
		return d.with(moves[slices.Index(hidden, slices.Min(hidden))])
	}
	d = d.clone()
	d.respell(gate, (*speller).spell)
	return d
}

// hiddenAt counts the faults of a gate that the count at its own output is not proved to reveal, redundant ones apart.
func (s *search) hiddenAt(ctx context.Context, d *draft, gate id) (hidden int) {
	whole, _ := d.Showing([]netlist.Label{{Name: "$shown", Net: gate}})
	cone := whole.Only(func(int) bool { return true })
	for _, f := range s.analyze(ctx, cone, 1).Faults {
		if f.Fault.Net == cone.Outputs()[0].Net && (f.Verdict == syndrome.Untestable || f.Verdict == syndrome.Undecided) {
			hidden++
		}
	}
	return hidden
}
