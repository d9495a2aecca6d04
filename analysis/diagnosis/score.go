package diagnosis

import (
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/netlist"
)

// scoreStuck scores every single stuck-at fault, following each root once. It returns nil if the context ends.
func (e *evidence) scoreStuck() []Suspect {
	faults := fault.StuckAt(e.n)
	suspects, byRoot := make([]Suspect, len(faults)), make([][]int32, e.n.NumNets())
	for i, f := range faults {
		suspects[i] = Suspect{Faults: faults[i : i+1 : i+1], Unexplained: e.failures}
		if root := e.circuit.Root(f.Net); root != netlist.None {
			byRoot[root] = append(byRoot[root], int32(i))
		}
	}
	scratch := make([][]effect, len(e.workers))
	for word := range e.words {
		parallel.Each(e.ctx, len(e.workers), len(byRoot), func(id, root int) {
			if len(byRoot[root]) == 0 {
				return
			}
			s := e.sim(id, word)
			scratch[id] = e.effects(scratch[id][:0], word, s.Flip(e.words[word].used, netlist.Net(root)))
			for _, i := range byRoot[root] {
				if excited := s.Excites(faults[i]); excited != 0 {
					suspects[i].add(scratch[id], excited)
				}
			}
		})
		if e.ctx.Err() != nil {
			return nil
		}
		e.progress(word+1, len(e.words))
	}
	return suspects
}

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
