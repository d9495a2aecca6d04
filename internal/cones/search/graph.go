package search

import (
	"math"
	"slices"
)

// graph holds the nodes that matter to the search, numbered anew.
type graph struct {
	origin   []int32 // By node: its number among those that were given.
	isOutput []bool
	fame     []float32 // The logarithm of the number of its readers.

	firstIn, ins   []int32
	firstOut, outs []int32
}

func newGraph(given []Node, maxSupport int) *graph {
	g := &graph{firstIn: []int32{0}, firstOut: []int32{0}}
	number := make([]int32, len(given))
	var readers [][]int32
	for v, node := range absorb(given, min(maxSupport, 4)) {
		if len(node.Fanins) == 0 && len(given[v].Fanins) > 0 {
			continue
		}
		number[v] = g.size()
		for _, from := range node.Fanins {
			g.ins, readers[number[from]] = append(g.ins, number[from]), append(readers[number[from]], number[v])
		}
		g.origin, g.isOutput = append(g.origin, int32(v)), append(g.isOutput, node.Output)
		g.firstIn, readers = append(g.firstIn, int32(len(g.ins))), append(readers, nil)
	}
	for _, list := range readers {
		g.outs = append(g.outs, list...)
		g.firstOut, g.fame = append(g.firstOut, int32(len(g.outs))), append(g.fame, float32(math.Log2(float64(1+len(list)))))
	}
	return g
}

func (g *graph) size() int32             { return int32(len(g.origin)) }
func (g *graph) fanins(v int32) []int32  { return g.ins[g.firstIn[v]:g.firstIn[v+1]] }
func (g *graph) readers(v int32) []int32 { return g.outs[g.firstOut[v]:g.firstOut[v+1]] }
func (g *graph) isInput(v int32) bool    { return g.firstIn[v] == g.firstIn[v+1] }

// absorb merges a gate into its only reader if that also reads all its fanins another way, as inside a
// spelt-out XOR. A cut there would narrow nothing. The gate is left with no fanins, and the reader with at most so many.
func absorb(given []Node, most int) []Node {
	nodes, readers := slices.Clone(given), make([]int, len(given))
	for _, node := range nodes {
		for _, from := range node.Fanins {
			readers[from]++
		}
	}
	for v := range nodes {
		node := &nodes[v]
		for i := 0; i < len(node.Fanins) && len(node.Fanins) <= most; i++ {
			inner := &nodes[node.Fanins[i]]
			if readers[node.Fanins[i]] != 1 || len(inner.Fanins) == 0 || inner.Output {
				continue
			}
			others := slices.Delete(slices.Clone(node.Fanins), i, i+1)
			isNew := func(x int32) bool {
				return !slices.ContainsFunc(others, func(o int32) bool { return o == x || slices.Contains(nodes[o].Fanins, x) })
			}
			merged := slices.Compact(slices.Sorted(slices.Values(slices.Concat(others, inner.Fanins))))
			if len(merged) > most || slices.ContainsFunc(inner.Fanins, isNew) {
				continue
			}
			for _, x := range inner.Fanins {
				if slices.Contains(others, x) {
					readers[x]--
				}
			}
			node.Fanins, inner.Fanins, i = merged, nil, -1
		}
	}
	return nodes
}
