package bdd

// Below this capacity, growing is cheaper than losing cached results to frequent collections.
const smallCapacity = 1 << 15

// Collect frees every node that no kept function needs. Operations call it when they must.
func (m *Manager) Collect() {
	m.sweep()
	m.rehash()
	m.schedulePause()
}

// maintain makes room for an operation that has paused, or sets ErrNodes. The operation's partial
// results are pinned, so that sifting sees what is growing.
func (m *Manager) maintain(mayReorder bool) (reordered bool) {
	m.sweep()
	full := func() bool { return m.inUse >= m.maxNodes-m.maxNodes/16 }
	if m.autoReorder && (m.inUse >= m.reorderAt || mayReorder && full()) {
		m.sift()
		reordered = true
	}
	if full() {
		if m.err == nil {
			m.err = ErrNodes
		}
	} else if size := len(m.nodes); size < m.maxNodes && (size < smallCapacity || m.inUse > size/4) {
		m.resize(min(2*size, m.maxNodes))
	}
	m.rehash()
	m.schedulePause()
	return reordered
}

func (m *Manager) schedulePause() {
	m.pauseAt = min(len(m.nodes), m.maxNodes)
	if m.autoReorder {
		m.pauseAt = min(m.pauseAt, max(m.reorderAt, m.inUse+max(m.reorderAt/2, len(m.nodes)/8)))
	}
}

// sweep frees dead nodes and forgets all that is cached about them. The caller must then rehash.
func (m *Manager) sweep() {
	was := m.used
	m.used, m.seen = m.scratchBits(), was
	m.used.set(0)
	m.inUse, m.cursor = 1, 0
	for i := range was.all() {
		if m.nodes[i].keeps > 0 {
			m.mark(i)
		}
	}
	for _, f := range m.pinned {
		m.mark(uint32(f >> 1))
	}
	clear(was)
	m.shrinkCache()
	m.sweepCaches()
}

func (m *Manager) mark(i uint32) {
	for !m.used.has(i) {
		m.used.set(i)
		m.inUse++
		n := &m.nodes[i]
		if low := uint32(n.low >> 1); !m.used.has(low) {
			m.mark(low)
		}
		i = uint32(n.high >> 1)
	}
}

// scratchBits returns one clear bit for each node. The caller must leave them clear.
func (m *Manager) scratchBits() bitset {
	if len(m.seen) != len(m.used) {
		m.seen = make(bitset, len(m.used))
	}
	return m.seen
}
