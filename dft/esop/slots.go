package esop

import "math/bits"

// slots holds cubes, and finds those near a given one 64 at a time.
type slots struct {
	inputs int
	cubes  []cube // A free slot keeps its last cube, which is likely to resemble its next.
	groups []slotGroup
	free   []uint16
	size   int
	near   []uint16
	work   int // Roughly in nanoseconds, but counted.
}

// slotGroup is 64 slots, one to a bit.
type slotGroup struct {
	taken   uint64
	differs [4 * windowWidth]uint64 // By column: the slots whose cubes have another sign at its input.
}

// column numbers the sign that a cube has at an input: absent, plain or complemented.
func (a cube) column(input int) uint8 {
	return uint8(input)<<2 | uint8(a.plain>>(input&63)&1) | uint8(a.negative>>(input&63)&1)<<1
}

func (s *slots) reset(inputs int) {
	*s = slots{inputs: inputs, cubes: s.cubes[:0], groups: s.groups[:0], free: s.free[:0], near: s.near}
}

func (s *slots) isTaken(slot int) bool { return s.groups[slot/64].taken>>(slot%64)&1 != 0 }

func (s *slots) put(c cube) uint16 {
	if len(s.free) == 0 {
		s.addSlot()
	}
	slot := s.free[len(s.free)-1]
	s.free = s.free[:len(s.free)-1]
	g, bit, old := &s.groups[slot/64], uint64(1)<<(slot%64), s.cubes[slot]
	for changed := c.differingInputs(old); changed != 0; changed &= changed - 1 {
		input := bits.TrailingZeros64(changed)
		g.differs[old.column(input)] |= bit
		g.differs[c.column(input)] &^= bit
	}
	g.taken |= bit
	s.cubes[slot] = c
	s.size++
	return slot
}

func (s *slots) addSlot() {
	if len(s.cubes)%64 == 0 {
		s.groups = append(s.groups, slotGroup{})
		g := &s.groups[len(s.groups)-1]
		for input := range s.inputs {
			g.differs[4*input+1], g.differs[4*input+2] = ^uint64(0), ^uint64(0)
		}
	}
	s.free, s.cubes = append(s.free, uint16(len(s.cubes))), append(s.cubes, cube{})
}

func (s *slots) take(slot uint16) cube {
	s.groups[slot/64].taken &^= 1 << (slot % 64)
	s.free = append(s.free, slot)
	s.size--
	return s.cubes[slot]
}

// within lists the slots whose cubes differ from c in at most 2, 3 or 4 inputs.
func (s *slots) within(c cube, most int) []uint16 {
	var buffer [windowWidth]uint8
	columns := buffer[:s.inputs]
	for input := range columns {
		columns[input] = c.column(input)
	}
	near := s.near[:0]
	for i := range s.groups {
		g := &s.groups[i]
		for found := g.taken &^ g.beyond(columns, most); found != 0; found &= found - 1 {
			near = append(near, uint16(64*i+bits.TrailingZeros64(found)))
		}
	}
	s.work += 40 + (len(s.groups)+1)*s.inputs + 4*len(near)
	s.near = near
	return near
}

// beyond counts in unary, for all slots at once.
func (g *slotGroup) beyond(columns []uint8, most int) uint64 {
	var over0, over1, over2, over3, over4 uint64
	if most == 2 {
		for _, column := range columns {
			d := g.differs[column]
			over2, over1, over0 = over2|over1&d, over1|over0&d, over0|d
		}
		return over2
	}
	for _, column := range columns {
		d := g.differs[column]
		over4, over3, over2, over1, over0 = over4|over3&d, over3|over2&d, over2|over1&d, over1|over0&d, over0|d
	}
	if most == 3 {
		return over3
	}
	return over4
}
