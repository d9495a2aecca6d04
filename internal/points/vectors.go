package points

import "github.com/faultline-eda/faultline/analysis/sim"

// Controls is the most control inputs that a network has, and Trees the most auxiliary outputs.
const (
	Controls = 8
	Trees    = 8
)

// RareControls is how many of the first controls should leave their tie-off value under only a quarter of the vectors.
const RareControls = 2

// Tie returns the value of a control in normal use.
func Tie(control int) bool { return control%2 == 1 }

// The constants of the generator. With [Universal] they are a stored format: users keep vectors, and build hardware that makes them.
const (
	firstSeed    = 0x243f6a8885a308d3
	feedbackTaps = 0x9e3779b97f4a7c23 // With x^64, a primitive polynomial.
)

// Universal returns so many of the vectors that serve every circuit: a column for each of the [Controls], and
// then one for each input.
//
// One 64-bit register steps by xorshift for each vector, and seeds an LFSR that shifts the vector out, a bit
// for each column. A control leaves its tie-off value where its bit is 1. The first two take two bits each, and
// leave it only where both are 1: rare controls block less, and even ones combine better, so there are both.
func Universal(length, inputs int) *sim.Vectors {
	vs, row := sim.NewVectors(Controls+inputs), make([]bool, Controls+inputs)
	seed := uint64(firstSeed)
	for range length {
		seed ^= seed << 13
		seed ^= seed >> 7
		seed ^= seed << 17
		lfsr := seed
		shift := func() bool {
			out := lfsr >> 63
			lfsr = lfsr<<1 ^ -out&feedbackTaps
			return out == 1
		}
		for i := range row {
			row[i] = shift()
			if i < RareControls {
				row[i] = shift() && row[i]
			}
			if i < Controls {
				row[i] = row[i] != Tie(i)
			}
		}
		vs.Append(row)
	}
	return vs
}
