// Package forms makes AND/XOR forms for tests.
package forms

import (
	"math/rand/v2"
	"strconv"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/dft/internal/scheme"
)

// New returns a form over x1, x2 and so on, with no outputs yet.
func New(inputs int) esop.Form {
	var f esop.Form
	for i := range inputs {
		f.Inputs = append(f.Inputs, "x"+strconv.Itoa(i+1))
	}
	return f
}

// With returns f with one more output, whose cubes are written as in a PLA.
func With(f esop.Form, constant bool, cubes ...string) esop.Form {
	o := esop.Output{Name: "f" + strconv.Itoa(len(f.Outputs)), Constant: constant}
	for _, text := range cubes {
		var cube esop.Cube
		for i, c := range text {
			if c != '-' {
				cube = append(cube, esop.Literal{Input: i, Negative: c == '0'})
			}
		}
		o.Cubes = append(o.Cubes, cube)
	}
	f.Outputs = append(f.Outputs, o)
	return f
}

// Random returns a seeded form of 0 to 6 inputs and 1 to 5 outputs. Constant outputs, unused inputs,
// one-literal cubes and cubes shared between outputs are all common.
func Random(seed uint64, polarity scheme.Polarity) esop.Form {
	r := rand.New(rand.NewPCG(seed, uint64(polarity)))
	n := r.IntN(7)
	f, negative, sparse := New(n), r.Uint64(), 2+r.IntN(3)
	for range 1 + r.IntN(3) + r.IntN(8)/7*2 {
		var cubes []string
		has := map[string]bool{}
		for range r.IntN(9) {
			cube, literals := make([]byte, n), 0
			if polarity == scheme.Mixed {
				negative = r.Uint64()
			}
			for i := range cube {
				switch {
				case r.IntN(4) < sparse-1:
					cube[i] = '-'
				case polarity != scheme.Positive && negative>>i&1 == 1:
					cube[i], literals = '0', literals+1
				default:
					cube[i], literals = '1', literals+1
				}
			}
			if literals > 0 && !has[string(cube)] {
				cubes, has[string(cube)] = append(cubes, string(cube)), true
			}
		}
		f = With(f, r.IntN(2) == 1, cubes...)
	}
	return f
}
