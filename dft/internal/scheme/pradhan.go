package scheme

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// pradhan (1978) finds any number of faults at once. Stuck lines cannot raise the degree of the form,
// and two functions of degree d that differ do so on some vector with at most d ones.
func pradhan(d *draft) {
	n, degree := len(d.form.Inputs), 0
	for _, o := range d.form.Outputs {
		for _, cube := range o.Cubes {
			degree = max(degree, len(cube))
		}
	}
	k := d.starts()
	z, p := d.switchedInverters(slices.Repeat([]bool{true}, n))
	d.cascades(k, z)
	d.watch("aux_and", netlist.And, z)
	count := float64(6 + 2*n)
	for ones := range degree + 1 {
		count += choose(n, ones)
	}
	if !d.room(count) {
		return
	}
	d.uniform(false, p)
	d.uniform(true)
	d.walk(true, p)
	d.walk(false)
	d.base(k)
	var tiedHigh []signal
	for _, c := range d.controls {
		if c.tie {
			tiedHigh = append(tiedHigh, c.signal)
		}
	}
	for ones := range degree + 1 {
		d.subsets(ones, true, tiedHigh...)
	}
}
