package bdd

import "slices"

// The matrix is skipped when finding it would cost more word operations than this.
const mostInteractionWork = 1 << 28

// interaction says which pairs of variables share the support of some function. Exchanging two that
// do not changes no node.
type interaction struct {
	rows   []bitset // By column; nil if all pairs must be taken to interact.
	column []uint32 // By variable.
}

func (s *sifter) interact(x, y uint32) bool {
	return s.matrix.rows == nil || s.matrix.rows[s.matrix.column[x]].has(s.matrix.column[y])
}

func (s *sifter) findInteractions() interaction {
	roots := s.roots()
	words := (len(s.order) + 63) / 64
	if int64(words)*(int64(s.size)+int64(len(s.order))*int64(len(roots)+64)) > mostInteractionWork {
		return interaction{}
	}
	matrix := interaction{rows: make([]bitset, len(s.order)), column: make([]uint32, len(s.layers))}
	for at, v := range s.order {
		matrix.rows[at], matrix.column[v] = make(bitset, words), uint32(at)
	}
	for support := range slices.Chunk(s.supports(roots, words), max(words, 1)) {
		for at := range support.all() {
			for w, word := range support {
				matrix.rows[at][w] |= word
			}
		}
	}
	return matrix
}

// roots returns the nodes without a parent. Every other support lies within one of theirs.
func (s *sifter) roots() []uint32 {
	hasParent := s.m.scratchBits()
	defer clear(hasParent)
	var roots []uint32
	for _, v := range s.order {
		for _, i := range s.layers[v] {
			if !hasParent.has(i) {
				roots = append(roots, i)
			}
			hasParent.set(uint32(s.m.nodes[i].low >> 1))
			hasParent.set(uint32(s.m.nodes[i].high >> 1))
		}
	}
	return roots
}

// supports returns, for each root in turn, words of one bit for each place in the order.
func (s *sifter) supports(roots []uint32, words int) bitset {
	supports := make(bitset, len(roots)*words)
	reach := make([]uint64, len(s.m.nodes))
	for w := range words {
		for at, v := range slices.Backward(s.order) {
			var own uint64
			if at>>6 == w {
				own = 1 << (at & 63)
			}
			for _, i := range s.layers[v] {
				n := &s.m.nodes[i]
				reach[i] = own | reach[n.low>>1] | reach[n.high>>1]
			}
		}
		for r, i := range roots {
			supports[r*words+w] = reach[i]
		}
	}
	return supports
}
