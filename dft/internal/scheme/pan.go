package scheme

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// pan (after Pan, 2002) watches the literals of the balanced core with an AND and an OR gate.
func pan(d *draft) {
	c := d.gating()
	z, p := d.switchedInverters(d.negative)
	d.balancedTrees(c, z)
	watched := slices.Concat(d.inputs(), where(d.negative, z))
	d.watch("aux_and", netlist.And, watched)
	d.watch("aux_or", netlist.Or, watched)
	d.claimNothing()
	d.core(c, p)
}
