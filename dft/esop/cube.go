package esop

import "math/bits"

// cube is a row of a window. Its parts are each input, and the set of outputs as a whole.
type cube struct{ plain, negative, outputs uint64 }

// part is the bit of an input, or outputPart.
type part uint64

const outputPart part = 0

func (a cube) differingInputs(b cube) uint64 { return (a.plain ^ b.plain) | (a.negative ^ b.negative) }

// distance counts the parts in which two cubes differ.
func (a cube) distance(b cube) int {
	outputs := a.outputs ^ b.outputs
	return bits.OnesCount64(a.differingInputs(b)) + int((outputs|-outputs)>>63)
}

func (a cube) pins() int { return bits.OnesCount64(a.plain|a.negative) + bits.OnesCount64(a.outputs) }

// link splits a ⊕ b at a part in which they differ. It returns moved, which is a with that part from b,
// and rest = a ⊕ moved, which is one cube, since the XOR of two of x, x' and 1 is the third.
// Then a ⊕ b = rest ⊕ moved ⊕ b, and moved is one closer to b. Repeating this is the exorlink.
func (a cube) link(b cube, p part) (rest, moved cube) {
	rest, moved = a, a
	if p == outputPart {
		rest.outputs, moved.outputs = a.outputs^b.outputs, b.outputs
		return rest, moved
	}
	bit := uint64(p)
	moved.plain ^= (a.plain ^ b.plain) & bit
	moved.negative ^= (a.negative ^ b.negative) & bit
	rest.plain ^= ^b.plain & bit
	rest.negative ^= ^b.negative & bit
	return rest, moved
}

// join returns a ⊕ b for cubes at distance 1.
func (a cube) join(b cube) cube {
	rest, _ := a.link(b, part(a.differingInputs(b)))
	return rest
}

// randomPart returns one of the parts in which two cubes differ.
func (a cube) randomPart(b cube, rng *random) part {
	inputs := a.differingInputs(b)
	for range rng.below(a.distance(b)) {
		inputs &= inputs - 1
	}
	return part(inputs & -inputs)
}
