package diagnosis

import (
	"cmp"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/netlist"
)

const (
	mostLots   = 32 // Each lot of faults loads all the vectors again.
	leastLot   = 4096
	taskFaults = 64
)

// matchStuck returns the single stuck-at faults that give just the observed responses. It simulates only those
// that have a path to the failing outputs, and whose line is at the other value under every failing vector.
func (e *evidence) matchStuck() []Suspect {
	reach, all := e.pathsToFailures()
	faults := slices.DeleteFunc(fault.StuckAt(e.n), func(f fault.Fault) bool { return reach[f.Net] != all })
	for word := 0; word < len(e.words) && len(faults) > 0 && e.ctx.Err() == nil; word++ {
		failing := e.words[word].failing
		faults = slices.DeleteFunc(faults, func(f fault.Fault) bool {
			line := f.Net
			if f.Pin != fault.NoPin {
				line = e.n.Fanins(f.Net)[f.Pin]
			}
			return failing != 0 && failing&^(e.sim(0, word).Good(line)^-uint64(f.Kind)) != 0
		})
	}
	return e.scoreStuck(faults, func(lot []Suspect) []Suspect {
		return slices.DeleteFunc(lot, func(s Suspect) bool { return s.distance() > 0 })
	})
}

// nearestStuck returns some single stuck-at faults, among which are the nearest.
func (e *evidence) nearestStuck() []Suspect {
	blamed := e.n.Cone(e.failingOutputs()...)
	return e.scoreStuck(slices.DeleteFunc(fault.StuckAt(e.n), func(f fault.Fault) bool { return !blamed[f.Net] }), e.nearest)
}

// scoreStuck scores faults a lot at a time, and returns what keep leaves of each lot that it finishes. Those nearest
// the outputs go first, since they are the cheapest.
func (e *evidence) scoreStuck(faults []fault.Fault, keep func(lot []Suspect) []Suspect) []Suspect {
	lots := slices.Collect(slices.Chunk(faults, max(len(faults)/mostLots+1, leastLot)))
	kept := make([][]Suspect, len(lots))
	for i, lot := range slices.Backward(lots) {
		scored := e.scoreLot(lot, func(words int) { e.progress((len(lots)-1-i)*len(e.words)+words, len(lots)*len(e.words)) })
		if e.ctx.Err() != nil {
			break
		}
		kept[i] = slices.Clone(keep(scored))
	}
	return slices.Concat(kept...)
}

// scoreLot follows each root about once for each word of vectors.
func (e *evidence) scoreLot(faults []fault.Fault, progress func(words int)) []Suspect {
	suspects := make([]Suspect, len(faults))
	for i := range faults {
		suspects[i] = Suspect{Faults: faults[i : i+1 : i+1], Unexplained: e.failures}
	}
	rootOf := func(i int) netlist.Net { return e.circuit.Root(faults[i].Net) }
	order := sets.Below(len(faults))
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(rootOf(a), rootOf(b)), a-b) })
	effects := make([][]effect, len(e.workers))
	for word := 0; word < len(e.words) && e.ctx.Err() == nil; word++ {
		followed := slices.Repeat([]netlist.Net{netlist.None}, len(e.workers))
		parallel.Each(e.ctx, len(e.workers), (len(order)+taskFaults-1)/taskFaults, func(id, task int) {
			s := e.sim(id, word)
			for _, i := range order[task*taskFaults : min((task+1)*taskFaults, len(order))] {
				excited := s.Excites(faults[i])
				if excited != 0 && followed[id] != rootOf(i) {
					followed[id] = rootOf(i)
					effects[id] = e.effects(effects[id][:0], word, s.Flip(e.words[word].used, rootOf(i)))
				}
				if excited != 0 {
					suspects[i].add(effects[id], excited)
				}
			}
		})
		progress(word + 1)
	}
	return suspects
}
