package repair

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/dft/repair/internal/cone"
)

// trial is exactly what a move would do to the verdicts.
type trial struct {
	*candidate
	consulted []id // Outputs that it does not reach, but that its verdicts rest on.
	findings  []finding
	gain      int

	gate, control id // What its findings call the nets that it adds.
}

// try judges a move. It asks only about the outputs that the move reaches, and about the faults there that have no
// witness elsewhere. Those that lose their witness are then sought at their other outputs.
func (w *worker) try(ctx context.Context, b *board, c *candidate) *trial {
	t := &trial{candidate: c, gate: b.trialGate(), control: b.trialControl()}
	all := w.found.reset(b)
	w.ask(ctx, b, b.patch(c.move), c.reached, func(_ id, _ int, s state) bool { return s.verdict != undecided && !t.spares(s) })
	t.consulted = w.seekWitnesses(ctx, b, c.reached)
	for _, f := range all.list {
		was := b.state(f.Fault)
		stillHidden := was.verdict == untestable && f.verdict == redundant // It may change another output.
		if f.state != was && !stillHidden {
			t.findings = append(t.findings, f)
		}
	}
	t.gain = t.gainOn(b)
	return t
}

// spares reports whether a fault has a witness that the move does not reach.
func (t *trial) spares(s state) bool {
	return s.verdict == testable && !slices.Contains(t.reached, s.witness)
}

// seekWitnesses asks the outputs that a move does not reach about the faults that it spoils, and returns those that it asked.
func (w *worker) seekWitnesses(ctx context.Context, b *board, reached []id) (consulted []id) {
	isLost := func(at id, slot int, s state) bool {
		return s.verdict == testable && slices.Contains(reached, s.witness) && !w.found.isTestable(at, slot)
	}
	lostNets := func() (nets []id) {
		for _, f := range w.found.list {
			if f.verdict != testable && b.state(f.Fault).verdict == testable {
				nets = append(nets, f.Net)
			}
		}
		return nets
	}
	others := slices.DeleteFunc(w.outputsBehind(b, lostNets()...), func(o id) bool { return slices.Contains(reached, o) })
	for take := 1; len(others) > 0 && len(lostNets()) > 0; take *= 2 { // The first is most often enough.
		take = min(take, len(others))
		consulted, others = append(consulted, w.ask(ctx, b, cone.Patch{}, others[:take], isLost)...), others[take:]
	}
	return consulted
}

func cost(v verdict) int {
	if v == untestable || v == undecided {
		return 1
	}
	return 0
}

// onBoard returns what the board knows of a finding's fault. Moves made since the trial may have taken the IDs that it gave to new nets.
func (t *trial) onBoard(b *board, f fault.Fault) state {
	switch {
	case f.Net == t.control && t.move.control < len(b.controls):
		f.Net = b.controls[t.move.control].net
	case f.Net >= t.gate:
		return state{}
	}
	return b.state(f)
}

// gainOn returns by how many the faults that need a cure would fall. Moves elsewhere may have cured some since the trial.
func (t *trial) gainOn(b *board) (gain int) {
	for _, f := range t.findings {
		was := t.onBoard(b, f.Fault)
		if !t.spares(was) {
			gain += cost(was.verdict) - cost(f.verdict)
		}
	}
	return gain
}

// commit makes the move of a trial. No move since may have touched an output that it reached or consulted.
func (b *board) commit(t *trial) {
	reader := b.apply(t.move, t.reached)
	for _, f := range t.findings {
		switch f.Net {
		case t.gate:
			f.Net = reader
		case t.control:
			f.Net = b.controls[t.move.control].net
		}
		was := b.state(f.Fault)
		if !t.spares(was) && (cost(was.verdict) == 0 || f.verdict != redundant) {
			b.set(f.Fault, f.state)
		}
	}
}
