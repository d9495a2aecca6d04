package sat

import "slices"

// clause is the place in the arena of a clause of three or more literals. Its size and its info come
// first. The first two literals are watched, and one that the clause implies is the first.
type clause uint32

const (
	header = 2
	binary = ^clause(0) // Binary clauses live in the watch lists alone.
)

// The info word of a learnt clause holds its glue, the number of decision levels that it spans, above
// these fields. That of a given clause is 0.
const (
	infoLife     Lit = 3 // How many more reductions it survives without being used.
	infoDeleted  Lit = 4
	infoVivified Lit = 8
	glueShift        = 4
)

type watch struct {
	blocker Lit // Another literal of the clause; while it is true, the clause need not be read.
	clause  clause
}

// reason is the clause that implied a literal, or binaryReason plus the other literal of a binary one.
type reason uint32

const (
	binaryReason reason = 1 << 31
	noReason            = ^reason(0)
)

func (s *Solver) literals(c clause) []Lit { return s.arena[c+header : c+header+clause(s.arena[c])] }

func (s *Solver) info(c clause) *Lit { return &s.arena[c+1] }

func (s *Solver) after(c clause) clause { return c + header + clause(s.arena[c]) }

// AddClause requires one of the literals to be true. It may be called between solves, accepts repeated
// and opposite literals, and does not keep the slice.
func (s *Solver) AddClause(lits ...Lit) {
	s.backtrack(0)
	open := s.buffer[:0]
	satisfied := s.refuted
	for _, l := range lits {
		switch s.values[l] {
		case isTrue:
			satisfied = true
		case unassigned: // Assuming it false for now exposes repeated and opposite literals.
			s.values[l], s.values[l^1] = isFalse, isTrue
			open = append(open, l)
		}
	}
	for _, l := range open {
		s.values[l], s.values[l^1] = unassigned, unassigned
	}
	s.buffer = open
	if !satisfied {
		s.addAtRoot(open, 0)
	}
}

// addAtRoot adds a clause of unassigned literals at level 0.
func (s *Solver) addAtRoot(lits []Lit, info Lit) {
	switch len(lits) {
	case 0:
		s.refuted = true
	case 1:
		s.assign(lits[0], noReason)
		s.refuted = !s.propagate()
	default:
		s.store(lits, info)
	}
}

// store adds a clause of two or more literals, and returns it as the reason for its first.
func (s *Solver) store(lits []Lit, info Lit) reason {
	if len(lits) == 2 {
		s.watch(lits, binary)
		return binaryReason | reason(lits[1])
	}
	c := clause(len(s.arena))
	if c >= clause(binaryReason) {
		panic("sat: more than 2^31 literals")
	}
	s.arena = append(append(s.arena, Lit(len(lits)), info), lits...)
	s.watch(lits, c)
	return reason(c)
}

func (s *Solver) watch(lits []Lit, c clause) {
	for i, l := range lits[:2] {
		if cap(s.watches[l]) == 0 {
			s.watches[l] = slices.Grow(s.watches[l], 4)
		}
		s.watches[l] = append(s.watches[l], watch{lits[1-i], c})
	}
}
