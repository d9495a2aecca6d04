package scheme

import (
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/netlist"
)

// reddy is the cascade of Reddy (1972), with an AND gate that shows the even inputs.
func reddy(d *draft) {
	k, l := d.fixedCascades()
	d.watch("aux_and", netlist.And, where(d.evenInputs(), l))
	d.base(k)
	d.walk(false)
	d.invertNegative()
}

// reddyBare leaves that gate out, and with it the even inputs and their inverters.
func reddyBare(d *draft) {
	k, l := d.fixedCascades()
	for i, even := range d.evenInputs() {
		d.nodes[i].blind, d.nodes[l[i]].blind = even, even
	}
	d.base(k)
	d.walk(false)
	d.invertNegative()
}

// reddyNoAux tests each even input through its shortest cube, which no other cube of the input can cancel.
func reddyNoAux(d *draft) {
	k, _ := d.fixedCascades()
	d.base(k)
	d.walk(false)
	shortest := d.shortestCubes()
	for i, even := range d.evenInputs() {
		if !even || shortest[i] == nil {
			continue
		}
		for _, value := range []bool{true, false} {
			v := d.uniform(false)
			for _, l := range shortest[i] {
				v[l.Input] = true
			}
			v[i] = value
		}
	}
	d.invertNegative()
}

// evenInputs marks the inputs that are in an even number of the cubes of every output.
// With all other literals at 1, a fault on such an input cancels itself.
func (d *draft) evenInputs() []bool {
	even, odd := make([]bool, len(d.form.Inputs)), make([]bool, len(d.form.Inputs))
	for i := range even {
		even[i] = true
	}
	for _, o := range d.form.Outputs {
		clear(odd)
		for _, cube := range o.Cubes {
			for _, l := range cube {
				odd[l.Input] = !odd[l.Input]
			}
		}
		for i := range even {
			even[i] = even[i] && !odd[i]
		}
	}
	return even
}

// shortestCubes returns, for each input, the first shortest cube that holds it, or nil.
func (d *draft) shortestCubes() []esop.Cube {
	shortest := make([]esop.Cube, len(d.form.Inputs))
	for _, o := range d.form.Outputs {
		for _, cube := range o.Cubes {
			for _, l := range cube {
				if best := shortest[l.Input]; best == nil || len(cube) < len(best) {
					shortest[l.Input] = cube
				}
			}
		}
	}
	return shortest
}
