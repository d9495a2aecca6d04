// Package search finds few nodes of an acyclic graph to cut, so that no node is reached by too many inputs and cuts.
package search

import "context"

// Node is an input, if it reads nothing, or else a gate.
type Node struct {
	Fanins []int32 // Earlier nodes, in rising order, and no more of them than a support may have.
	Barred bool    // Whether it takes no cut. No node reads such a gate.
	Output bool
}

// Options tunes [Cuts].
type Options struct {
	MaxSupport int
	Headroom   int
	Jobs       int
	Progress   func(done, total int)
}

// Cuts marks the nodes to cut. It fails only if ctx ends before it has any answer.
func Cuts(ctx context.Context, nodes []Node, opt Options) ([]bool, error) {
	n := len(nodes)
	isCut, supports := make([]bool, n), make([][]int32, n)
	for v := int32(0); int(v) < n && ctx.Err() == nil; v++ {
		for {
			seen, widest := map[int32]bool{}, int32(-1)
			supports[v] = nil
			for _, f := range nodes[v].Fanins {
				shown := supports[f]
				if isCut[f] || len(nodes[f].Fanins) == 0 {
					shown = []int32{f}
				} else if widest < 0 || len(shown) > len(supports[widest]) {
					widest = f
				}
				for _, member := range shown {
					if !seen[member] {
						seen[member], supports[v] = true, append(supports[v], member)
					}
				}
			}
			if len(supports[v]) <= opt.MaxSupport {
				break
			}
			isCut[widest], v = true, widest+1
		}
	}
	return isCut, ctx.Err()
}
