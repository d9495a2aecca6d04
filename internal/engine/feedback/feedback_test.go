package feedback

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// acyclic reports whether a graph has no cycle once some nodes are gone.
func acyclic(fanins [][]int32, gone uint) bool {
	for progress := true; progress; {
		progress = false
		for v, ins := range fanins {
			if gone>>v&1 == 0 && !slices.ContainsFunc(ins, func(u int32) bool { return gone>>u&1 == 0 }) {
				gone, progress = gone|1<<v, true
			}
		}
	}
	return gone == 1<<len(fanins)-1
}

func TestCutsBreakEveryCycleAndAreNearlyFewest(t *testing.T) {
	ours, fewest := 0, 0
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 1))
		fanins := make([][]int32, 2+r.IntN(10))
		for v := range fanins {
			for range r.IntN(4) {
				fanins[v] = append(fanins[v], r.Int32N(int32(len(fanins))))
			}
		}
		g := Graph[int32]{Nodes: len(fanins), Fanins: func(v int32) []int32 { return fanins[v] }, Avoid: func(v int32) bool { return len(fanins[v]) == 1 }}
		var gone uint
		for _, v := range Cut(g) {
			gone |= 1 << v
		}
		if !acyclic(fanins, gone) || !slices.Equal(Cut(g), Cut(g)) {
			t.Fatalf("seed %d: %b leaves a cycle in %v, or does not repeat", seed, gone, fanins)
		}
		best := len(fanins)
		for set := range uint(1) << len(fanins) {
			if bits.OnesCount(set) < best && acyclic(fanins, set) {
				best = bits.OnesCount(set)
			}
		}
		ours, fewest = ours+bits.OnesCount(gone), fewest+best
	}
	if fewest < 400 || ours > fewest+fewest/100 {
		t.Errorf("%d cuts, where %d would do", ours, fewest)
	}
}
