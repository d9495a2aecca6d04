package diagnosis

import (
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sets"
)

// score simulates each group of faults in full. It returns nil if the context ends.
func (e *evidence) score(groups [][]fault.Fault) []Suspect {
	return e.scoreWhile(groups, func(Suspect, int) bool { return true })
}

// verify returns those groups that give just the observed responses.
func (e *evidence) verify(groups [][]fault.Fault) []Suspect {
	return e.scoreWhile(groups, func(s Suspect, ahead int) bool { return s.Extra == 0 && s.Unexplained == ahead })
}

// scoreWhile drops a suspect as soon as keep, given the failures in the words still to come, is false.
func (e *evidence) scoreWhile(groups [][]fault.Fault, keep func(s Suspect, ahead int) bool) []Suspect {
	suspects := make([]Suspect, len(groups))
	for i, group := range groups {
		suspects[i] = Suspect{Faults: group, Unexplained: e.failures}
	}
	scratch, ahead := make([][]effect, len(e.workers)), e.failures
	for _, word := range e.mostFailingFirst() {
		w := &e.words[word]
		parallel.Each(e.ctx, len(e.workers), len(suspects), func(id, i int) {
			scratch[id] = e.effects(scratch[id][:0], word, e.sim(id, word).Inject(w.used, suspects[i].Faults...))
			suspects[i].add(scratch[id], w.used)
		})
		if e.ctx.Err() != nil {
			return nil
		}
		for _, failed := range w.failed {
			ahead -= bits.OnesCount64(failed)
		}
		suspects = slices.DeleteFunc(suspects, func(s Suspect) bool { return !keep(s, ahead) })
	}
	return suspects
}

// mostFailingFirst orders the words so that those which rule out most come first.
func (e *evidence) mostFailingFirst() []int {
	order := sets.Below(len(e.words))
	slices.SortStableFunc(order, func(a, b int) int {
		return bits.OnesCount64(e.words[b].failing) - bits.OnesCount64(e.words[a].failing)
	})
	return order
}
