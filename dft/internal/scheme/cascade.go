package scheme

import (
	"encoding/binary"

	"github.com/faultline-eda/faultline/dft/esop"
)

// starts adds the control kj at which the cascade of output j starts. Its tie-off is the output's constant.
func (d *draft) starts() []signal {
	if d.Share {
		return d.sharedStarts()
	}
	k := make([]signal, len(d.form.Outputs))
	for j, o := range d.form.Outputs {
		k[j] = d.control(numbered("k", j), o.Constant)
	}
	return k
}

// cascades makes each output an XOR chain over its start and its cubes, with one AND gate for each
// distinct cube. It returns the cubes in order of first use.
func (d *draft) cascades(k, complements []signal) (products []signal) {
	made := map[string]signal{}
	for j, o := range d.form.Outputs {
		items := []signal{k[j]}
		for _, cube := range o.Cubes {
			key := cubeKey(cube)
			product, ok := made[key]
			if !ok {
				product = d.product(numbered("cube", len(products)), cube, complements)
				made[key], products = product, append(products, product)
			}
			items = append(items, product)
		}
		d.outputs = append(d.outputs, d.chain(o.Name, items))
	}
	return products
}

// fixedCascades draws the cascades behind plain inverters. It returns the starts and each input's literal.
func (d *draft) fixedCascades() (k, l []signal) {
	k, l = d.starts(), d.inverters()
	d.cascades(k, l)
	return k, l
}

func cubeKey(cube esop.Cube) string {
	key := make([]byte, 0, 2*len(cube))
	for _, l := range cube {
		code := uint64(l.Input) << 1
		if l.Negative {
			code++
		}
		key = binary.AppendUvarint(key, code)
	}
	return string(key)
}
