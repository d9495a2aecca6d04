package cones

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/netlist"
)

// Classes gives each cut one of few classes, from 0, so that none has its own class in its support. Cut i is
// the net inputs[i] and the output outputs[i] of a test view.
func Classes(view *netlist.Netlist, inputs []netlist.Net, outputs []int) (classes []int) {
	cutAt := make(map[netlist.Net]int, len(inputs))
	for i, net := range inputs {
		cutAt[net] = i
	}
	supports, neighbours := view.Supports(), make([][]int, len(inputs))
	for i, output := range outputs {
		for _, net := range supports[output] {
			if j, ok := cutAt[net]; ok && j != i {
				neighbours[i], neighbours[j] = append(neighbours[i], j), append(neighbours[j], i)
			}
		}
	}
	return colour(neighbours)
}

// colour colours a graph greedily again and again, each time colour by colour, which can never need more.
func colour(neighbours [][]int) []int {
	const rounds = 300
	random := rand.New(rand.NewPCG(1, 1))
	order, colours := sets.Below(len(neighbours)), make([]int, len(neighbours))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(len(neighbours[b]), len(neighbours[a])) })
	for range rounds {
		rank := random.Perm(colourInOrder(neighbours, order, colours))
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rank[colours[a]], rank[colours[b]]) })
	}
	return colours
}

// colourInOrder gives each vertex the first colour that is free, and returns how many it used.
func colourInOrder(neighbours [][]int, order, colours []int) (used int) {
	takenFor := slices.Repeat([]int{-1}, len(order)+1)
	for v := range colours {
		colours[v] = len(order)
	}
	for _, v := range order {
		for _, other := range neighbours[v] {
			takenFor[colours[other]] = v
		}
		colours[v] = slices.IndexFunc(takenFor, func(other int) bool { return other != v })
		used = max(used, colours[v]+1)
	}
	return used
}
