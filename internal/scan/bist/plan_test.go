package bist

import (
	"slices"
	"testing"
)

// times multiplies two states as polynomials.
func (r Register) times(a, b uint32) (product uint32) {
	for ; b != 0; a, b = r.Step(a), b>>1 {
		product ^= -(b & 1) & a
	}
	return product
}

func (r Register) powerOfX(exponent uint64) uint32 {
	power := uint32(1)
	for square := uint32(2); exponent != 0; square, exponent = r.times(square, square), exponent>>1 {
		if exponent&1 != 0 {
			power = r.times(power, square)
		}
	}
	return power
}

// The controller tells the last cycle by the generator's state, so that must never repeat.
func TestPolynomialsArePrimitive(t *testing.T) {
	factors := map[int][]uint64{24: {3, 5, 7, 13, 17, 241}, 32: {3, 5, 17, 257, 65537}}
	for _, r := range []Register{smallGenerator, largeGenerator, smallSignature, largeSignature} {
		period := uint64(1)<<r.Width - 1
		if r.powerOfX(period) != 1 || slices.ContainsFunc(factors[r.Width], func(p uint64) bool { return r.powerOfX(period/p) == 1 }) {
			t.Errorf("%+v is not primitive", r)
		}
	}
}

func TestNoTwoCellsLoadTheSameBits(t *testing.T) {
	for _, cells := range []int{10, 130, 512, 2100, 9000} {
		chains := Chains(cells)
		p, seen := NewPlan(chains, (cells+chains-1)/chains, 64, Register{}), map[uint64]bool{}
		for chain := range chains {
			for position := range p.Shifts {
				var column uint64
				for pattern := range p.Patterns {
					if p.In(chain, p.Capture(pattern)-1-position) {
						column |= 1 << pattern
					}
				}
				seen[column] = true
			}
		}
		if len(seen) != chains*p.Shifts || p.Shifts > longChain {
			t.Errorf("%d chains of %d cells have %d different columns", chains, p.Shifts, len(seen))
		}
	}
}

func TestTwoErrorsInOneUnloadNeverCancel(t *testing.T) {
	for _, chains := range []int{3, 32, 71} {
		p, seen := NewPlan(chains, 30, 4, Register{}), map[uint32]bool{0: true}
		for chain := range chains {
			for cycle := p.Capture(1); cycle < p.Capture(2); cycle++ {
				seen[p.Weight(chain, cycle)] = true
			}
		}
		if want := 1 + chains*(p.Shifts+1); len(seen) != want {
			t.Errorf("%d chains have %d weights, not %d", chains, len(seen), want)
		}
	}
}
