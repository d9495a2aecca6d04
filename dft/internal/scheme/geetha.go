package scheme

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// geetha is the structure of Geetha and Neelakantan, in which each complemented literal is an input.
func geetha(d *draft) { d.outsideComplements(true) }

// geethaNoControls (Geetha, Devarajan and Neelakantan, 2015) leaves the controls out of the parity.
func geethaNoControls(d *draft) { d.outsideComplements(false) }

func (d *draft) outsideComplements(watchControls bool) {
	c, z := d.gating(), d.inputs()
	for i, x := range z {
		if d.negative[i] {
			z[i] = d.control(numbered("z", i+1), false)
			d.controls[len(d.controls)-1].complement = x
		}
	}
	d.balancedTrees(c, z)
	watched := slices.Concat(d.inputs(), where(d.negative, z))
	if watchControls {
		watched = slices.Concat(c, watched)
	}
	d.watch("O", netlist.Xor, watched)
	d.claimNothing()
	d.core(c, none)
	// The tester plays the part of the switched inverters, which invert in the last vector only.
	for at, v := range d.vectors {
		for i, negative := range d.negative {
			if negative {
				d.set(v, z[i], v[i] != (at == len(d.vectors)-1))
			}
		}
	}
}
