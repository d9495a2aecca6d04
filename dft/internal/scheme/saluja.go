package scheme

import (
	"math/bits"

	"github.com/faultline-eda/faultline/netlist"
)

// saluja (Saluja and Reddy, 1975) finds t faults at once with every vector of up to log2(2t) zeros.
func saluja(d *draft) {
	k, l := d.fixedCascades()
	d.watch("aux_and", netlist.And, l)
	d.multiplicity = d.Multiplicity
	d.base(k)
	for zeros := 1; zeros <= bits.Len(uint(d.Multiplicity)); zeros++ {
		d.subsets(zeros, false)
	}
	d.invertNegative()
}

// salujaObserve (Saluja, 1973) brings every cube out, so that faults in two of them cannot cancel.
func salujaObserve(d *draft) {
	k, l := d.starts(), d.inverters()
	products := d.cascades(k, l)
	d.watch("aux_and", netlist.And, l)
	for i, product := range products {
		d.expose(numbered("prod", i), product)
	}
	d.base(k)
	d.walk(false)
	d.invertNegative()
}
