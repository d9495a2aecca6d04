package sat

func (s *Solver) assign(l Lit, why reason) {
	s.values[l], s.values[l^1] = isTrue, isFalse
	v := &s.vars[l>>1]
	v.level, v.reason = int32(len(s.levels)), why
	s.trail = append(s.trail, l)
}

func (s *Solver) openLevel() { s.levels = append(s.levels, levelStart{len(s.trail), s.cursor}) }

// backtrack undoes all levels above the given one, and saves their phases.
func (s *Solver) backtrack(level int) {
	if len(s.levels) <= level {
		return
	}
	for _, l := range s.trail[s.levels[level].trail:] {
		v := &s.vars[l>>1]
		v.negative = l.Negative()
		if v.scope == s.scope {
			s.queue.offer(l.Var())
		}
	}
	s.unassign(level)
}

// unassign is backtrack for levels that took nothing from the queue and should leave no phases.
func (s *Solver) unassign(level int) {
	start := s.levels[level]
	for _, l := range s.trail[start.trail:] {
		s.values[l], s.values[l^1] = unassigned, unassigned
	}
	s.trail, s.levels = s.trail[:start.trail], s.levels[:level]
	s.propagated, s.cursor = start.trail, start.cursor
}

// propagate assigns all that the trail implies. On a conflict it sets s.conflict and reports false.
func (s *Solver) propagate() bool {
	for s.propagated < len(s.trail) {
		falsified := s.trail[s.propagated] ^ 1
		s.propagated++
		s.stats.Propagations++
		if !s.visitWatches(falsified) {
			return false
		}
	}
	return true
}

func (s *Solver) visitWatches(falsified Lit) bool {
	values, list := s.values, s.watches[falsified]
	kept := 0
nextWatch:
	for i, w := range list {
		list[kept] = w
		kept++
		other := w.blocker
		if values[other] == isTrue {
			continue
		}
		why := binaryReason | reason(falsified)
		if w.clause != binary {
			lits := s.literals(w.clause)
			other = lits[0] ^ lits[1] ^ falsified
			list[kept-1].blocker = other
			if values[other] == isTrue {
				continue
			}
			lits[0], lits[1] = other, falsified
			for k := 2; k < len(lits); k++ {
				if l := lits[k]; values[l] == isTrue {
					list[kept-1].blocker = l
					continue nextWatch
				} else if values[l] == unassigned {
					lits[1], lits[k] = l, falsified
					s.watches[l] = append(s.watches[l], watch{other, w.clause})
					kept--
					continue nextWatch
				}
			}
			why = reason(w.clause)
		}
		if values[other] == isFalse {
			s.setConflict(w.clause, other, falsified)
			s.watches[falsified] = append(list[:kept], list[i+1:]...)
			return false
		}
		if !s.confined || s.vars[other>>1].scope == s.scope || len(s.levels) == 0 {
			s.assign(other, why)
		}
	}
	if kept < len(list) {
		s.watches[falsified] = s.watches[falsified][:kept]
	}
	return true
}

func (s *Solver) setConflict(c clause, a, b Lit) {
	if c == binary {
		s.pair = [2]Lit{a, b}
		s.conflict = s.pair[:]
		return
	}
	s.conflict = s.literals(c)
	s.noteUse(c)
}
