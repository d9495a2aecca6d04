package scheme

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/netlist"
)

// maxDamarlaInputs bounds a search whose time grows as the fourth power of the inputs.
const maxDamarlaInputs = 512

// damarla adds no gate to the cascades. It searches for vectors that find the stuck and shorted
// inputs, which Damarla and Karpovsky (1989) bound at 3n+5 in all.
func damarla(d *draft) {
	n := len(d.form.Inputs)
	if n > maxDamarlaInputs {
		d.err = netlist.Limitf(netlist.Position{}, "scheme damarla takes at most %d inputs, and the design has %d", maxDamarlaInputs, n).
			WithHint("scheme bridge finds the same faults at any width")
		return
	}
	k, _ := d.fixedCascades()
	d.base(k)
	d.walk(false)
	d.code(k)
	left := inputFaults(n)
	for _, v := range d.vectors {
		left = slices.DeleteFunc(left, d.detector(v))
	}
	for len(left) > 0 && !d.cancelled() {
		ones, exists := d.shortestDifference(left[0])
		if !exists {
			left = left[1:]
			continue
		}
		v := d.uniform(false)
		for _, l := range ones {
			v[l.Input] = true
		}
		d.improve(v, left)
		left = slices.DeleteFunc(left, d.detector(v))
	}
	if len(d.vectors) > 3*n+5 {
		d.warnings = append(d.warnings, fmt.Sprintf("damarla needed %d vectors, more than the published bound of 3n+5 = %d", len(d.vectors), 3*n+5))
	}
}

// inputFault pulls input i to a value: always if j is i, and else when input j has that value.
// The short also pulls j. An AND short pulls to 0, and an OR short to 1.
type inputFault struct {
	i, j int
	pull bool
}

func inputFaults(n int) []inputFault {
	var faults []inputFault
	for i := range n {
		faults = append(faults, inputFault{i, i, false}, inputFault{i, i, true})
	}
	for i := range n {
		for j := i + 1; j < n; j++ {
			faults = append(faults, inputFault{i, j, false}, inputFault{i, j, true})
		}
	}
	return faults
}

// detector returns the test of whether v finds a fault. Under one vector, a fault flips at most one input.
func (d *draft) detector(v vector) func(inputFault) bool {
	matters := d.sensitiveInputs(v)
	return func(f inputFault) bool {
		switch {
		case f.i != f.j && v[f.i] == v[f.j]:
			return false
		case v[f.i] != f.pull:
			return matters[f.i]
		default:
			return f.i != f.j && matters[f.j]
		}
	}
}

// sensitiveInputs marks the inputs whose flip changes some output under v.
func (d *draft) sensitiveInputs(v vector) []bool {
	matters, flips := make([]bool, len(d.form.Inputs)), make([]bool, len(d.form.Inputs))
	isZero := func(l esop.Literal) bool { return !v[l.Input] }
	for _, o := range d.form.Outputs {
		clear(flips)
		for _, cube := range o.Cubes {
			if zero := slices.IndexFunc(cube, isZero); zero >= 0 {
				if slices.ContainsFunc(cube[zero+1:], isZero) {
					continue
				}
				cube = cube[zero : zero+1]
			}
			for _, l := range cube {
				flips[l.Input] = !flips[l.Input]
			}
		}
		for i := range matters {
			matters[i] = matters[i] || flips[i]
		}
	}
	return matters
}

// improve flips each input in turn, and keeps the flip if v then finds more of the faults.
func (d *draft) improve(v vector, faults []inputFault) {
	score := func() (found int) {
		detects := d.detector(v)
		for _, f := range faults {
			if detects(f) {
				found++
			}
		}
		return found
	}
	best := score()
	for i := range d.form.Inputs {
		v[i] = !v[i]
		if found := score(); found > best {
			best = found
		} else {
			v[i] = !v[i]
		}
	}
}

// shortestDifference returns a shortest monomial of good XOR faulty, over all outputs.
// Setting just its inputs finds the fault. There is none if the fault is redundant.
func (d *draft) shortestDifference(f inputFault) (best esop.Cube, exists bool) {
	if !d.plain[f.i] && !d.plain[f.j] {
		return nil, false
	}
	for _, o := range d.form.Outputs {
		difference := map[string]esop.Cube{}
		for _, cube := range o.Cubes {
			for _, term := range f.difference(cube) {
				key := cubeKey(term)
				if _, twice := difference[key]; twice {
					delete(difference, key)
				} else {
					difference[key] = term
				}
			}
		}
		for _, term := range difference {
			if !exists || compareMonomials(term, best) < 0 {
				best, exists = term, true
			}
		}
	}
	return best, exists
}

// difference returns monomials whose XOR is the cube XOR what the fault makes of it.
func (f inputFault) difference(cube esop.Cube) []esop.Cube {
	touched := func(l esop.Literal) bool { return l.Input == f.i || l.Input == f.j }
	if !slices.ContainsFunc(cube, touched) {
		return nil
	}
	rest := slices.DeleteFunc(slices.Clone(cube), touched)
	with := func(inputs ...int) esop.Cube {
		term := slices.Clone(rest)
		for _, i := range inputs {
			term = append(term, esop.Literal{Input: i})
		}
		slices.SortFunc(term, func(a, b esop.Literal) int { return a.Input - b.Input })
		return term
	}
	switch {
	case f.i == f.j && f.pull:
		return []esop.Cube{cube, rest}
	case f.i == f.j:
		return []esop.Cube{cube}
	case f.pull:
		return []esop.Cube{cube, with(f.i), with(f.j), with(f.i, f.j)}
	default:
		return []esop.Cube{cube, with(f.i, f.j)}
	}
}

// compareMonomials orders by length, and then as bit masks with the first input lowest.
func compareMonomials(a, b esop.Cube) int {
	order := cmp.Compare(len(a), len(b))
	for i := len(a) - 1; order == 0 && i >= 0; i-- {
		order = cmp.Compare(a[i].Input, b[i].Input)
	}
	return order
}
