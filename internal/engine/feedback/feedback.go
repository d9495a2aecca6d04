// Package feedback finds few nodes that break every cycle of a directed graph.
package feedback

import (
	"maps"
	"slices"
)

// Graph is a directed graph whose nodes count from 0.
type Graph[N ~int32] struct {
	Nodes  int
	Fanins func(N) []N
	Avoid  func(N) bool // Whether to cut a node only where nothing else will do. It must have few fanins or few readers.
}

// pruneWork bounds the edges that are followed in search of cuts that are not needed.
const pruneWork = 1 << 27

// Cut returns, in rising order, nodes without which the graph has no cycle. It applies the reductions of
// Levy and Low, which lose nothing, and where none applies takes the node with the most paths through it.
func Cut[N ~int32](g Graph[N]) []N {
	r := newReducer(g)
	for _, v := range slices.Sorted(maps.Keys(r.in)) {
		if g.Avoid(v) && !r.in[v][v] {
			r.bypass(v)
		}
	}
	var guesses []N
	left := slices.Sorted(maps.Keys(r.in))
	for r.todo = slices.Clone(left); r.reduce(); {
		left = slices.DeleteFunc(left, func(v N) bool { return r.in[v] == nil })
		v := slices.MaxFunc(left, func(a, b N) int { return len(r.in[a])*len(r.out[a]) - len(r.in[b])*len(r.out[b]) })
		guesses = append(guesses, v)
		r.cut[v] = true
		r.remove(v)
	}
	work := 0
	for _, v := range slices.Backward(guesses) {
		if work < pruneWork && !r.closesCycle(v, &work) {
			delete(r.cut, v)
		}
	}
	return slices.Sorted(maps.Keys(r.cut))
}

type reducer[N ~int32] struct {
	Graph[N]
	cyclic  []bool // By node: whether it is both behind a cycle and before one.
	in, out map[N]map[N]bool
	todo    []N
	cut     map[N]bool
}

func newReducer[N ~int32](g Graph[N]) *reducer[N] {
	r := &reducer[N]{Graph: g, cyclic: slices.Repeat([]bool{true}, g.Nodes), in: map[N]map[N]bool{}, out: map[N]map[N]bool{}, cut: map[N]bool{}}
	r.peel(g.Fanins)
	readers := map[N][]N{}
	for v := range N(g.Nodes) {
		for _, u := range g.Fanins(v) {
			if r.cyclic[v] {
				readers[u] = append(readers[u], v)
			}
		}
	}
	r.peel(func(v N) []N { return readers[v] })
	for v := range N(g.Nodes) {
		if r.cyclic[v] {
			r.in[v], r.out[v] = map[N]bool{}, map[N]bool{}
		}
	}
	for v := range r.in {
		for _, u := range g.Fanins(v) {
			if r.cyclic[u] {
				r.in[v][u], r.out[u][v] = true, true
			}
		}
	}
	return r
}

// peel is Kahn's sort: it takes out each node that next leads to from no node that is left.
func (r *reducer[N]) peel(next func(N) []N) {
	degree := make([]int32, r.Nodes)
	for v := range N(r.Nodes) {
		for i := 0; r.cyclic[v] && i < len(next(v)); i++ {
			degree[next(v)[i]]++
		}
	}
	var free []N
	for v := range N(r.Nodes) {
		if r.cyclic[v] && degree[v] == 0 {
			free = append(free, v)
		}
	}
	for len(free) > 0 {
		v := free[len(free)-1]
		free, r.cyclic[v] = free[:len(free)-1], false
		for _, u := range next(v) {
			degree[u]--
			if degree[u] == 0 {
				free = append(free, u)
			}
		}
	}
}

// reduce applies the reductions, and reports whether any node is left.
func (r *reducer[N]) reduce() bool {
	for len(r.todo) > 0 {
		v := r.todo[len(r.todo)-1]
		r.todo = r.todo[:len(r.todo)-1]
		switch {
		case r.in[v] == nil:
		case r.in[v][v]:
			r.cut[v] = true
			r.remove(v)
		case min(len(r.in[v]), len(r.out[v])) <= 1:
			r.bypass(v)
		}
	}
	return len(r.in) > 0
}

// bypass takes a node out, and keeps the paths through it.
func (r *reducer[N]) bypass(v N) {
	for u := range r.in[v] {
		for w := range r.out[v] {
			r.out[u][w], r.in[w][u] = true, true
		}
	}
	r.remove(v)
}

func (r *reducer[N]) remove(v N) {
	first := len(r.todo)
	for u := range r.in[v] {
		delete(r.out[u], v)
		r.todo = append(r.todo, u)
	}
	for w := range r.out[v] {
		delete(r.in[w], v)
		r.todo = append(r.todo, w)
	}
	slices.Sort(r.todo[first:]) // So that the result repeats.
	delete(r.in, v)
	delete(r.out, v)
}

// closesCycle reports whether a cycle passes through v and through no other cut.
func (r *reducer[N]) closesCycle(v N, work *int) bool {
	seen := map[N]bool{}
	for stack := []N{v}; len(stack) > 0; {
		u := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, in := range r.Fanins(u) {
			*work += 8
			if in == v {
				return true
			}
			if r.cyclic[in] && !seen[in] && !r.cut[in] {
				seen[in], stack = true, append(stack, in)
			}
		}
	}
	return false
}
