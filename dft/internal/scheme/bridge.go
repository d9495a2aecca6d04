package scheme

import "github.com/faultline-eda/faultline/netlist"

// The schemes of Bhattacharya, Gupta, Sarkar and Choudhury (1985), with vectors that tell cascades apart.
// An OR short between inputs shows at an AND gate under a walking 0, and an AND short the other way round.

func bridgeOr(d *draft) {
	k, l := d.fixedCascades()
	d.watch("aux_and", netlist.And, l)
	d.base(k)
	d.walk(false)
	d.code(k)
}

func bridgeAnd(d *draft) {
	k, l := d.fixedCascades()
	d.watch("aux_or", netlist.Or, l)
	d.bothWalks(k)
}

// bridge needs both gates, since an inverter turns one kind of short into the other.
func bridge(d *draft) {
	k, l := d.fixedCascades()
	d.watch("aux_and", netlist.And, l)
	d.watch("aux_or", netlist.Or, l)
	d.bothWalks(k)
}

func (d *draft) bothWalks(k []signal) {
	d.base(k)
	d.walk(false)
	d.walk(true)
	d.code(k)
	d.invertNegative()
}
