package sums

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// attempt gives inputs their vectors one at a time.
type attempt struct {
	*problem
	width  int
	random *rand.Rand
	masks  []uint64
	sums   []uint64 // The masks in use that have several bits.
	// By support: a basis of the vectors that are orthogonal to its masks so far. A vector is outside the span
	// of those masks exactly if its product with one of these is odd.
	checks [][]uint64
	open   [][]uint64 // The checks of the input in hand, those with the fewest first.
}

func newAttempt(p *problem, width int, random *rand.Rand) *attempt {
	a := &attempt{problem: p, width: width, random: random, masks: make([]uint64, len(p.within)), checks: make([][]uint64, len(p.supports))}
	all := make([]uint64, width*len(p.supports))
	for s := range a.checks {
		a.checks[s] = all[s*width:][:width]
		for bit := range width {
			a.checks[s][bit] = 1 << bit
		}
	}
	return a
}

// assign gives an input the cheapest vector that it can find, and reports whether there was one.
func (a *attempt) assign(input int) bool {
	a.open = a.open[:0]
	for _, s := range a.within[input] {
		a.open = append(a.open, a.checks[s])
	}
	mask := a.inUse()
	if mask == 0 {
		mask = a.fresh()
		a.sums = append(a.sums, mask)
	}
	if mask == 0 {
		return false
	}
	a.masks[input] = mask
	for _, s := range a.within[input] {
		checks := a.checks[s]
		at := slices.IndexFunc(checks, func(check uint64) bool { return odd(check & mask) })
		pivot := checks[at]
		for i := at + 1; i < len(checks); i++ {
			checks[i-1] = checks[i] ^ pivot&-uint64(bits.OnesCount64(checks[i]&mask)&1)
		}
		a.checks[s] = checks[:len(checks)-1]
	}
	return true
}

func (a *attempt) fits(mask uint64) bool {
	for _, checks := range a.open {
		if !slices.ContainsFunc(checks, func(check uint64) bool { return odd(check & mask) }) {
			return false
		}
	}
	return true
}

// inUse returns a bit of the counter or an existing sum that fits, or else 0.
func (a *attempt) inUse() uint64 {
	free := ^uint64(0)
	for _, checks := range a.open {
		var outside uint64
		for _, check := range checks {
			outside |= check
		}
		free &= outside
	}
	if free != 0 {
		return free & -free
	}
	slices.SortStableFunc(a.open, func(x, y []uint64) int { return cmp.Compare(len(x), len(y)) })
	if at := slices.IndexFunc(a.sums, a.fits); at >= 0 {
		return a.sums[at]
	}
	return 0
}

// fresh returns a new sum of few bits that fits, or else 0.
func (a *attempt) fresh() (best uint64) {
	for high := range a.width {
		for low := range high {
			if a.fits(1<<high | 1<<low) {
				return 1<<high | 1<<low
			}
		}
	}
	const tries = 32
	for range tries {
		mask := a.solve()
		if mask != 0 && (best == 0 || bits.OnesCount64(mask) < bits.OnesCount64(best)) {
			best = mask
		}
	}
	return best
}

// solve asks for an odd product with one check of each support, and returns a vector that has them all, or 0.
func (a *attempt) solve() (mask uint64) {
	type equation struct {
		terms, pivot uint64
		odd          bool
	}
	var system []equation
	for _, checks := range a.open {
		var next equation
		met, start := false, a.random.IntN(len(checks))
		for i := 0; i < len(checks) && !met; i++ {
			e := equation{terms: checks[(start+i)%len(checks)], odd: true}
			for _, known := range system {
				if e.terms&known.pivot != 0 {
					e.terms, e.odd = e.terms^known.terms, e.odd != known.odd
				}
			}
			met = e.terms == 0 && !e.odd
			if next.terms == 0 {
				next = e
			}
		}
		switch {
		case met:
		case next.terms == 0:
			return 0
		default:
			next.pivot = next.terms
			for range a.random.IntN(bits.OnesCount64(next.terms)) {
				next.pivot &= next.pivot - 1
			}
			next.pivot &= -next.pivot
			system = append(system, next)
		}
	}
	for _, e := range slices.Backward(system) {
		if odd(e.terms&mask) != e.odd {
			mask |= e.pivot
		}
	}
	return mask
}
