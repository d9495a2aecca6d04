package points

// optimise finds points with which the model misses nothing, and then fewer, for as long as the effort allows and that pays.
func (f *fitter) optimise() {
	s, initial := f.search, len(f.search.missed())
	s.progress = func(missed int) { f.report("placing test points", initial-min(missed, initial), initial) }
	s.complete()
	s.progress = func(int) {}
	s.shorten()
	duties := s.prune()
	isExcused := f.excuseDuties(duties)
	if isExcused {
		duties = s.prune()
	}
	for round, idle := 1, 0; s.isWithin(100) && idle < 2*f.opt.Effort && len(duties) > 1; round++ {
		f.report("merging test points", int(100*s.workDone()/s.budget), 100)
		if round&(round-1) == 0 { // The first rounds change most.
			duties = f.wake(duties)
		}
		before := len(duties)
		s.merge(duties)
		duties = s.prune()
		idle++
		if len(duties) < before {
			idle = 0
		}
	}
	f.wake(duties)
}

// wake adds points for the redundant faults that points have made testable, and returns the duties after that.
func (f *fitter) wake(duties []duty) []duty {
	for f.search.isWithin(mostWork) {
		isAwake := f.awaken()
		if !isAwake {
			break
		}
		f.search.complete()
		f.search.shorten()
		duties = nil
	}
	if duties == nil {
		return f.search.prune()
	}
	return duties
}

func (f *fitter) report(stage string, done, total int) {
	if f.opt.Progress != nil {
		f.opt.Progress(stage, done, total)
	}
}
