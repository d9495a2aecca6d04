// Package sat is an incremental conflict-driven clause-learning solver, built for very many easy calls
// and a few hard ones. The same sequence of calls always gives the same answers and models.
//
// Variables that no conflict has touched are decided in the order in which they were made, or in which
// [Solver.Restrict] lists them. A circuit whose inputs come first is thus simply simulated.
package sat

import "math"

// Lit is a variable or its complement: twice the variable's index, plus 1 for the complement.
type Lit uint32

const noLit Lit = math.MaxUint32

// Not returns the complement of l.
func (l Lit) Not() Lit { return l ^ 1 }

// NotIf returns the complement of l if flip is true, and otherwise l.
func (l Lit) NotIf(flip bool) Lit {
	if flip {
		return l ^ 1
	}
	return l
}

// Var returns the index of the variable of l, from 0.
func (l Lit) Var() int { return int(l >> 1) }

// Negative reports whether l is a complement.
func (l Lit) Negative() bool { return l&1 != 0 }

// Result is the answer of [Solver.Solve].
type Result uint8

// Unknown means that the budget or the context ended, and proves nothing.
const (
	Unknown Result = iota
	Sat
	Unsat
)

// Stats counts the work since [New] or [Solver.Reset].
type Stats struct{ Conflicts, Propagations int64 }

type value int8

const (
	isFalse value = iota - 1
	unassigned
	isTrue
)

type variable struct {
	level    int32
	reason   reason
	scope    uint32 // The solver's scope while the variable is in the restricted set.
	mark     mark
	negative bool // The saved phase.
}

// levelStart is what backtracking to the start of a decision level restores.
type levelStart struct{ trail, cursor int }

// Solver holds a growing set of clauses. It is for one goroutine at a time.
type Solver struct {
	values  []value   // By literal.
	watches [][]watch // By literal: the clauses to visit when it becomes false.
	vars    []variable
	arena   []Lit
	refuted bool // Whether the clauses have no model under any assumptions.

	trail      []Lit
	propagated int
	levels     []levelStart
	assumed    []Lit // Level i+1 belongs to assumed[i].
	conflict   []Lit
	pair       [2]Lit // The storage of a binary conflict.

	queue      activityQueue
	candidates []Lit // What may be decided, if restricted.
	cursor     int   // All candidates before this one are assigned.
	scope      uint32
	restricted bool
	confined   bool

	analysis analysis
	schedule schedule
	stats    Stats

	model      []uint64 // By variable: the number of the model that set it, shifted, with its sign.
	models     uint64
	modelUnits int // The length of the part of the trail that every model shares.
	failed     []Lit
	buffer     []Lit
}

// New returns a solver with no variables.
func New() *Solver {
	s := new(Solver)
	s.Reset()
	return s
}

// Reset makes the solver behave as a new one, but keeps its memory. Time is O(1).
func (s *Solver) Reset() {
	*s = Solver{
		values: s.values[:0], watches: s.watches[:0], vars: s.vars[:0], arena: s.arena[:0],
		trail: s.trail[:0], levels: s.levels[:0], assumed: s.assumed[:0], candidates: s.candidates[:0],
		model: s.model[:0], failed: s.failed[:0], buffer: s.buffer, analysis: s.analysis, queue: s.queue,
		schedule: newSchedule(), models: 1,
	}
	s.queue.reset()
}

// NewVar adds a variable and returns its positive literal. It is tried as false first.
func (s *Solver) NewVar() Lit {
	l := Lit(len(s.values))
	s.values = append(s.values, unassigned, unassigned)
	s.vars = append(s.vars, variable{negative: true, scope: s.scope})
	s.model = append(s.model, 0)
	s.queue.addVariable()
	if n := len(s.values); n <= cap(s.watches) {
		s.watches = s.watches[:n]
		s.watches[l], s.watches[l+1] = s.watches[l][:0], s.watches[l+1][:0]
	} else {
		s.watches = append(s.watches, nil, nil)
	}
	if s.restricted {
		s.candidates = append(s.candidates, l)
	}
	return l
}

// NumVars returns the number of variables.
func (s *Solver) NumVars() int { return len(s.vars) }

// Stats returns the work done so far.
func (s *Solver) Stats() Stats { return s.stats }

// SetPhase makes the next decision on the variable of l set l true. Later ones repeat its last value.
func (s *Solver) SetPhase(l Lit) {
	if v := &s.vars[l>>1]; s.values[l] != unassigned && v.level > 0 {
		s.backtrack(int(v.level) - 1)
	}
	s.vars[l>>1].negative = l.Negative()
}

const everyModel = math.MaxUint64 >> 1

// Value returns l in the model of the last Solve that gave Sat. Adding clauses does not disturb it.
// A variable that the model leaves out counts as false.
func (s *Solver) Value(l Lit) bool {
	if !s.Assigned(l) {
		return l.Negative()
	}
	return Lit(s.model[l>>1]&1) == l&1
}

// Assigned reports whether that model has a value for the variable of l, as all do unless decisions
// were restricted.
func (s *Solver) Assigned(l Lit) bool { return s.model[l>>1]>>1 >= s.models }

func (s *Solver) saveModel() {
	s.models++
	units := len(s.trail)
	if len(s.levels) > 0 {
		units = s.levels[0].trail
	}
	for _, l := range s.trail[s.modelUnits:units] {
		s.model[l>>1] = everyModel<<1 | uint64(l&1)
	}
	for _, l := range s.trail[units:] {
		s.model[l>>1] = s.models<<1 | uint64(l&1)
	}
	s.modelUnits = units
}

// Failed returns, after Unsat, some of the assumptions that cannot all hold. If it is empty, the
// clauses have no model at all. The next Solve overwrites it.
func (s *Solver) Failed() []Lit { return s.failed }

// Fixed reports whether the clauses are already known to force l true.
func (s *Solver) Fixed(l Lit) bool { return s.values[l] == isTrue && s.vars[l>>1].level == 0 }
