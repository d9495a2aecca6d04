package sat

import (
	"cmp"
	"slices"
)

const (
	coreGlue = 2 // Learnt clauses of at most this glue stay for good.
	goodGlue = 6 // These stay while they are used now and then.
)

func learntInfo(glue int) Lit {
	life := Lit(1)
	if glue <= goodGlue {
		life = 2
	}
	return Lit(min(glue, 1<<20))<<glueShift | life
}

// noteUse renews the life of a learnt clause whose literals are all assigned, and lowers its glue.
func (s *Solver) noteUse(c clause) {
	info := s.info(c)
	if glue := int(*info >> glueShift); glue > coreGlue {
		*info = *info&(infoVivified|infoDeleted) | learntInfo(min(glue, s.glue(s.literals(c))))
	}
}

// reduce deletes most of the learnt clauses that have not been used of late.
func (s *Solver) reduce() {
	s.backtrack(0)
	var idle []clause
	for c := clause(0); int(c) < len(s.arena); c = s.after(c) {
		switch info := s.info(c); {
		case *info>>glueShift <= coreGlue:
		case *info&infoLife > 0:
			*info--
		default:
			idle = append(idle, c)
		}
	}
	slices.SortFunc(idle, func(a, b clause) int {
		return cmp.Or(cmp.Compare(*s.info(b)>>glueShift, *s.info(a)>>glueShift), cmp.Compare(s.arena[b], s.arena[a]), cmp.Compare(a, b))
	})
	for _, c := range idle[:len(idle)*3/4] {
		*s.info(c) |= infoDeleted
	}
	s.clean()
	s.vivify()
	s.schedule.reductions++
	s.schedule.reduceAt = s.stats.Conflicts + firstReduction + reductionGrowth*min(s.schedule.reductions, 100)
}

// wantsCleaning reports whether there are new units, and enough work has passed to pay for a sweep.
func (s *Solver) wantsCleaning() bool {
	return len(s.trail) > s.schedule.cleanedUnits &&
		s.stats.Propagations-s.schedule.cleanedAt > int64(len(s.arena)+len(s.watches))
}

// clean compacts the arena at level 0, without deleted or satisfied clauses and false literals.
func (s *Solver) clean() {
	for l, list := range s.watches {
		s.watches[l] = slices.DeleteFunc(list, func(w watch) bool {
			return w.clause != binary || s.values[l] != unassigned || s.values[w.blocker] != unassigned
		})
	}
	old := s.arena
	s.arena = old[:0]
	for len(old) > 0 {
		info, lits := old[1], old[header:header+old[0]]
		old = old[header+len(lits):]
		if info&infoDeleted == 0 && !slices.ContainsFunc(lits, s.Fixed) {
			s.buffer = slices.DeleteFunc(append(s.buffer[:0], lits...), func(l Lit) bool { return s.values[l] == isFalse })
			s.store(s.buffer, info)
		}
	}
	s.schedule.cleanedUnits, s.schedule.cleanedAt = len(s.trail), s.stats.Propagations
}
