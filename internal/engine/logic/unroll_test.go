package logic_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sets"
)

func TestUnrolledProbesCountTheSame(t *testing.T) {
	var compiler logic.Compiler
	var m logic.Machine
	tally := func(p *logic.Program, support []int) []logic.Tally {
		m.Load(p)
		if err := m.Enumerate(t.Context(), support, 0, logic.Blocks(len(support)), nil); err != nil {
			t.Fatal(err)
		}
		return slices.Clone(m.Tallies())
	}
	unrolled := 0
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 0))
		g, support, lits := logic.NewGraph(24), sets.Below(24), []logic.Lit{logic.True}
		pick := func(within int) logic.Lit {
			return lits[len(lits)-1-r.IntN(min(within, len(lits)))].NotIf(r.IntN(2) == 0)
		}
		for _, input := range slices.Concat(r.Perm(24), r.Perm(24)[:seed%4]) { // As in an array, each row reads one more input.
			lits = append(lits, logic.Input(input))
			for range 2 {
				lits = append(lits, g.Mux(pick(3), pick(6), pick(20)))
				lits = append(lits, g.Xor(pick(1), pick(8)))
			}
		}
		probes := []logic.Probe{logic.Ones(pick(1)), logic.Ones(logic.True)}
		for range 30 {
			probes = append(probes, logic.Probe{When: pick(len(lits)), Differs: pick(len(lits)), Good: pick(20)})
		}
		want := tally(compiler.Compile(g, nil, probes), support)
		u := compiler.Unroll(g, probes, support)
		unrolled += len(support) - len(u.Support)
		if got := u.Fold(tally(compiler.CompileCounts(g, u.Probes, u.Support), u.Support)); !slices.Equal(got, want) {
			t.Fatalf("seed %d: tallies %v, want %v", seed, got, want)
		}
	}
	if unrolled < 60 {
		t.Errorf("only %d inputs were unrolled", unrolled)
	}
}

func TestDifferenceIsXor(t *testing.T) {
	f := randomFunctions(rand.New(rand.NewPCG(1, 0)), 6, 60)
	var inputs []uint64
	for _, table := range f.tables[1:7] {
		inputs = append(inputs, table[0])
	}
	for i, x := range f.lits {
		for k, y := range f.lits {
			shared := f.lits[(i+k)%len(f.lits)]
			d := f.g.Difference(f.g.Xor(x, shared), f.g.Xor(shared, y.Not()))
			if got, want := d.In(f.g.Eval(nil, inputs)), ^(f.tables[i][0] ^ f.tables[k][0]); got != want {
				t.Fatalf("functions %d and %d differ in %x, want %x", i, k, got, want)
			}
			f.g.Truncate(slices.Max(f.lits).Node() + 1)
		}
	}
}
