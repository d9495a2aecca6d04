package syndrome

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
)

// bySampling looks, in so many blocks of random patterns, for one that flips an output which the
// fault can move one way only. That pattern is a proof; finding none proves nothing.
func bySampling(blocks int) rung {
	return func(a *analysis) {
		a.inChunks(a.opt.Jobs, a.units, a.share(a.units), func(w *worker, units []*unit) {
			w.inBatches(units, (*unit).oneWayPaths, func() []logic.Tally {
				if a.ctx.Err() != nil {
					return nil
				}
				return w.sample(blocks)
			}, a.readSample)
		})
	}
}

// oneWayPaths returns the open outputs that some live class can move one way only.
func (u *unit) oneWayPaths() (paths []circuit.Path) {
	for _, p := range u.open {
		if slices.ContainsFunc(u.live, func(c *class) bool { return c.oneWay(p) }) {
			paths = append(paths, p)
		}
	}
	return paths
}

func (w *worker) sample(blocks int) []logic.Tally {
	m := &w.machine[0]
	m.Load(w.compiler.Compile(w.Graph, nil, w.batch.probes))
	for block := range blocks {
		m.Sample(block)
	}
	return m.Tallies()
}

func (a *analysis) readSample(p part, tallies []logic.Tally) {
	for i, t := range tallies {
		if t.Gained+t.Lost > 0 {
			a.sawFlip(p.unit.live[i%len(p.unit.live)], p.paths[i/len(p.unit.live)])
		}
	}
	a.review(p.unit)
}

// sawFlip records that some pattern lets c flip an output.
func (a *analysis) sawFlip(c *class, p circuit.Path) {
	if c.changes = true; c.oneWay(p) {
		a.decide(c, Testable, Parity, p.Output)
	}
}
