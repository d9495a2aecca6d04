package syndrome

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
)

// nearOutputs is how many outputs of a unit are sampled at first. Most faults that show at all show there.
const nearOutputs = 4

// bySampling looks, in so many blocks of random patterns, for one that flips an output which the
// fault can move one way only. That pattern is a proof; finding none proves nothing.
func bySampling(blocks int) rung {
	return func(a *analysis) {
		a.sample(a.units, make([]logic.Neighbourhoods, blocks), 0, func(u *unit) []circuit.Path { return u.telling(nearOutputs) })
	}
}

// telling returns the first open outputs, at most limit, that some live class can move one way only.
// If there are none, it is the first of all, while a class is not known to change any.
func (u *unit) telling(limit int) []circuit.Path {
	var paths []circuit.Path
	if slices.ContainsFunc(u.live, func(c *class) bool { return c.parity != circuit.Both }) {
		for _, p := range u.open {
			if len(paths) == limit {
				break
			}
			if p.Parity != circuit.Both {
				paths = append(paths, p)
			}
		}
	}
	if len(paths) == 0 && slices.ContainsFunc(u.live, func(c *class) bool { return !c.changes }) {
		return []circuit.Path{u.open[0]}
	}
	return paths
}

// sample simulates each unit, at the outputs that choose picks, under some blocks of patterns numbered from first.
func (a *analysis) sample(units []*unit, blocks []logic.Neighbourhoods, first int, choose func(*unit) []circuit.Path) {
	a.inChunks(a.opt.Jobs, units, a.share(units), func(w *worker, units []*unit) {
		w.inBatches(units, choose, func() []logic.Tally {
			if a.ctx.Err() != nil {
				return nil
			}
			return w.sample(blocks, first)
		}, a.readSample)
	})
}

func (w *worker) sample(blocks []logic.Neighbourhoods, first int) []logic.Tally {
	return sampleMore(w.loadBatch(), blocks, first)
}

func (w *worker) loadBatch() *logic.Machine {
	m := &w.machine[0]
	m.Load(w.compiler.Compile(w.Graph, nil, w.batch.probes))
	return m
}

// sampleMore adds some blocks to the tallies of a loaded machine.
func sampleMore(m *logic.Machine, blocks []logic.Neighbourhoods, first int) []logic.Tally {
	for i, near := range blocks {
		m.SampleNear(first+i, near)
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
	c.changes = true
	if c.oneWay(p) {
		a.decide(c, Testable, Parity, p.Output)
	}
}
