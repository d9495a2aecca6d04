package syndrome

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/internal/model/count"
)

// Most redundant faults die out within a few gates of their root, for reasons that lie close by.
const cutGates = 24

var cutEffort = logic.Effort{Conflicts: 30, Nodes: 500}

// findBlocked proves classes redundant that cannot get past the gates just after their root.
// It asks only about those that get past under none of the patterns so far.
func (a *analysis) findBlocked(w *worker, units []*unit) {
	var classes []*class // One for each probe.
	for i, u := range units {
		unseen := slices.DeleteFunc(slices.Clone(u.live), func(c *class) bool { return c.changes })
		if len(unseen) > 0 {
			passes := w.anyDiffers(u.root, w.Cut(u.root, cutGates))
			for _, c := range unseen {
				w.batch.probes = append(w.batch.probes, logic.Probe{When: c.excites(w.Circuit), Differs: passes})
			}
			classes = append(classes, unseen...)
		}
		if w.full() || i == len(units)-1 {
			a.askBlocked(w, classes)
			classes = classes[:0]
			w.clear()
		}
	}
	for _, u := range units {
		a.review(u)
	}
}

func (a *analysis) askBlocked(w *worker, classes []*class) {
	for i, t := range w.sample(a.blocks, 0) {
		if t.Gained > 0 || a.ctx.Err() != nil {
			continue
		}
		w.finder.Reset(w.Graph)
		if w.finder.Find(a.ctx, cutEffort, w.batch.probes[i].When, w.batch.probes[i].Differs) == sat.Unsat {
			a.decide(classes[i], Redundant, SAT, -1)
		}
		count.Charge(a.ctx, count.StepWork*w.finder.Work())
	}
}
