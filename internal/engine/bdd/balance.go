package bdd

import "math"

const (
	modulus     = 1<<61 - 1 // A prime.
	exactHeight = 60
	jointSteps  = 1 << 13
)

// excess is the share of points where one function holds less that where another does, modulo the prime.
type excess struct {
	residue uint64
	height  uint32 // The share is a multiple of 2^-height. Up to exactHeight, a residue of 0 means 0, whose height is 0.
}

// noExcess is the result of a walk that gave up.
var noExcess = excess{residue: ^uint64(0)}

type excessEntry struct {
	when, f, g Ref
	height     uint32
	residue    uint64
}

// Balances reports whether f and g are true at equally many of the points where when is. It makes no nodes, and its
// answer counts only if [Manager.Err] is then nil. Exact counts are needed only where no part cancels on its own.
func (m *Manager) Balances(when, f, g Ref) bool {
	if m.err != nil || when == Invalid || f == Invalid || g == Invalid {
		return false
	}
	start := m.Steps()
	m.excesses = resized(m.excesses, m.firstExcesses())
	e := m.excessWithin(jointSteps, when, f, g)
	// Walking f and g together skips what they share and finds what cancels, but may take the product of their sizes.
	if e == noExcess {
		if m.excessWithin(math.MaxInt64/2, when, f, False).residue != m.excessWithin(math.MaxInt64/2, when, g, False).residue {
			return false
		}
		e = m.excessWithin(4*(m.Steps()-start), when, f, g)
	}
	if e != noExcess && (e.residue != 0 || e.height == 0) {
		return e.residue == 0
	}
	x, y := m.CountAnd(when, f), m.CountAnd(when, g)
	return x != nil && y != nil && x.Cmp(y) == 0
}

// excessWithin gives up after so many steps. A walk that outgrows its table starts again with a larger one.
func (m *Manager) excessWithin(steps int64, when, f, g Ref) excess {
	for limit := m.Steps() + steps; ; {
		size := len(m.excesses)
		m.walkLimit = limit
		if m.mayDouble(size) {
			m.walkLimit = min(limit, m.Steps()+stepsPerEntry*int64(size))
		}
		m.opStart = m.walkLimit // A larger cache of operations would not help.
		e := m.excessOf(when, f, g)
		if e != noExcess || m.err != nil || m.walkLimit == limit {
			return e
		}
		m.excesses = resized(m.excesses, 2*size)
		copy(m.excesses[size:], m.excesses) // Each entry now belongs in one of two places.
	}
}

func (m *Manager) excessOf(when, f, g Ref) excess {
	switch {
	case when == False || f == g:
		return excess{}
	case f > g:
		return m.excessOf(when, g, f).negated()
	case when == True && g == True:
		return excess{residue: modulus - 1}
	}
	entry := &m.excesses[hash(when, f, g)&uint32(len(m.excesses)-1)]
	level := min(m.level(when), m.level(f), m.level(g))
	if entry.when == when && entry.f == f && entry.g == g {
		return excess{entry.residue, entry.height}
	}
	if m.Steps() > m.walkLimit || !m.step() {
		return noExcess
	}
	when0, when1 := m.split(when, level)
	f0, f1 := m.split(f, level)
	g0, g1 := m.split(g, level)
	var e excess
	if when0 != when1 || f0 != g1 || f1 != g0 { // Or else the variable swaps f and g, and the halves cancel.
		low := m.excessOf(when0, f0, g0)
		if low == noExcess {
			return low
		}
		high := m.excessOf(when1, f1, g1)
		if high == noExcess {
			return high
		}
		e = low.mean(high)
	}
	*entry = excessEntry{when, f, g, e.height, e.residue}
	return e
}

func (e excess) negated() excess {
	if e != noExcess && e.residue != 0 {
		e.residue = modulus - e.residue
	}
	return e
}

func (e excess) mean(other excess) excess {
	sum, height := e.residue+other.residue, 1+max(e.height, other.height)
	if sum >= modulus {
		sum -= modulus
	}
	if sum == 0 && height <= exactHeight {
		return excess{}
	}
	return excess{sum>>1 | sum&1<<60, height} // Halving is a rotation, because 2^61 is 1.
}
