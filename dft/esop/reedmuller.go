package esop

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/twolevel"
)

// reedMuller is the one form that a function has in a given polarity.
type reedMuller struct {
	cover    cover
	polarity []bool // By input: whether it is complemented.
	proved   bool   // Whether no polarity has fewer rows.
}

const fillingRounds = 3

// minimizeReedMuller finds a PPRM if that is the kind, and otherwise an FPRM.
func (p *problem) minimizeReedMuller() (reedMuller, error) {
	best, err := p.choosePolarity(p.functions)
	if !p.hasDontCares() {
		return best, err
	}
	// A choice of don't-cares suits one polarity, and may in turn suggest a better one.
	polarity := make([]bool, p.n.NumInputs())
	for round := range fillingRounds {
		form, failure := p.choosePolarity(p.filled(fillByDavio(polarity)))
		if failure == nil && (err != nil || compareCovers(form.cover, best.cover) < 0) {
			best, err = form, nil
		} else if round > 0 || err != nil {
			break
		}
		if slices.Equal(polarity, best.polarity) {
			break
		}
		polarity = best.polarity
	}
	best.proved = false
	return best, err
}

func (p *problem) choosePolarity(functions []*function) (reedMuller, error) {
	positive := make([]bool, p.n.NumInputs())
	if p.Kind == PPRM {
		return p.reedMullerOf(functions, positive)
	}
	base, err := p.separateCover(functions)
	if err != nil {
		return reedMuller{}, err
	}
	rng := random(1)
	best, err := p.reedMullerOf(functions, base.likelyPolarity(len(positive)))
	consider := func(form reedMuller, failure error) {
		if failure == nil && (err != nil || compareCovers(form.cover, best.cover) <= 0) {
			best, err = form, nil
		}
	}
	p.report(progressTotal / 3)
	if polarity, rows, ok := p.bestPolarity(base); ok {
		consider(p.reedMullerOf(functions, polarity))
		best.proved = err == nil && len(best.cover) == rows
		return best, err
	}
	if err == nil {
		consider(p.reedMullerOf(functions, p.climb(best, &rng)))
	}
	if form, failure := p.reedMullerOf(functions, positive); failure == nil {
		consider(form, nil)
		consider(p.reedMullerOf(functions, p.climb(form, &rng)))
	}
	return best, err
}

// reedMullerOf returns the form of the functions in a polarity.
func (p *problem) reedMullerOf(functions []*function, polarity []bool) (reedMuller, error) {
	covers := make([]cover, len(functions))
	err := p.eachOutput(p.Kind, func(_, o int) attempt {
		f := functions[o]
		// Multiplying out is quick, but makes every term before any cancels.
		if size := f.cover.multipliedSize(polarity); size <= 1<<10 || f.diagram == nil && size <= float64(unsharedRows*p.mostRows) {
			covers[o] = f.cover.multiplyOut(polarity)
			return attempt{rows: covers[o].bulk()}
		}
		if f.diagram == nil {
			return attempt{failed: true}
		}
		e, steps := p.expand(functions[o:o+1], f.diagram.order, polarity, stepsPerOutput)
		if e != nil {
			covers[o] = e.cover()
		}
		return attempt{failed: e == nil, steps: steps, rows: covers[o].bulk()}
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
		if l.Negative() != polarity[l.Input()] {
			count++
		}
	}
	return count
}

// multipliedSize bounds the bulk of multiplyOut.
func (c cover) multipliedSize(polarity []bool) float64 {
	size := 0.0
	for _, r := range c {
		size += float64(uint64(1)<<min(r.mismatches(polarity), 60)) * float64(1+len(r.literals)/pinsPerRow)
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
			right := twolevel.NewLiteral(l.Input(), polarity[l.Input()])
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
