package bdd

import "math/bits"

func hash(a, b, c Ref) uint32 {
	x := (uint64(a)<<32 | uint64(b)) * 0x9e3779b97f4a7c15
	x = (x ^ x>>32 + uint64(c)) * 0xd6e8feb86659fd93
	return uint32(x >> 32)
}

// makeNode finds or adds a node. It returns Invalid when the manager needs maintenance first.
func (m *Manager) makeNode(level uint32, low, high Ref) Ref {
	if low == high {
		return low
	}
	sign := low & 1
	low, high = low^sign, high^sign
	mask := uint32(len(m.unique) - 1)
	h := hash(low, high, Ref(level))
	slot := homeSlot(low, high) & mask
	for probes := 1; m.unique[slot] != 0; probes++ {
		// The stored hash bits spare a cache miss on nearly every node that differs.
		if i := m.unique[slot] ^ h&^mask; i <= mask {
			if n := &m.nodes[i]; n.low == low && n.high == high && n.level == level {
				return Ref(i)<<1 | sign
			}
		}
		slot = nextSlot(slot, h, probes) & mask
	}
	if m.inUse >= m.pauseAt {
		m.pinned = append(m.pinned, low, high)
		return Invalid
	}
	i := m.allocate()
	m.nodes[i] = node{level: level, low: low, high: high}
	m.unique[slot] = h&^mask | i
	return Ref(i)<<1 | sign
}

// homeSlot is where the search for a node starts. Its later child was most often just made or found, and nodes that are made
// together lie together, so this part of the table is in the processor's cache. A hash would miss it nearly every time.
func homeSlot(low, high Ref) uint32 { return uint32(max(low, high)) &^ 1 }

// nextSlot leaves the home slots after a few probes, since one child may have any number of parents.
func nextSlot(slot, hash uint32, probes int) uint32 {
	const homeProbes = 4
	if probes == homeProbes {
		return hash
	}
	return slot + 1
}

// allocate takes the first free node, so that nodes made together lie together.
func (m *Manager) allocate() uint32 {
	for m.used[m.cursor] == ^uint64(0) {
		m.cursor++
	}
	word := m.used[m.cursor]
	m.used[m.cursor] = word | (word + 1)
	m.inUse++
	return uint32(m.cursor<<6 + bits.TrailingZeros64(^word))
}

// resize makes room for more nodes. The caller must then rehash.
func (m *Manager) resize(capacity int) {
	m.nodes = newTable(m.nodes, capacity)
	m.used = newTable(m.used, (capacity+63)/64)
	if size := m.restingEntries(); size > len(m.cache) {
		m.resizeCache(size)
	}
}

// rehash rebuilds the unique table from the nodes in use.
func (m *Manager) rehash() {
	if size := ceilPow2(len(m.nodes) * 3 / 2); size != len(m.unique) {
		m.unique = newTable[uint32](nil, size)
	} else {
		clear(m.unique)
	}
	mask := uint32(len(m.unique) - 1)
	for i := range m.used.all() {
		if i == 0 {
			continue
		}
		n := &m.nodes[i]
		h := hash(n.low, n.high, Ref(n.level))
		slot := homeSlot(n.low, n.high) & mask
		for probes := 1; m.unique[slot] != 0; probes++ {
			slot = nextSlot(slot, h, probes) & mask
		}
		m.unique[slot] = h&^mask | i
	}
}

// newTable returns size elements that begin with a copy of old, and no spare capacity.
func newTable[T any](old []T, size int) []T {
	if size == 0 {
		return nil
	}
	table := make([]T, size)
	preferHugePages(table)
	copy(table, old)
	return table
}

func cloneTable[T any](table []T) []T { return newTable(table, len(table)) }
