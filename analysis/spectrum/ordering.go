package spectrum

import (
	"iter"
	"math/bits"

	"github.com/faultline-eda/faultline/internal/engine/sets"
)

// Ordering is an order in which to list a full spectrum.
type Ordering string

// The orderings. Each says which mask stands at position p.
const (
	Hadamard   Ordering = "hadamard"   // p.
	Paley      Ordering = "paley"      // p with its bits reversed.
	Sequency   Ordering = "sequency"   // That of the Walsh function with p sign changes.
	Rademacher Ordering = "rademacher" // By order, then by the sorted list of inputs.
)

// Masks yields the masks over so many inputs, at most [MaxFullSupport], in this ordering.
func (o Ordering) Masks(inputs int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if o == Rademacher {
			for subset := range sets.Subsets(inputs, 0, inputs) {
				if !yield(int(sets.Mask(subset))) {
					return
				}
			}
			return
		}
		for p := range 1 << inputs {
			if !yield(o.maskAt(p, inputs)) {
				return
			}
		}
	}
}

func (o Ordering) maskAt(p, inputs int) int {
	switch o {
	case Sequency:
		return Paley.maskAt(p^p>>1, inputs)
	case Paley:
		return int(bits.Reverse64(uint64(p)) >> (64 - inputs))
	default:
		return p
	}
}

func (o Ordering) arrange(values []int32, inputs int) []int32 {
	if o == Hadamard {
		return values
	}
	arranged := make([]int32, 0, len(values))
	for mask := range o.Masks(inputs) {
		arranged = append(arranged, values[mask])
	}
	return arranged
}

// countSubsets returns how many subsets of n have at most maxSize members, as a float since that may be astronomical.
func countSubsets(n, maxSize int) float64 {
	total, ofSize := 0.0, 1.0
	for size := 0; size <= min(n, maxSize); size++ {
		total += ofSize
		ofSize = ofSize * float64(n-size) / float64(size+1)
	}
	return total
}

func subsetOf(mask int) []int {
	subset := make([]int, 0, bits.OnesCount(uint(mask)))
	for ; mask != 0; mask &= mask - 1 {
		subset = append(subset, bits.TrailingZeros(uint(mask)))
	}
	return subset
}
