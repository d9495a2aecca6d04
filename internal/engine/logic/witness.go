package logic

import (
	"math/bits"

	"github.com/faultline-eda/faultline/internal/engine/kernel"
)

// Inputs appends the inputs that the clauses so far read.
func (c *Clauses) Inputs(inputs []int32) []int32 {
	for _, node := range c.walker.Order {
		if !c.g.IsMux(int(node)) {
			inputs = append(inputs, node-1)
		}
	}
	return inputs
}

// Witness returns the first pattern of the last run under which the i-th kept function is 1, or nil.
// The pattern has so many inputs, and those that the program does not read are 0.
func (m *Machine) Witness(i, inputs int) []bool {
	var ones kernel.Block
	m.Read(i, ones[:])
	for w, word := range &ones {
		if word != 0 {
			pattern := make([]bool, inputs)
			for slot, input := range m.program.Inputs {
				pattern[input] = m.Input(slot)[w]>>bits.TrailingZeros64(word)&1 != 0
			}
			return pattern
		}
	}
	return nil
}
