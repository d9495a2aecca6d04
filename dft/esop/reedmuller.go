package esop

import "slices"

// reedMuller is the one form that a function has in a given polarity.
type reedMuller struct {
	cover    cover
	polarity []bool // By input: whether it is complemented.
	proved   bool   // Whether no polarity has fewer rows.
}

func (p *problem) minimizeReedMuller() (reedMuller, error) {
	return p.reedMullerOf(p.functions, make([]bool, p.n.NumInputs()))
}

func (p *problem) reedMullerOf(functions []*function, polarity []bool) (reedMuller, error) {
	covers := make([]cover, len(functions))
	err := p.eachOutput(p.Kind, func(_, o int) attempt {
		f := functions[o]
		// Multiplying out is quick, but makes every term before any cancels.
		if size := f.cover.multipliedSize(polarity); size <= 1<<10 || f.diagram == nil && size <= float64(unsharedRows*p.mostRows) {
			covers[o] = f.cover.multiplyOut(polarity)
			return attempt{rows: len(covers[o])}
		}
		if f.diagram == nil {
			return attempt{failed: true}
		}
		e, steps := p.expand(functions[o:o+1], f.diagram.order, polarity, stepsPerOutput)
		if e != nil {
			covers[o] = e.cover()
		}
		return attempt{failed: e == nil, steps: steps, rows: len(covers[o])}
	})
	if err != nil {
		return reedMuller{}, err
	}
	all, err := p.join(p.Kind, covers)
	return reedMuller{cover: all, polarity: polarity}, err
}

// mismatches counts the literals of r that go against a polarity.
func (r row) mismatches(polarity []bool) int {
	count := 0
	for _, l := range r.literals {
		if l.negative() != polarity[l.input()] {
			count++
		}
	}
	return count
}

func (c cover) multipliedSize(polarity []bool) float64 {
	size := 0.0
	for _, r := range c {
		size += float64(uint64(1) << min(r.mismatches(polarity), 60))
	}
	return size
}

// multiplyOut replaces each literal of the wrong sign by 1 ⊕ its complement.
func (c cover) multiplyOut(polarity []bool) cover {
	var terms cover
	for _, r := range c {
		first := len(terms)
		terms = append(terms, row{outputs: r.outputs})
		for _, l := range r.literals {
			right := newLiteral(l.input(), polarity[l.input()])
			for i, end := first, len(terms); i < end; i++ {
				if l != right {
					terms = append(terms, row{slices.Clone(terms[i].literals), r.outputs})
				}
				terms[i].literals = append(terms[i].literals, right)
			}
		}
	}
	return terms.merged()
}
