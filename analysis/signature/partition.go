package signature

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/sets"
)

// partition is a list of blocks, each with its members in rising order.
type partition [][]int

func whole(size int) partition { return partition{sets.Below(size)} }

// split parts the members of a block that have different readings. The part with a block's first member stays first.
func split[T comparable](p partition, readings []T) partition {
	parts := make(partition, 0, len(p))
	for _, block := range p {
		if !slices.ContainsFunc(block, func(m int) bool { return readings[m] != readings[block[0]] }) {
			parts = append(parts, block)
			continue
		}
		at := map[T]int{}
		for _, m := range block {
			if _, seen := at[readings[m]]; !seen {
				at[readings[m]], parts = len(parts), append(parts, nil)
			}
			parts[at[readings[m]]] = append(parts[at[readings[m]]], m)
		}
	}
	return parts
}

func (p partition) sorted() partition {
	return slices.SortedFunc(slices.Values(p), func(a, b []int) int { return a[0] - b[0] })
}

// crowded returns the blocks of two or more.
func (p partition) crowded() partition {
	return slices.DeleteFunc(slices.Clone(p), func(block []int) bool { return len(block) < 2 })
}
