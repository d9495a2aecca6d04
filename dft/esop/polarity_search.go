package esop

import "slices"

const (
	climbWorkPerEffort = 1 << 27
	kicksPerEffort     = 8 // For each input.
)

// climber follows the size of a Reed-Muller form as its polarity changes. It knows terms and outputs
// only by hashes, which is enough to steer: the form itself is then made exactly.
type climber struct {
	polarity []bool
	terms    []hashedTerm
	outputs  []uint64 // By term: a fingerprint, or 0 while the term is not in the form.
	index    map[uint64]int32
	edges    [][]termEdge // By input: the terms that have it.
	rows     int
	work     int64
}

type hashedTerm struct {
	key    uint64
	inputs []int32
}

// termEdge leads from a term to the same without one input, or to -1 if that has not been looked up.
type termEdge struct{ from, to int32 }

// climb returns a polarity that no single change improves, the best of many unless the work runs out.
func (p *problem) climb(form reedMuller, rng *random) []bool {
	c := &climber{polarity: slices.Clone(form.polarity), edges: make([][]termEdge, len(form.polarity)), index: map[uint64]int32{}}
	for _, r := range form.cover {
		inputs := make([]int32, len(r.literals))
		for i, l := range r.literals {
			inputs[i] = int32(l.Input())
		}
		c.toggle(c.add(inputs), r.fingerprint())
	}
	inputs := form.cover.inputs()
	going := func() bool { return c.work < int64(p.Effort)*climbWorkPerEffort && p.ctx.Err() == nil }
	best, bestRows := slices.Clone(c.polarity), c.rows
	for kick := 0; kick < p.Effort*kicksPerEffort*len(inputs) && going(); kick++ {
		for range min(kick, 1+rng.below(min(len(inputs), 12))) {
			if input := inputs[rng.below(len(inputs))]; c.rows+c.growth(input) <= min(4*bestRows, 2*p.mostRows) {
				c.flip(input)
			}
		}
		for before := c.rows + 1; c.rows < before && going(); {
			before = c.rows
			for _, input := range rng.shuffle(inputs) {
				if c.growth(input) < 0 {
					c.flip(input)
				}
			}
		}
		if c.rows <= bestRows {
			bestRows = c.rows
			copy(best, c.polarity)
		}
		c.returnTo(best, inputs, 4*p.mostRows)
		if len(c.terms) > 4*c.rows+min(16*c.rows, 1<<17) {
			c.dropAbsentTerms()
		}
	}
	return best
}

// returnTo stops short if the forms on the way have more than most rows.
func (c *climber) returnTo(polarity []bool, inputs []int, most int) {
	for _, input := range inputs {
		if c.polarity[input] != polarity[input] && c.rows <= most {
			c.flip(input)
		}
	}
}

func keyOf(input int32) uint64 { return scramble(uint64(input)) }

func (c *climber) add(inputs []int32) int32 {
	t := int32(len(c.terms))
	var key uint64
	for _, input := range inputs {
		key ^= keyOf(input)
		c.edges[input] = append(c.edges[input], termEdge{t, -1})
	}
	c.terms, c.outputs, c.index[key] = append(c.terms, hashedTerm{key, inputs}), append(c.outputs, 0), t
	c.work += 32 + 2*int64(len(inputs))
	return t
}

func (c *climber) toggle(t int32, outputs uint64) {
	c.rows += presence(c.outputs[t]^outputs) - presence(c.outputs[t])
	c.outputs[t] ^= outputs
}

func presence(outputs uint64) int { return int((outputs | -outputs) >> 63) }

// resolve reports whether the term at the end of an edge is known.
func (c *climber) resolve(e *termEdge, input int) bool {
	if e.to < 0 {
		c.work += 8
		if t, ok := c.index[c.terms[e.from].key^keyOf(int32(input))]; ok {
			e.to = t
		}
	}
	return e.to >= 0
}

// growth returns the rows that flip would add.
func (c *climber) growth(input int) (rows int) {
	edges := c.edges[input]
	c.work += 4 + int64(len(edges))
	for i := range edges {
		if outputs := c.outputs[edges[i].from]; outputs != 0 {
			var there uint64
			if c.resolve(&edges[i], input) {
				there = c.outputs[edges[i].to]
			}
			rows += presence(there^outputs) - presence(there)
		}
	}
	return rows
}

// flip changes the sign of an input: x·t is x'·t ⊕ t.
func (c *climber) flip(input int) {
	c.polarity[input] = !c.polarity[input]
	edges := c.edges[input]
	c.work += int64(len(edges))
	for i := range edges {
		e := &edges[i]
		if c.outputs[e.from] == 0 {
			continue
		}
		if !c.resolve(e, input) {
			e.to = c.add(slices.DeleteFunc(slices.Clone(c.terms[e.from].inputs), func(v int32) bool { return int(v) == input }))
		}
		c.toggle(e.to, c.outputs[e.from])
	}
}

func (c *climber) dropAbsentTerms() {
	terms, outputs := c.terms, c.outputs
	c.terms, c.outputs, c.rows = nil, nil, 0
	clear(c.index)
	for input := range c.edges {
		c.edges[input] = c.edges[input][:0]
	}
	for t, term := range terms {
		if outputs[t] != 0 {
			c.toggle(c.add(term.inputs), outputs[t])
		}
	}
}
