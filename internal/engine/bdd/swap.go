package bdd

// sifter exchanges neighbouring variables in place. While it is at work, the level of a node holds
// its variable, keeps also counts its parents, and the manager's tables are out of date.
type sifter struct {
	m      *Manager
	order  []uint32   // The variables that some function uses, from the top down.
	layers [][]uint32 // The nodes of each variable.
	size   int
	swaps  int
	matrix interaction

	moving []uint32
	free   []uint32
	table  []uint32 // Open addressing over the upper layer of one swap.
}

func newSifter(m *Manager) *sifter {
	s := &sifter{m: m, layers: make([][]uint32, m.Vars()), size: m.inUse}
	for i := range m.used.all() {
		if n := &m.nodes[i]; i != 0 {
			n.level = m.varAt[n.level]
			s.layers[n.level] = append(s.layers[n.level], i)
			m.nodes[n.low>>1].keeps++
			m.nodes[n.high>>1].keeps++
		}
	}
	for _, v := range m.varAt {
		if s.inUse(v) {
			s.order = append(s.order, v)
		}
	}
	s.matrix = s.findInteractions()
	for _, f := range m.pinned {
		m.nodes[f>>1].keeps++
	}
	return s
}

// inUse reports whether a function other than v itself depends on v.
func (s *sifter) inUse(v uint32) bool { return len(s.layers[v]) > 1 || s.m.nodes[v+1].keeps > 1 }

// finish hands the nodes back to the manager. Unused variables keep their levels.
func (s *sifter) finish() {
	m := s.m
	for _, f := range m.pinned {
		m.nodes[f>>1].keeps--
	}
	sifted := newBitset(m.Vars())
	for _, v := range s.order {
		sifted.set(v)
	}
	next := s.order
	for level, v := range m.varAt {
		if sifted.has(v) {
			v, next = next[0], next[1:]
		}
		m.varAt[level], m.levelOf[v] = v, uint32(level)
	}
	for _, i := range s.free {
		m.used.unset(i)
	}
	for v, layer := range s.layers {
		for _, i := range layer {
			n := &m.nodes[i]
			n.level = m.levelOf[v]
			m.nodes[n.low>>1].keeps--
			m.nodes[n.high>>1].keeps--
		}
	}
	m.inUse, m.cursor = s.size, 0
}

// swap exchanges the variables at a place in the order and the next. Every node keeps its function.
func (s *sifter) swap(at int) {
	x, y := s.order[at], s.order[at+1]
	s.order[at], s.order[at+1] = y, x
	s.swaps++
	if !s.interact(x, y) {
		return
	}
	nodes := s.m.nodes
	staying, moving := s.layers[x][:0], s.moving[:0]
	for _, i := range s.layers[x] {
		if n := &nodes[i]; nodes[n.low>>1].level == y || nodes[n.high>>1].level == y {
			moving = append(moving, i)
		} else {
			staying = append(staying, i)
		}
	}
	s.m.fuel -= int64(len(staying)/4 + len(moving))
	s.moving = moving
	if len(moving) == 0 {
		return
	}
	s.size -= len(s.layers[x]) + len(s.layers[y])
	s.layers[x] = staying
	s.reserve(2 * len(moving))
	s.index(staying, len(staying)+2*len(moving))
	nodes = s.m.nodes
	for _, i := range moving {
		n := &nodes[i]
		f00, f01 := detach(nodes, n.low, y)
		f10, f11 := detach(nodes, n.high, y)
		n.level, n.low, n.high = y, s.attach(x, f00, f10), s.attach(x, f01, f11)
	}
	s.layers[y] = append(s.dropOrphans(s.layers[y]), moving...)
	s.size += len(s.layers[x]) + len(s.layers[y])
}

// detach takes one parent from f and returns its cofactors for variable v.
func detach(nodes []node, f Ref, v uint32) (low, high Ref) {
	n := &nodes[f>>1]
	n.keeps--
	if n.level != v {
		return f, f
	}
	return n.low ^ f&1, n.high ^ f&1
}

// attach finds or adds a node of variable v, and gives it one more parent.
func (s *sifter) attach(v uint32, low, high Ref) Ref {
	nodes := s.m.nodes
	if low == high {
		nodes[low>>1].keeps++
		return low
	}
	sign := low & 1
	low, high = low^sign, high^sign
	mask := uint32(len(s.table) - 1)
	slot := hashPair(low, high) & mask
	for ; s.table[slot] != 0; slot = (slot + 1) & mask {
		if n := &nodes[s.table[slot]]; n.low == low && n.high == high {
			n.keeps++
			return Ref(s.table[slot])<<1 | sign
		}
	}
	i := s.free[len(s.free)-1]
	s.free = s.free[:len(s.free)-1]
	nodes[i] = node{level: v, low: low, high: high, keeps: 1}
	nodes[low>>1].keeps++
	nodes[high>>1].keeps++
	s.table[slot] = i
	s.layers[v] = append(s.layers[v], i)
	return Ref(i)<<1 | sign
}

func hashPair(a, b Ref) uint32 {
	return uint32((uint64(a)*0x9e3779b97f4a7c15 + uint64(b)*0xd6e8feb86659fd93) >> 32)
}

// index fills the table with a layer that may grow to the given width.
func (s *sifter) index(layer []uint32, width int) {
	s.table = append(s.table[:0], make([]uint32, ceilPow2(3*width))...)
	mask := uint32(len(s.table) - 1)
	for _, i := range layer {
		n := &s.m.nodes[i]
		slot := hashPair(n.low, n.high) & mask
		for s.table[slot] != 0 {
			slot = (slot + 1) & mask
		}
		s.table[slot] = i
	}
}

// dropOrphans frees the nodes of a layer that have no parent. Their children have new parents by then.
func (s *sifter) dropOrphans(layer []uint32) []uint32 {
	nodes, alive := s.m.nodes, layer[:0]
	for _, i := range layer {
		if n := &nodes[i]; n.keeps > 0 {
			alive = append(alive, i)
		} else {
			nodes[n.low>>1].keeps--
			nodes[n.high>>1].keeps--
			s.free = append(s.free, i)
		}
	}
	return alive
}

// reserve puts enough nodes on the free list. A swap cannot stop halfway, so this may pass the budget.
func (s *sifter) reserve(count int) {
	m := s.m
	for len(s.free) < count {
		if m.inUse == len(m.nodes) {
			m.resize(max(min(2*len(m.nodes), m.maxNodes), len(m.nodes)+len(m.nodes)/8+count))
		}
		s.free = append(s.free, m.allocate())
	}
}
