// Package sets works on sets of indices, which are lists in rising order.
package sets

import (
	"iter"
	"slices"
)

// Below returns 0 to n-1.
func Below(n int) []int {
	set := make([]int, n)
	for i := range set {
		set[i] = i
	}
	return set
}

// Includes reports whether set has every member of part.
func Includes(set, part []int) bool {
	for _, member := range part {
		at, found := slices.BinarySearch(set, member)
		if !found {
			return false
		}
		set = set[at+1:]
	}
	return true
}

// Mask has a bit for each member.
func Mask(set []int) (mask uint64) {
	for _, member := range set {
		mask |= 1 << member
	}
	return mask
}

// Subsets yields those of 0 to n-1 with least to most members, by size and then lexicographically.
// It reuses the slice.
func Subsets(n, least, most int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for size := least; size <= min(n, most); size++ {
			subset := Below(size)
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
