package sat

// Restrict lets later solves decide only the variables of the given literals, and those made later.
// Sat then means that these have values from which propagation finds no conflict. The caller must know
// that such values extend to a model, as those of a circuit's cone do. Unsat is always a proof.
// Nil lifts the restriction. Time is O(len(cone)), or O(variables) for nil.
func (s *Solver) Restrict(cone []Lit) {
	s.backtrack(0)
	s.queue.clear()
	s.scope++
	s.restricted, s.confined = cone != nil, false
	s.candidates, s.cursor = append(s.candidates[:0], cone...), 0
	for i := range s.candidateCount() {
		v := s.candidate(i)
		s.vars[v].scope = s.scope
		s.queue.offer(v)
	}
}

// Confine is Restrict, but does not propagate to other variables either, so a small cone of a large
// circuit costs little. Sat then means that every clause that lies wholly within the cone and the
// assumptions is satisfied, so the cone must hold all its gates and not just its inputs.
func (s *Solver) Confine(cone []Lit) {
	s.Restrict(cone)
	s.confined = cone != nil
}

func (s *Solver) candidateCount() int {
	if s.restricted {
		return len(s.candidates)
	}
	return len(s.vars)
}

func (s *Solver) candidate(i int) int {
	if s.restricted {
		return s.candidates[i].Var()
	}
	return i
}

// pickDecision returns noLit if all candidates are assigned.
func (s *Solver) pickDecision() Lit {
	for len(s.queue.heap) > 0 {
		if v := s.queue.pop(); s.values[2*v] == unassigned {
			return Lit(2 * v).NotIf(s.vars[v].negative)
		}
	}
	for count := s.candidateCount(); s.cursor < count; s.cursor++ {
		if v := s.candidate(s.cursor); s.values[2*v] == unassigned {
			return Lit(2 * v).NotIf(s.vars[v].negative)
		}
	}
	return noLit
}
