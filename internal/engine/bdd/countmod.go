package bdd

// Modulus is the prime of [Manager.CountAndMod]. Counts whose residues differ are different; equal
// residues prove nothing once there are more than 60 variables.
const Modulus = 1<<61 - 1

// noDensity is the result of a count that gave up.
const noDensity = ^uint64(0)

type pairEntry struct {
	f, g    Ref
	density uint64
}

// CountAndMod returns CountAnd(f, g) modulo [Modulus], from a cache that lasts between calls. It makes
// no nodes, and reports false where And would return Invalid.
func (m *Manager) CountAndMod(f, g Ref) (residue uint64, ok bool) {
	if m.err != nil || f == Invalid || g == Invalid {
		return 0, false
	}
	if m.density == nil {
		m.density = newTable[uint64](nil, len(m.nodes))
	}
	m.opStart = m.Steps()
	density := m.densityOfAnd(f, g)
	if density == noDensity {
		return 0, false
	}
	return timesPow2(density, m.Vars()), true
}

// densityOf returns the share of points where f is 1. Unlike a count, it ignores skipped levels.
func (m *Manager) densityOf(f Ref) uint64 {
	i := f >> 1
	if i == 0 {
		return uint64(f)
	}
	if m.density[i] == 0 {
		n := &m.nodes[i]
		m.density[i] = 1 + meanMod(m.densityOf(n.low), m.densityOf(n.high))
	}
	if f&1 != 0 {
		return subMod(1, m.density[i]-1)
	}
	return m.density[i] - 1
}

// densityOfAnd caches only pairs without complements: the other three follow by subtraction.
func (m *Manager) densityOfAnd(f, g Ref) uint64 {
	f, g = min(f, g), max(f, g)
	switch f {
	case True, g:
		return m.densityOf(g)
	case False, g ^ 1:
		return 0
	}
	density := m.densityOfPair(f&^1, g&^1)
	if density == noDensity {
		return density
	}
	if f&1 != 0 {
		density = subMod(m.densityOf(g&^1), density)
	}
	if g&1 != 0 {
		density = subMod(m.densityOf(f), density)
	}
	return density
}

func (m *Manager) densityOfPair(f, g Ref) uint64 {
	if len(m.pairDensity) != len(m.cache) {
		m.pairDensity = newTable[pairEntry](nil, len(m.cache))
	}
	e := &m.pairDensity[hash(f, g, 0)&uint32(len(m.pairDensity)-1)]
	level := min(m.level(f), m.level(g))
	if e.f == f && e.g == g {
		return e.density
	}
	if !m.step() {
		return noDensity
	}
	f0, f1 := m.split(f, level)
	g0, g1 := m.split(g, level)
	low := m.densityOfAnd(f0, g0)
	if low == noDensity {
		return low
	}
	high := m.densityOfAnd(f1, g1)
	if high == noDensity {
		return high
	}
	*e = pairEntry{f, g, meanMod(low, high)}
	return e.density
}

func subMod(a, b uint64) uint64 {
	d := a - b
	return d + Modulus&uint64(int64(d)>>63)
}

func meanMod(a, b uint64) uint64 {
	sum := subMod(a, Modulus-b)
	return sum>>1 | sum&1<<60
}

// timesPow2 is a rotation, because 2^61 is 1.
func timesPow2(a uint64, exponent int) uint64 {
	k := exponent % 61
	return a<<k&Modulus | a>>(61-k)
}
