package scheme

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// kalay (after Kalay, Hall and Perkowski, 2000) tests any form as if all its literals were plain,
// and shows the inputs and their switched inverters on a parity output.
func kalay(d *draft) {
	k := d.starts()
	z, p := d.switchedInverters(d.negative)
	d.cascades(k, z)
	// One start is enough, shared or not: a fault on any shows at its outputs, and two would cancel here.
	watched := []signal{k[0]}
	// A fault on p flips every switched inverter, and an even number of flips cancel.
	if p != none && len(where(d.negative, z))%2 == 0 {
		watched = append(watched, p)
	}
	d.watch("aux_xor", netlist.Xor, slices.Concat(watched, z))
	d.base(k)
	d.walk(false)
	d.uniform(false, p)
	d.uniform(true, append(k, p)...)
}
