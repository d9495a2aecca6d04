package logic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/sets"
)

// Two words are equal in 3 nodes a bit if each bit is next to its partner, and in thousands otherwise.
func TestShortenPairsTheBitsOfTwoWords(t *testing.T) {
	const bits = 16
	g, pairs := NewGraph(2*bits), make([]Lit, bits)
	for bit := range pairs {
		pairs[bit] = g.Xor(Input(bit), Input(bits+bit))
	}
	differ := Reduce(pairs, g.Or)
	for seed := range uint64(20) {
		start := rand.New(rand.NewPCG(seed, 0)).Perm(2 * bits)
		order, _ := g.Shorten(t.Context(), differ, start, math.MaxInt64)
		if !slices.Equal(slices.Sorted(slices.Values(order)), sets.Below(2*bits)) {
			t.Fatalf("seed %d: %v is no order", seed, order)
		}
		d := NewDiagrams(g, order, bdd.Options{})
		if size := d.Manager.Size(d.Ref(differ)); size > 3*bits {
			t.Errorf("seed %d: %d nodes under %v", seed, size, order)
		}
		if kept, work := g.Shorten(t.Context(), differ, start, 0); work != 0 || !slices.Equal(kept, start) {
			t.Errorf("seed %d: with no budget, %v became %v", seed, start, kept)
		}
	}
}

func TestNearestGoesRoundHubs(t *testing.T) {
	const sel, stranger = 6, 7
	g := NewGraph(8)
	bit := func(i int) Lit { return g.Mux(Input(sel), Input(i), Input(3+i)) }
	root := Reduce([]Lit{bit(0), bit(1), bit(2)}, g.Or)
	if got, want := g.Nearest(root, []int{sel, 0, 1, 5}, 3), []int{0, 1, 5, 0, 1, 5, sel, -1}; !slices.Equal(got, want) {
		t.Errorf("the anchors are %v, want %v", got, want)
	}
	if got := g.Nearest(root, []int{sel}, 4); slices.Index(got, -1) != stranger {
		t.Errorf("from a select line that is no hub, the anchors are %v", got)
	}
}
