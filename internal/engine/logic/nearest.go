package logic

import "slices"

// Nearest returns, by input, the one of some anchors that is fewest gates away from it under root, or -1. Of those that tie,
// it is the last. No way leads between a hub, which is a node of so many readers, and those readers.
func (g *Graph) Nearest(root Lit, anchors []int, hubReaders int) []int {
	cone, readers := g.Cone(root), make([][]int32, g.Len())
	for _, node := range cone {
		for _, in := range g.Reads(node) {
			readers[in] = append(readers[in], node)
		}
	}
	nearest := slices.Repeat([]int{-1}, g.Len())
	var queue []int32
	reach := func(node int32, anchor int) {
		if nearest[node] < 0 {
			nearest[node], queue = anchor, append(queue, node)
		}
	}
	for _, input := range slices.Backward(anchors) {
		reach(int32(Input(input).Node()), input)
	}
	for i := 0; i < len(queue); i++ {
		node := queue[i]
		if len(readers[node]) < hubReaders {
			for _, reader := range readers[node] {
				reach(reader, nearest[node])
			}
		}
		for _, in := range g.Reads(node) {
			if len(readers[in]) < hubReaders {
				reach(in, nearest[node])
			}
		}
	}
	return nearest[1 : 1+g.inputs]
}
