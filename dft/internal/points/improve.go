package points

func (f *fitter) optimise() {
	s := f.search
	s.grow()
	Log("grown", len(s.plan()), len(s.missed()), s.effort()>>20)
	if f.excuseDuties(s.prune()) {
		s.prune()
	}
	Log("pruned", len(s.plan()), len(s.missed()), s.effort()>>20)
	for f.awaken() {
		s.grow()
	}
	for i := 0; i < x("COR", 0) && f.correct() > 0; i++ {
		s.grow()
		s.prune()
	}
	s.prune()
	Log("final", len(s.plan()), len(s.missed()), s.effort()>>20)
}
