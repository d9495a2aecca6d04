package syndrome

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
)

const (
	sampledOutputs = 256  // Of a unit.
	sampledProbes  = 2048 // Likewise, of a class at an output.
	mostAims       = 64
	aimingBlocks   = 8  // Of even odds, and twice as many near the patterns that have shown rare faults.
	fairSample     = 64 // The flips under even odds that need no others.
)

// takeAim samples each unit at its open outputs, but for those to skip.
func (a *analysis) takeAim(skip func(circuit.Path) bool) map[*unit]*aims {
	found := make(map[*unit]*aims, len(a.units))
	for _, u := range a.units {
		found[u] = &aims{}
	}
	choose := func(u *unit) []circuit.Path {
		return worthSampling(slices.DeleteFunc(slices.Clone(u.open), skip), len(u.live))
	}
	a.inChunks(a.opt.Jobs, a.units, a.share(a.units), func(w *worker, units []*unit) {
		var even []logic.Tally
		run := func() (all []logic.Tally) {
			if a.ctx.Err() == nil {
				even, all = w.sampleTwice(spread(a.blocks, 2*aimingBlocks))
			}
			return all
		}
		w.inBatches(units, choose, run, func(p part, all []logic.Tally) {
			*found[p.unit], even = aimsOf(p, even[:len(all)], all), even[len(all):]
			a.readSample(p, all)
		})
	})
	return found
}

// worthSampling returns the first of some paths, whose outputs are the cheapest, and as many from all over the others.
func worthSampling(paths []circuit.Path, classes int) []circuit.Path {
	half := min(max(sampledProbes/classes, sampledOutputs/4), sampledOutputs) / 2
	if len(paths) <= 2*half {
		return paths
	}
	return append(paths[:half], spread(paths[half:], half)...)
}

// sampleTwice counts the batch under even odds, and then under some other blocks as well.
func (w *worker) sampleTwice(others []logic.Neighbourhoods) (even, all []logic.Tally) {
	m := w.loadBatch()
	for block := range aimingBlocks {
		m.SampleNear(2*block, nil)
	}
	even = slices.Clone(m.Tallies())
	return even, sampleMore(m, others, 0)
}

// aimsOf aims each class at the outputs where it is lopsided. If it is too rare to tell at any, it takes those where it was seen at all.
func aimsOf(p part, even, all []logic.Tally) aims {
	found := aims{classes: slices.Clone(p.unit.live)}
	likely, possible := make([]uint64, len(p.paths)), make([]uint64, len(p.paths))
	var aimed uint64
	for at, t := range even {
		path, class := at/len(found.classes), uint64(1)<<(at%len(found.classes))
		isRare := t.Gained+t.Lost < fairSample
		if isRare {
			t = all[at]
		}
		switch {
		case lopsided(t):
			likely[path], aimed = likely[path]|class, aimed|class
		case isRare && t.Gained+t.Lost > 0:
			possible[path] |= class
		}
	}
	for i, path := range p.paths {
		if classes := likely[i] | possible[i]&^aimed; classes != 0 {
			found.at = append(found.at, aim{path.Output, classes, likely[i]})
		}
	}
	found.at = spread(found.at, mostAims)
	return found
}

// lopsided reports whether the ones gained and lost differ by four standard deviations, or several all go one way.
func lopsided(t logic.Tally) bool {
	gap := max(t.Gained, t.Lost) - min(t.Gained, t.Lost)
	return gap*gap > 16*(t.Gained+t.Lost) || gap >= 6 && gap == t.Gained+t.Lost
}

// spread returns at most so many of a list, evenly spaced, from the first.
func spread[T any](list []T, most int) []T {
	if len(list) <= most {
		return list
	}
	some := make([]T, most)
	for i := range some {
		some[i] = list[i*len(list)/most]
	}
	return some
}
