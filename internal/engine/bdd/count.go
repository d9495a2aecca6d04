package bdd

import (
	"math/big"
	"math/bits"
)

// Count returns the number of assignments to all the variables that make f true, or nil if f is
// Invalid. It takes no steps.
func (m *Manager) Count(f Ref) *big.Int {
	if f == Invalid {
		return nil
	}
	m.counter.reset()
	return m.counter.evaluate(m.plan(True, f), m.Vars())
}

// CountAnd returns Count(And(f, g)) without making nodes, or nil where And would return Invalid. The
// pairs of nodes that it visits count against the node budget.
func (m *Manager) CountAnd(f, g Ref) *big.Int {
	if m.err != nil || f == Invalid || g == Invalid {
		return nil
	}
	m.counter.reset()
	root := m.plan(f, g)
	if root == noTerm {
		return nil
	}
	return m.counter.evaluate(root, m.Vars())
}

// termRef is twice the index of a term, plus 1 for "one minus that term". Term 0 is zero.
type termRef uint32

const noTerm = ^termRef(0)

// term is the share of ones of the conjunction of f and g: the mean of two earlier terms.
type term struct {
	f, g      Ref
	low, high termRef
	height    uint32 // The term is a multiple of 2^-height.
	readers   uint32
}

// counter first plans a count, and so learns how wide its numbers are and when each is last read.
// It keeps its memory between counts.
type counter struct {
	terms  []term
	index  []uint32 // Open addressing over terms.
	words  []uint
	slotOf []int
	free   []int
}

func (c *counter) reset() {
	c.terms = append(c.terms[:0], term{})
	c.reindex(64)
}

func (c *counter) reindex(size int) {
	c.index = append(c.index[:0], make([]uint32, size)...)
	for i := 1; i < len(c.terms); i++ {
		*c.find(c.terms[i].f, c.terms[i].g) = uint32(i)
	}
}

func (c *counter) find(f, g Ref) *uint32 {
	mask := uint32(len(c.index) - 1)
	for slot := hash(f, g, 0) & mask; ; slot = (slot + 1) & mask {
		if i := c.index[slot]; i == 0 || c.terms[i].f == f && c.terms[i].g == g {
			return &c.index[slot]
		}
	}
}

func (c *counter) add(f, g Ref, low, high termRef) termRef {
	if 2*len(c.terms) > len(c.index) {
		c.reindex(4 * len(c.index))
	}
	a, b := &c.terms[low>>1], &c.terms[high>>1]
	a.readers++
	b.readers++
	*c.find(f, g) = uint32(len(c.terms))
	c.terms = append(c.terms, term{f: f, g: g, low: low, high: high, height: 1 + max(a.height, b.height)})
	return termRef(len(c.terms)-1) << 1
}

func (m *Manager) plan(f, g Ref) termRef {
	f, g = min(f, g), max(f, g)
	var sign termRef
	switch {
	case f == False || f == g^1:
		return 0
	case g == True:
		return 1
	case f == True || f == g:
		f, g, sign = True, g&^1, termRef(g&1)
	}
	c := &m.counter
	if i := *c.find(f, g); i != 0 {
		return termRef(i)<<1 | sign
	}
	if f != True && !m.admitPair() {
		return noTerm
	}
	level := min(m.level(f), m.level(g))
	f0, f1 := m.split(f, level)
	g0, g1 := m.split(g, level)
	low := m.plan(f0, g0)
	if low == noTerm {
		return noTerm
	}
	high := m.plan(f1, g1)
	if high == noTerm {
		return noTerm
	}
	return c.add(f, g, low, high) | sign
}

func (m *Manager) admitPair() bool {
	if len(m.counter.terms) > m.maxNodes {
		m.err = ErrNodes
		return false
	}
	m.opStart = m.Steps() // A larger cache would not help.
	return m.step()
}

// evaluate works in fixed point, with as many binary places as the root is high.
func (c *counter) evaluate(root termRef, vars int) *big.Int {
	places := int(c.terms[root>>1].height)
	width := (places+1)/bits.UintSize + 1 // The sum of two terms can be 2.
	c.words = append(c.words[:0], make([]uint, 4*width)...)
	c.words[width+places/bits.UintSize] = 1 << (places % bits.UintSize)
	c.slotOf, c.free = append(c.slotOf[:0], 0), c.free[:0]
	for i := 1; i < len(c.terms); i++ {
		t := &c.terms[i]
		slot := c.takeSlot(width)
		c.slotOf = append(c.slotOf, slot)
		mean(c.words[slot:slot+width], c.read(t.low, 2*width, width), c.read(t.high, 3*width, width))
		c.finishReading(t.low)
		c.finishReading(t.high)
	}
	digits := make([]big.Word, width)
	for i, w := range c.read(root, 2*width, width) {
		digits[i] = big.Word(w)
	}
	count := new(big.Int).SetBits(digits)
	return count.Lsh(count, uint(vars-places))
}

func (c *counter) takeSlot(width int) int {
	if last := len(c.free) - 1; last >= 0 {
		slot := c.free[last]
		c.free = c.free[:last]
		return slot
	}
	c.words = append(c.words, make([]uint, width)...)
	return len(c.words) - width
}

// read returns the value of a term, using the slot spare if it must subtract. The second slot holds 1.
func (c *counter) read(t termRef, spare, width int) []uint {
	value := c.words[c.slotOf[t>>1]:][:width]
	if t&1 == 0 {
		return value
	}
	var borrow uint
	for i, w := range value {
		c.words[spare+i], borrow = bits.Sub(c.words[width+i], w, borrow)
	}
	return c.words[spare:][:width]
}

func (c *counter) finishReading(t termRef) {
	i := t >> 1
	c.terms[i].readers--
	if i != 0 && c.terms[i].readers == 0 {
		c.free = append(c.free, c.slotOf[i])
	}
}

func mean(dst, a, b []uint) {
	sum, carry := bits.Add(a[0], b[0], 0)
	for i := 1; i < len(dst); i++ {
		var next uint
		next, carry = bits.Add(a[i], b[i], carry)
		dst[i-1], sum = sum>>1|next<<(bits.UintSize-1), next
	}
	dst[len(dst)-1] = sum >> 1
}
