package points

import (
	"cmp"
	"slices"
)

// plan returns the points that there are.
func (t *trial) plan() (moves []move) {
	for i, p := range t.points {
		l := line(i)
		if p&observed != 0 {
			moves = append(moves, move{l, 0})
		}
		if p.control() != 0 && t.twin[l] <= l {
			moves = append(moves, move{l, p.control()})
		}
	}
	return moves
}

// duty is a point, and the faults that are missed without it.
type duty struct {
	move
	loss   int64
	faults []target
}

// duties tries the circuit without each point in turn.
func (s *search) duties() []duty {
	plan := s.plan()
	duties := make([]duty, len(plan))
	for i, m := range plan {
		duties[i] = duty{move: m, loss: onePoint} // Should time run out.
	}
	s.each(len(plan), func(t *trial, i int) {
		t.remove(plan[i])
		t.settle()
		duties[i].loss, duties[i].faults = t.spent, t.lost()
	})
	return duties
}

// lost returns the faults with a price that were not missed before this trial.
func (t *trial) lost() (faults []target) {
	for _, c := range t.statusLog {
		for value := range 2 {
			if f := c.at.stuckAt(value); (t.status[c.at]&^c.was)>>value&missed != 0 && t.price[f] > 0 {
				faults = append(faults, f)
			}
		}
	}
	return faults
}

// prune drops the points that are not needed, and returns the duties that the others had before that.
func (s *search) prune() []duty {
	duties := s.duties()
	s.random.Shuffle(len(duties), func(i, j int) { duties[i], duties[j] = duties[j], duties[i] })
	slices.SortStableFunc(duties, func(a, b duty) int { return cmp.Compare(min(b.control, 1), min(a.control, 1)) }) // Controls add delay.
	kept := duties[:0]
	for _, d := range duties {
		if d.loss <= 0 && s.ctx.Err() == nil {
			start := s.mark()
			s.remove(d.move)
			s.settle()
			if s.isLossless() {
				s.commit()
				continue
			}
			d.loss, d.faults = s.spent, s.lost()
			s.undo(start)
		}
		kept = append(kept, d)
	}
	return kept
}
