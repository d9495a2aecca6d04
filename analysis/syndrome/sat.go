package syndrome

import (
	"math/rand/v2"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
)

// moves is what is known of the ways in which one class moves one output.
type moves uint8

const (
	rises moves = 1 << iota // A pattern was seen that turns a 0 into a 1.
	falls
	never // Proved.
	tried // The solver gave up on the other direction.
)

const (
	satSampleBlocks = 4
	hardQuestions   = 3 // How many the solver may give up on before a class is left to later rungs.
)

// bySAT proves a class redundant, or able to move some output one way only, within so many conflicts a question.
func bySAT(conflicts int64) rung {
	return func(a *analysis) {
		a.inChunks(a.opt.Jobs, a.units, 1, func(w *worker, units []*unit) {
			s := newSearch(a, w, units[0], conflicts)
			for i := range s.live {
				s.prove(i)
			}
			a.settle(s.unit, s.unmoved(), SAT)
			w.clear()
		})
	}
}

// search questions the solver about one unit.
type search struct {
	*unit
	a         *analysis
	w         *worker
	conflicts int64
	known     []moves // Indexed as the batch's probes are.
	random    *rand.Rand
	inputs    []uint64
	values    []uint64
}

func newSearch(a *analysis, w *worker, u *unit, conflicts int64) *search {
	if w.clauses == nil {
		w.clauses = logic.NewClauses(w.Graph)
	}
	w.clauses.Reset()
	w.add(u, u.open)
	s := &search{
		unit: u, a: a, w: w, conflicts: conflicts, known: make([]moves, len(w.batch.probes)),
		random: rand.New(rand.NewPCG(uint64(u.root), uint64(conflicts))),
	}
	for at, t := range w.sample(make([]logic.Neighbourhoods, satSampleBlocks), 0) {
		s.saw(at, t.Gained, t.Lost)
	}
	return s
}

func (s *search) saw(at int, gained, lost uint64) {
	if gained|lost == 0 {
		return
	}
	if gained != 0 {
		s.known[at] |= rises
	}
	if lost != 0 {
		s.known[at] |= falls
	}
	s.a.sawFlip(s.live[at%len(s.live)], s.open[at/len(s.live)])
}

// prove works on one class until nothing is left to ask. Each model teaches at least one new move.
func (s *search) prove(class int) {
	for hard := 0; hard < hardQuestions && s.a.ctx.Err() == nil; {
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

// survey returns the probes of a class that are worth a question: the first seen to move one way only,
// or -1, and those never seen to move.
func (s *search) survey(class int) (oneWay int, unseen []int) {
	for i, p := range s.open {
		if !s.a.wants(s.live[class], p.Output) {
			break
		}
		switch at := i*len(s.live) + class; s.known[at] {
		case rises, falls:
			return at, nil
		case 0:
			unseen = append(unseen, at)
		}
	}
	return -1, unseen
}

// askOtherWay reports whether the solver found an answer.
func (s *search) askOtherWay(at int) bool {
	probe := s.w.batch.probes[at]
	answer := s.solve(probe.When, probe.Differs, probe.Good.NotIf(s.known[at] == falls))
	switch answer {
	case sat.Unsat:
		s.a.decide(s.live[at%len(s.live)], Testable, SAT, s.open[at/len(s.live)].Output)
	case sat.Unknown:
		s.known[at] |= tried
	}
	return answer != sat.Unknown
}

// askAny asks for a pattern that flips any of some outputs, and reports whether there was one.
func (s *search) askAny(probes []int) bool {
	differences := make([]logic.Lit, len(probes))
	for i, at := range probes {
		differences[i] = s.w.batch.probes[at].Differs
	}
	answer := s.solve(s.w.batch.probes[probes[0]].When, logic.Reduce(differences, s.w.Graph.Or))
	if answer == sat.Unsat {
		for _, at := range probes {
			s.known[at] = never
		}
		if c := s.live[probes[0]%len(s.live)]; !c.changes {
			s.a.decide(c, Redundant, SAT, -1)
		}
	}
	return answer == sat.Sat
}

// solve looks for a pattern under which all conditions hold, and learns from it.
func (s *search) solve(conditions ...logic.Lit) sat.Result {
	assumptions := make([]sat.Lit, len(conditions))
	for i, l := range conditions {
		assumptions[i] = s.w.clauses.Lit(l)
	}
	solver := s.w.clauses.Solver
	before := solver.Stats().Propagations
	answer := solver.Solve(s.a.ctx, s.conflicts, assumptions...)
	count.Charge(s.a.ctx, count.StepWork*(solver.Stats().Propagations-before))
	if answer != sat.Sat {
		return answer
	}
	s.simulateModel()
	for _, l := range conditions {
		if l.In(s.values)&1 == 0 {
			panic("syndrome: simulation refutes the solver's pattern")
		}
	}
	return answer
}

// simulateModel runs the solver's pattern, in bit 0, and 63 of its neighbours, on all the unit's classes.
func (s *search) simulateModel() {
	s.inputs = s.inputs[:0]
	for input := range s.w.Graph.NumInputs() {
		word := s.random.Uint64()
		if value, ok := s.w.clauses.Input(input); ok {
			word &= s.random.Uint64() & s.random.Uint64() & s.random.Uint64() & (s.random.Uint64() | 0xffffffff) &^ 1
			if value {
				word = ^word
			}
		}
		s.inputs = append(s.inputs, word)
	}
	s.values = s.w.Graph.Eval(s.values, s.inputs)
	for at, probe := range s.w.batch.probes {
		flips, good := probe.When.In(s.values)&probe.Differs.In(s.values), probe.Good.In(s.values)
		s.saw(at, flips&^good, flips&good)
	}
}

// unmoved returns the open outputs that no class which wants them can flip.
func (s *search) unmoved() []circuit.Path {
	var paths []circuit.Path
	for i, p := range s.open {
		still := true
		for k, c := range s.live {
			still = still && (s.known[i*len(s.live)+k] == never || !s.a.wants(c, p.Output))
		}
		if still {
			paths = append(paths, p)
		}
	}
	return paths
}
