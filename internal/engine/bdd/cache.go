package bdd

// cacheEntry remembers one result. An operation on fewer than three functions puts its tag in h.
// The zero entry matches nothing, since a constant f never reaches the cache.
type cacheEntry struct{ f, g, h, result Ref }

// Tags lie above every Ref.
const (
	tagAnd Ref = 1<<31 + iota
	tagXor
	tagCofactor
	tagMeets
	tagConstrain
)

// A table that stays in the processor's own cache is several times as fast as one that does not. But the
// subproblems of a long operation keep pushing each other out of a small one, which takes exponential time.
const (
	smallCache    = 1 << 14 // Entries.
	usualCache    = 1 << 16
	stepsPerEntry = 4 // An operation that takes more gets a table twice as large.
)

// restingEntries returns the size of a table between long operations.
func (m *Manager) restingEntries() int {
	most := max(usualCache, len(m.nodes)/8)
	if m.smallCaches {
		most = smallCache
	}
	return ceilPow2(min(len(m.nodes), most))
}

// firstExcesses returns the size of the table that a walk for an excess starts with.
func (m *Manager) firstExcesses() int {
	if m.smallCaches {
		return m.restingEntries()
	}
	return max(len(m.excesses), len(m.cache))
}

func (m *Manager) cacheSlot(f, g, h Ref) *cacheEntry {
	return &m.cache[hash(f, g, h)&uint32(len(m.cache)-1)]
}

// mayDouble reports whether the budget has room for a table of twice so many entries.
func (m *Manager) mayDouble(entries int) bool { return 2*entries <= min(m.maxNodes, 64*len(m.nodes)) }

// growCache makes room for the operation under way, if it is a long one.
func (m *Manager) growCache() {
	if m.Steps()-m.opStart > stepsPerEntry*int64(len(m.cache)) && m.mayDouble(len(m.cache)) {
		m.resizeCache(2 * len(m.cache))
	}
}

// shrinkCache goes only part of the way back, since long operations come in runs, and not during one.
func (m *Manager) shrinkCache() {
	if m.smallCaches && len(m.cache) > smallCache && m.Steps()-m.opStart < int64(len(m.cache)) {
		m.resizeCache(max(len(m.cache)/4, smallCache))
	}
}

func (m *Manager) resizeCache(size int) {
	old := m.cache
	m.cache = resized(old, size)
	for _, e := range old {
		if e.f != False {
			*m.cacheSlot(e.f, e.g, e.h) = e
		}
	}
}

// resized keeps the first entries of a table, and its memory if that is enough. New entries are zero.
func resized[T any](table []T, size int) []T {
	if size > cap(table) {
		return newTable(table, size)
	}
	clear(table[min(len(table), size):size])
	return table[:size]
}

// sweepCaches has no branch that depends on an entry, since none could be predicted.
func (m *Manager) sweepCaches() {
	used := m.used
	alive := func(f Ref) Ref { return Ref(used[f>>7]>>(f>>1&63)) & 1 }
	for i := range m.cache {
		e := &m.cache[i]
		third := e.h &^ -(e.h >> 31) // False in place of a tag.
		e.f &= -(alive(e.f) & alive(e.g) & alive(third) & alive(e.result))
	}
	for i := range m.excesses {
		e := &m.excesses[i]
		e.when &= -(alive(e.when) & alive(e.f) & alive(e.g))
	}
}
