package sat

import (
	"cmp"
	"slices"
)

// Vivifying may take one propagation for this many of the search.
const vivifyShare = 4

// vivify shortens good learnt clauses, newest first: if denying some literals of a clause leads to a
// conflict, those literals are a clause by themselves.
func (s *Solver) vivify() {
	var candidates []clause
	for c := clause(0); int(c) < len(s.arena); c = s.after(c) {
		if info := *s.info(c); info != 0 && info>>glueShift <= goodGlue && info&infoVivified == 0 {
			candidates = append(candidates, c)
		}
	}
	stopAt := s.stats.Propagations + (s.stats.Propagations-s.schedule.vivifiedAt)/vivifyShare
	for _, c := range slices.Backward(candidates) {
		if s.refuted || s.stats.Propagations > stopAt {
			break
		}
		s.vivifyClause(c)
	}
	if !s.refuted {
		s.clean()
	}
	s.schedule.vivifiedAt = s.stats.Propagations
}

func (s *Solver) vivifyClause(c clause) {
	*s.info(c) |= infoVivified
	if slices.ContainsFunc(s.literals(c), s.Fixed) {
		return
	}
	s.buffer = append(s.buffer[:0], s.literals(c)...)
	lits := s.buffer
	slices.SortStableFunc(lits, func(a, b Lit) int { return cmp.Compare(s.queue.activity[b>>1], s.queue.activity[a>>1]) })
	shorter := s.deny(lits)
	if len(s.levels) > 0 {
		s.unassign(0)
	}
	if len(shorter) < len(lits) {
		info := *s.info(c)
		*s.info(c) |= infoDeleted
		s.addAtRoot(shorter, infoVivified|learntInfo(min(int(info>>glueShift), len(shorter)-1)))
	}
}

// deny assumes the literals of a clause false in turn, and returns those that it took to go wrong.
func (s *Solver) deny(lits []Lit) []Lit {
	needed := s.analysis.learnt[:0]
	culprits := lits
	for i, l := range lits {
		if s.values[l] == isTrue {
			needed, culprits = append(needed, l^1), lits[i:i+1]
			break
		}
		if s.values[l] == unassigned {
			s.openLevel()
			s.assign(l^1, noReason)
			if !s.propagate() {
				culprits = s.conflict
				break
			}
		}
	}
	needed = s.appendDecisions(needed, culprits)
	for i := range needed {
		needed[i] ^= 1
	}
	s.analysis.learnt = needed
	return needed
}
