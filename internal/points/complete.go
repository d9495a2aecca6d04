package points

import (
	"cmp"
	"slices"
)

// mostWork is the share of the budget, in percent, past which what is still missed is left to [search.excite] and to exact simulation.
const mostWork = 125

// complete adds points until the model misses nothing that points can mend.
//
// A control point reshuffles the values behind it, and so loses faults there that were detected by luck. So once
// the moves that gain much are made, the faults that need a control are taken from the inputs on, a band at a time.
func (s *search) complete() {
	s.grow(s.missed, 4*onePoint, 75)
	s.exciteInBands()
}

func (s *search) exciteInBands() {
	usual, turns := slices.Clone(s.price), map[target]int{}
	for s.isWithin(mostWork) {
		band := slices.DeleteFunc(s.missed(), func(f target) bool { return !s.isUnexcited(f) || turns[f] >= 3 })
		if len(band) == 0 {
			break
		}
		slices.SortStableFunc(band, func(a, b target) int { return cmp.Compare(s.gate[a.line()], s.gate[b.line()]) })
		band = band[:min(len(band), max(len(band)/4, 32))]
		for _, f := range band {
			turns[f]++
		}
		s.insist(band)
	}
	s.grow(s.missed, 1, mostWork)
	s.price = usual
}

// insist excites some faults, even if that loses others.
func (s *search) insist(band []target) {
	for _, f := range band {
		s.price[f] = 16 * onePoint
	}
	left := func() []target {
		return slices.DeleteFunc(slices.Clone(band), func(f target) bool { return !s.isUnexcited(f) })
	}
	s.grow(left, onePoint/4, mostWork)
	for _, f := range left() {
		if gate := s.gate[f.line()]; s.isUnexcited(f) && s.functions[gate] != nil && s.isWithin(mostWork) {
			s.timing.measure()
			s.mend(gate)
			s.settle()
			s.commit()
		}
	}
}

// shorten takes the control points off the paths that have grown too long, and places them anew. Points that
// gain much may have used up a path's room before one that has no other place came to need it.
func (s *search) shorten() {
	for range 6 {
		s.timing.measure()
		if s.timing.depth <= s.mostDepth || !s.isWithin(mostWork) {
			return
		}
		for _, m := range s.plan() {
			if m.control != 0 && s.timing.longest(m.line) > s.mostDepth {
				s.remove(m)
			}
		}
		s.settle()
		s.commit()
		s.exciteInBands()
	}
}
