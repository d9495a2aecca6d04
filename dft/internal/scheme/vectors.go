package scheme

import (
	"math"

	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/netlist"
)

// Limits on a test set. They keep a run within seconds and a few hundred megabytes.
const (
	maxVectors    = 1 << 17
	maxVectorBits = 1 << 27
)

const hintFewerBits = "take fewer outputs with --only, or test the design as it is with atpg"

// vector holds a value for each input of the form, and then for each control.
type vector []bool

// room reports whether so many more vectors fit, and makes it the draft's error if they do not.
func (d *draft) room(more float64) bool {
	total := min(float64(len(d.vectors))+more, math.MaxFloat64)
	switch {
	case d.err != nil:
	case total > maxVectors:
		d.err = netlist.Limitf(netlist.Position{}, "the test needs at least %.7g vectors, past the limit of %d", total, maxVectors).
			WithHint("choose a scheme such as kalay, which needs n+6, or take fewer outputs with --only")
	case total*float64(d.width()) > maxVectorBits:
		d.err = netlist.Limitf(netlist.Position{}, "%.0f vectors of %d bits are past the limit of %d bits in all", total, d.width(), maxVectorBits).
			WithHint(hintFewerBits)
	}
	return d.err == nil
}

// Fits returns a limit error if the source has so many ports that the vectors are too large whatever its form.
// That spares the search for one. [Scheme.Build] refuses all that it refuses, and a little more.
func (s Scheme) Fits(source *netlist.Netlist, p Params) error {
	f := newFrame(source)
	vectors, width := len(f.inputs), len(f.inputs)
	if s.Shares && !p.Share { // It has a start for each output, and walks every input.
		for _, isWire := range f.isWire {
			if !isWire {
				width++
			}
		}
	}
	if int64(vectors)*int64(width) <= maxVectorBits {
		return nil
	}
	return netlist.Limitf(netlist.Position{}, "at least %d vectors of %d bits are past the limit of %d bits in all", vectors, width, maxVectorBits).
		WithHint(hintFewerBits)
}

// uniform adds and returns a vector with every input of the form at one value, and the given controls at 1.
func (d *draft) uniform(value bool, high ...signal) vector {
	v := make(vector, d.width())
	for i := range d.form.Inputs {
		v[i] = value
	}
	for _, s := range high {
		d.set(v, s, true)
	}
	if d.room(1) {
		d.vectors = append(d.vectors, v)
	}
	return v
}

// set gives a control its value, if there is such a control.
func (d *draft) set(v vector, s signal, value bool) {
	if s != none {
		v[d.nodes[s].column] = value
	}
}

// base gives every XOR of a cascade its four input pairs.
func (d *draft) base(k []signal) {
	d.uniform(false)
	d.uniform(true)
	d.uniform(false, k...)
	d.uniform(true, k...)
}

// walk adds a vector for each input, which alone has the given value.
func (d *draft) walk(value bool, high ...signal) { d.subsets(1, value, high...) }

// subsets adds every vector in which just size inputs have the given value, in lexicographic order.
func (d *draft) subsets(size int, value bool, high ...signal) {
	n := len(d.form.Inputs)
	if size > n || !d.room(choose(n, size)) {
		return
	}
	for chosen := range sets.Subsets(n, size, size) {
		v := d.uniform(!value, high...)
		for _, i := range chosen {
			v[i] = value
		}
	}
}

// choose returns C(n, r), exactly wherever that is near the limits.
func choose(n, r int) float64 {
	count := 1.0
	for i := range min(r, n-r) {
		count = count * float64(n-i) / float64(i+1)
	}
	return count
}

// code tells the cascades apart: over these vectors, control j spells j in binary.
func (d *draft) code(k []signal) {
	for bit := 1; bit < len(k); bit <<= 1 {
		v := d.uniform(false)
		for j, s := range k {
			d.set(v, s, j&bit != 0)
		}
	}
}

// invertNegative turns vectors written as values of the literals into values of the inputs.
func (d *draft) invertNegative() {
	for _, v := range d.vectors {
		for i, negative := range d.negative {
			v[i] = v[i] != negative
		}
	}
}
