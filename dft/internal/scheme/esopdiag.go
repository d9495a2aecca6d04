package scheme

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// esopDiag is the balanced core with outputs and vectors that find every stuck line, and tell most apart.
func esopDiag(d *draft) {
	c := d.gating()
	z, p := d.switchedInverters(d.negative)
	taps := d.balancedTrees(c, z)
	d.watch("o1", netlist.Xor, slices.Concat(c, d.inputs()))
	switched := where(d.negative, z)
	if p != none && len(switched)%2 == 0 {
		switched = append(switched, p)
	}
	d.watch("o2", netlist.Xor, switched)
	for j, tap := range taps {
		if tap != none {
			d.expose(d.form.Outputs[j].Name+"_tap", tap)
		}
	}
	d.core(c, p)
	d.uniform(true, c[0], c[1])
	d.uniform(false, c[0], c[1], c[2], p)
	d.uniform(true, c[0], p)
	if d.Long {
		d.walk(true, c[0], c[1], c[2], p)
	}
}
