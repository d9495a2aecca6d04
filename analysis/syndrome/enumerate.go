package syndrome

import (
	"math"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
)

// fewSurvivors is one in so many. If no more get past their nearest output, they are likely to need all the others.
const fewSurvivors = 32

// share returns how many units a worker takes at a time for a short simulation. Each share computes the
// good circuit anew, so there are only enough of them to keep the threads level.
func (a *analysis) share(units []*unit) int { return max(32, len(units)/(16*a.opt.Jobs-15)) }

// byEnumeration counts the ones gained and lost, pattern by pattern, at outputs of at most so many inputs.
func byEnumeration(maxSupport int) rung {
	return func(a *analysis) {
		if !a.uncounted {
			a.syndromes.ByEnumeration(a.ctx, maxSupport)
		}
		groups, groupOf := a.groupOutputs(maxSupport, count.ForEnumeration)
		for g, units := range a.unitsByGroup(len(groups), groupOf) {
			// Most faults show at their nearest output, whose cone is small. So take more only once few show.
			for take, before := 1, math.MaxInt; a.ctx.Err() == nil; {
				units = slices.DeleteFunc(units, func(u *unit) bool { return u.openIn(g, groupOf, 1) == nil })
				left := liveClasses(units)
				if left == 0 {
					break
				}
				switch {
				case left > before/2:
					take = min(3*take, len(a.supports))
				case before < math.MaxInt && left < before/fewSurvivors:
					take = len(a.supports)
				}
				before = left
				a.enumerate(units, groups[g].Support, func(u *unit) []circuit.Path { return u.openIn(g, groupOf, take) })
			}
		}
	}
}

func liveClasses(units []*unit) (total int) {
	for _, u := range units {
		total += len(u.live)
	}
	return total
}

// enumerate splits a long count between the threads by patterns, and a short one by units.
func (a *analysis) enumerate(units []*unit, support []int, choose func(*unit) []circuit.Path) {
	on := func(w *worker, machines []logic.Machine, units []*unit) {
		w.inBatches(units, choose, func() []logic.Tally {
			tallies, _ := count.Probes(a.ctx, machines, &w.compiler, w.Graph, w.batch.probes, support)
			return tallies
		}, a.readCounts)
	}
	if logic.Blocks(len(support)) >= count.SplitBlocks {
		on(a.worker(0), a.machines, units)
		return
	}
	a.inChunks(a.opt.Jobs, units, a.share(units), func(w *worker, units []*unit) { on(w, w.machine, units) })
}

func (a *analysis) readCounts(p part, tallies []logic.Tally) {
	for i, t := range tallies {
		c := p.unit.live[i%len(p.unit.live)]
		c.changes = c.changes || t.Gained+t.Lost > 0
		if t.Gained != t.Lost {
			a.decide(c, Testable, Exhaustive, p.paths[i/len(p.unit.live)].Output)
		}
	}
	a.settle(p.unit, p.paths, Exhaustive)
}
