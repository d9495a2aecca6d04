// Package sums gives inputs vectors over GF(2) that are linearly independent in each of some supports.
package sums

import (
	"cmp"
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/sets"
)

// MaxBits is the length of the longest vector.
const MaxBits = 64

// restarts is how often one length is tried.
const restarts = 200

// Assign returns a vector of few bits for each input, which is 0 if it is in no support. Supports are in rising
// order. The vectors are nil if ctx ends, or none were found.
func Assign(ctx context.Context, inputs int, supports [][]int) (width int, masks []uint64) {
	p := newProblem(inputs, supports)
	for width = p.widest; width <= MaxBits; width++ {
		order, random := p.busiestFirst(), rand.New(rand.NewPCG(1, uint64(width)))
		for range restarts {
			if ctx.Err() != nil {
				return 0, nil
			}
			a := newAttempt(p, width, random)
			failed := slices.IndexFunc(order, func(input int) bool { return !a.assign(input) })
			if failed < 0 {
				return width, a.masks
			}
			input := order[failed]
			copy(order[1:], order[:failed])
			order[0] = input
		}
	}
	return 0, nil
}

// problem holds the supports that are in no other.
type problem struct {
	supports [][]int
	within   [][]int // By input: its supports.
	widest   int
}

func newProblem(inputs int, supports [][]int) *problem {
	p := &problem{within: make([][]int, inputs)}
	supports = slices.Clone(supports)
	slices.SortStableFunc(supports, func(a, b []int) int { return cmp.Compare(len(b), len(a)) })
	for _, support := range supports {
		if len(support) == 0 {
			break
		}
		rarest := slices.MinFunc(support, func(a, b int) int { return cmp.Compare(len(p.within[a]), len(p.within[b])) })
		if slices.ContainsFunc(p.within[rarest], func(s int) bool { return sets.Includes(p.supports[s], support) }) {
			continue
		}
		for _, input := range support {
			p.within[input] = append(p.within[input], len(p.supports))
		}
		p.supports, p.widest = append(p.supports, support), max(p.widest, len(support))
	}
	return p
}

func (p *problem) busiestFirst() []int {
	order := slices.DeleteFunc(sets.Below(len(p.within)), func(input int) bool { return len(p.within[input]) == 0 })
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(len(p.within[b]), len(p.within[a])) })
	return order
}

func odd(x uint64) bool { return bits.OnesCount64(x)&1 != 0 }
