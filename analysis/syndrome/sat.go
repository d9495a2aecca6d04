package syndrome

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
)

const (
	satSampleBlocks = 8
	hardQuestions   = 3 // How many the solver may give up on before a class is left to later rungs.
	waveUnits       = 64
	firstCredit     = 50 // In decided classes.
)

// byThoroughSAT proves a class redundant, or able to move some output one way only, within so many conflicts a question.
func byThoroughSAT(conflicts int64) rung {
	return func(a *analysis) { a.question(a.units, conflicts, math.MaxInt, math.MaxInt) }
}

// bySAT is [byThoroughSAT] for only the first outputs of each unit and the likeliest questions about each class.
// It stops once the units so far, which are a fair sample, have taken more than so many propagations for each class
// that they decide. A later rung with the same budget goes on with the other units.
func bySAT(conflicts, worth int64) rung {
	return func(a *analysis) {
		unasked := slices.DeleteFunc(slices.Clone(a.units), func(u *unit) bool { return u.conflicts >= conflicts })
		waves := (len(unasked) + waveUnits - 1) / waveUnits
		credit := firstCredit * worth
		for wave := 0; wave < waves && credit >= 0; wave++ {
			var units []*unit
			for i := wave; i < len(unasked); i += waves {
				unasked[i].conflicts = conflicts
				units = append(units, unasked[i])
			}
			decided, work := a.question(units, conflicts, int(conflicts), int(conflicts/8)+1)
			credit += decided*worth - work
		}
	}
}

// question asks about at most so many outputs of each unit, and so many questions about each class.
func (a *analysis) question(units []*unit, conflicts int64, outputs, questions int) (decided, work int64) {
	var allDecided, allWork atomic.Int64
	a.inChunks(a.opt.Jobs, units, 1, func(w *worker, units []*unit) {
		s := newSearch(a, w, units[0], outputs, conflicts)
		before := len(s.live)
		for i := range s.live {
			s.prove(i, questions)
		}
		a.settle(s.unit, s.unmoved(), SAT)
		allDecided.Add(int64(before - len(s.live)))
		allWork.Add(w.finder.Work())
		w.clear()
	})
	count.Charge(a.ctx, count.StepWork*allWork.Load())
	return allDecided.Load(), allWork.Load()
}

// search questions the solver about one unit. Its lists are indexed as the batch's probes are.
type search struct {
	*unit
	a      *analysis
	w      *worker
	paths  []circuit.Path // The first of those open.
	effort logic.Effort
	seen   []logic.Tally // Under the patterns so far.
	never  []bool        // Proved not to move.
	tried  []bool        // The solver gave up on the other direction.
	models int
}

func newSearch(a *analysis, w *worker, u *unit, outputs int, conflicts int64) *search {
	paths := u.open[:min(len(u.open), outputs)]
	w.add(u, paths)
	w.finder.Reset(w.Graph)
	s := &search{
		unit: u, a: a, w: w, paths: paths, effort: logic.Effort{Conflicts: conflicts, Nodes: math.MaxInt},
		never: make([]bool, len(w.batch.probes)), tried: make([]bool, len(w.batch.probes)),
	}
	blocks := make([]logic.Neighbourhoods, max(satSampleBlocks/2, min(len(a.blocks), satSampleBlocks)))
	copy(blocks, a.blocks)
	s.see(w.sample(blocks, 0))
	return s
}

func (s *search) see(tallies []logic.Tally) {
	s.seen = tallies
	for at, t := range tallies {
		if t.Gained+t.Lost > 0 {
			s.a.sawFlip(s.live[at%len(s.live)], s.paths[at/len(s.live)])
		}
	}
}

// prove works on one class until nothing is left to ask. Each model teaches at least one new move.
func (s *search) prove(class, questions int) {
	for hard := 0; questions > 0 && hard < hardQuestions && s.a.ctx.Err() == nil; questions-- {
		oneWay, unseen := s.survey(class)
		switch {
		case oneWay >= 0:
			if !s.askOtherWay(oneWay) {
				hard++
			}
		case len(unseen) == 0 || !s.askAny(unseen):
			return
		}
	}
}

// survey returns the probes of a class that are worth a question: one seen to move one way only, or -1, and
// those never seen to move. The more patterns agree, the likelier it is that there is no other way;
// but of outputs with enough of them the first is the cheapest.
func (s *search) survey(class int) (oneWay int, unseen []int) {
	const enough = 8
	oneWay, most := -1, uint64(0)
	for i, p := range s.paths {
		if most >= enough || !s.a.wants(s.live[class], p.Output) {
			break
		}
		at := i*len(s.live) + class
		switch t := s.seen[at]; {
		case s.never[at] || s.tried[at] || t.Gained > 0 && t.Lost > 0:
		case t.Gained+t.Lost == 0:
			unseen = append(unseen, at)
		case t.Gained+t.Lost > most:
			oneWay, most = at, t.Gained+t.Lost
		}
	}
	return oneWay, unseen
}

// askOtherWay reports whether the solver found an answer.
func (s *search) askOtherWay(at int) bool {
	probe := s.w.batch.probes[at]
	answer := s.solve(probe.When, probe.Differs, probe.Good.NotIf(s.seen[at].Lost > 0))
	switch answer {
	case sat.Unsat:
		s.a.decide(s.live[at%len(s.live)], Testable, SAT, s.paths[at/len(s.live)].Output)
	case sat.Unknown:
		s.tried[at] = true
	case sat.Sat:
		confirm(s.seen[at].Gained > 0 && s.seen[at].Lost > 0)
	}
	return answer != sat.Unknown
}

// askAny asks for a pattern that flips any of some outputs, and reports whether there was one.
func (s *search) askAny(probes []int) bool {
	differences := make([]logic.Lit, len(probes))
	for i, at := range probes {
		differences[i] = s.w.batch.probes[at].Differs
	}
	differs := logic.Reduce(differences, s.w.Graph.Or)
	answer := s.solve(s.w.batch.probes[probes[0]].When, differs)
	if answer == sat.Sat {
		confirm(slices.ContainsFunc(probes, func(at int) bool { return s.seen[at] != logic.Tally{} }))
	}
	if answer == sat.Unsat {
		for _, at := range probes {
			s.never[at] = true
		}
		if c := s.live[probes[0]%len(s.live)]; !c.changes && (len(probes) == len(s.open) || !s.w.finder.Blames(differs)) {
			s.a.decide(c, Redundant, SAT, -1)
		}
	}
	return answer == sat.Sat
}

func confirm(simulated bool) {
	if !simulated {
		panic("syndrome: simulation refutes the solver's pattern")
	}
}

// solve looks for a pattern under which all conditions hold, and simulates all the unit's classes near it.
func (s *search) solve(conditions ...logic.Lit) sat.Result {
	answer := s.w.finder.Find(s.a.ctx, s.effort, conditions...)
	if answer == sat.Sat {
		m := &s.w.machine[0]
		s.models++
		m.SampleNear(satSampleBlocks+s.models, logic.Around([][]logic.Lit{s.w.finder.Cube}))
		s.see(m.Tallies())
	}
	return answer
}

// unmoved returns the open outputs that no class which wants them can flip.
func (s *search) unmoved() []circuit.Path {
	var paths []circuit.Path
	for i, p := range s.paths {
		still := true
		for k, c := range s.live {
			still = still && (s.never[i*len(s.live)+k] || !s.a.wants(c, p.Output))
		}
		if still {
			paths = append(paths, p)
		}
	}
	return paths
}
