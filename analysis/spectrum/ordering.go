package spectrum

import (
	"iter"
	"math/bits"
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
			for subset := range subsets(inputs, inputs) {
				if !yield(maskOf(subset)) {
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

// subsets yields the sorted subsets of 0 to n-1 with at most maxSize members, by size and then
// lexicographically. It reuses the slice.
func subsets(n, maxSize int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for size := 0; size <= min(n, maxSize); size++ {
			subset := make([]int, size)
			for i := range subset {
				subset[i] = i
			}
			for more := true; more; more = advance(subset, n) {
				if !yield(subset) {
					return
				}
			}
		}
	}
}

func advance(subset []int, n int) bool {
	last := len(subset) - 1
	for last >= 0 && subset[last] == n-len(subset)+last {
		last--
	}
	if last < 0 {
		return false
	}
	subset[last]++
	for i := last + 1; i < len(subset); i++ {
		subset[i] = subset[i-1] + 1
	}
	return true
}

// countSubsets returns how many sets [subsets] yields, as a float since that may be astronomical.
func countSubsets(n, maxSize int) float64 {
	total, ofSize := 0.0, 1.0
	for size := 0; size <= min(n, maxSize); size++ {
		total += ofSize
		ofSize = ofSize * float64(n-size) / float64(size+1)
	}
	return total
}

func maskOf(subset []int) (mask int) {
	for _, i := range subset {
		mask |= 1 << i
	}
	return mask
}

func subsetOf(mask int) []int {
	subset := make([]int, 0, bits.OnesCount(uint(mask)))
	for ; mask != 0; mask &= mask - 1 {
		subset = append(subset, bits.TrailingZeros(uint(mask)))
	}
	return subset
}
