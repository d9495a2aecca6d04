package frame

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
)

const (
	mostPorts = 4 // Of a column.
	portSteps = 1 << 18
)

// A column is inputs that selectors choose among, such as one bit of each word of a register file.
type column struct {
	inputs []int
	ports  []port
}

// A port is a way to read a column. For each input, it has the values of the controls that choose it. No two overlap.
type port []bdd.Ref

// columns returns some that share no input. split parts the data of a selector that belong to different bits.
func (s *survey) columns(split func(inputs []int) [][]int) (columns []column) {
	selectorsOf, taken := make([][]int, s.g.NumInputs()), make([]bool, s.g.NumInputs())
	for i, p := range s.selectors {
		for _, input := range p.data {
			selectorsOf[input] = append(selectorsOf[input], i)
		}
	}
	for _, p := range s.selectors {
		for _, inputs := range split(slices.DeleteFunc(slices.Clone(p.data), func(input int) bool { return taken[input] })) {
			c := s.column(inputs, selectorsOf)
			if len(c.ports) == 0 {
				continue
			}
			columns = append(columns, c)
			for _, input := range inputs {
				taken[input] = true
			}
		}
	}
	return columns
}

// column finds the ports of some inputs, among the selectors that read enough of them.
func (s *survey) column(inputs []int, selectorsOf [][]int) column {
	c, read := column{inputs: inputs}, make([]int, len(s.selectors))
	for _, input := range inputs {
		for _, i := range selectorsOf[input] {
			read[i]++
		}
	}
	for i, p := range s.selectors {
		if len(c.ports) == mostPorts || read[i] < max(leastData+len(c.ports), len(inputs)/4) {
			continue
		}
		s.m.ClearErr()
		s.m.SetStepBudget(portSteps)
		found := s.newPort(c, p)
		if found != nil && s.m.Err() == nil {
			c.ports = append(c.ports, found)
		}
	}
	return c
}

// newPort returns the way in which a selector reads a column, or nil if the column has a port with that address.
func (s *survey) newPort(c column, p selector) port {
	choices := make(port, len(c.inputs))
	for i, input := range c.inputs {
		choices[i] = s.combine(s.m.Xor, p.ref, input)
	}
	if s.m.Err() != nil || slices.ContainsFunc(c.ports, func(known port) bool { return s.within(choices, known) }) {
		return nil
	}
	// What only enables the selector is left out, so that the port serves every other with the same address.
	controls := s.m.Support(choices...)
	slices.SortFunc(controls, func(a, b int) int { return s.m.Level(b) - s.m.Level(a) })
	for _, control := range controls {
		choices = s.widened(choices, control)
	}
	if slices.ContainsFunc(c.ports, func(known port) bool { return s.isPart(choices, known) }) {
		return nil
	}
	return choices
}

// combine joins the two cofactors of f, and keeps the result.
func (s *survey) combine(op func(f, g bdd.Ref) bdd.Ref, f bdd.Ref, input int) bdd.Ref {
	high := s.m.Keep(s.m.Cofactor(f, input, true))
	defer s.m.Release(high)
	return s.m.Keep(op(high, s.m.Cofactor(f, input, false)))
}

// within reports whether q chooses each input wherever p does.
func (s *survey) within(p, q port) bool {
	for i := range p {
		if s.m.Meets(p[i], q[i].Not()) != bdd.False {
			return false
		}
	}
	return true
}

// isPart reports whether p is an early stage of whole, which reads some of its inputs by part of its address.
func (s *survey) isPart(p, whole port) bool {
	whole = slices.Clone(whole)
	for i := range p {
		if p[i] == bdd.False {
			whole[i] = bdd.False
		}
	}
	return slices.Max(whole) != bdd.False && s.within(whole, p)
}

// widened frees a port of one control, unless two of its choices would then overlap.
func (s *survey) widened(p port, control int) (wider port) {
	taken := bdd.False
	for _, choice := range p {
		choice = s.combine(s.m.Or, choice, control)
		if s.m.Meets(choice, taken) != bdd.False {
			return p
		}
		wider, taken = append(wider, choice), s.m.Keep(s.m.Or(taken, choice))
	}
	return wider
}

// split parts some inputs, given as places in support, wherever an output reads many of them but not all.
func (b *Builder) split(inputs, support []int) (parts [][]int) {
	if len(inputs) < leastData {
		return nil
	}
	read := make([]int32, len(b.Supports))
	for _, input := range inputs {
		for _, o := range b.OutputsOf(support[input]) {
			read[o]++
		}
	}
	partOf := map[uint64]int{} // By a hash of those outputs. Any parts are sound.
	for _, input := range inputs {
		var hash uint64
		for _, o := range b.OutputsOf(support[input]) {
			if int(read[o]) >= max(leastData, len(inputs)/4) {
				hash = hash*0x9e3779b97f4a7c15 + uint64(o) + 1
			}
		}
		part, ok := partOf[hash]
		if !ok {
			part, parts = len(parts), append(parts, nil)
			partOf[hash] = part
		}
		parts[part] = append(parts[part], input)
	}
	return parts
}
