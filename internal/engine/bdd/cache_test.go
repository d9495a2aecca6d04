package bdd

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

// randomFunction returns a kept function with no structure, and so with many nodes, and its truth table.
func randomFunction(m *Manager, rng *rand.Rand) (Ref, []bool) {
	table := tabulate(m.Vars(), func(int) bool { return rng.IntN(2) == 1 })
	var build func(v, p int) Ref
	build = func(v, p int) Ref {
		if v == m.Vars() {
			return False.NotIf(table[p])
		}
		low, high := build(v+1, p), build(v+1, p|1<<v)
		defer m.Release(low)
		defer m.Release(high)
		return m.Keep(m.Ite(m.Var(v), high, low))
	}
	return build(0, 0), table
}

func TestSmallCachesGrowForLongOperationsAndShrinkAfter(t *testing.T) {
	const vars = 20
	m, rng := New(vars, Options{SmallCaches: true}), rand.New(rand.NewPCG(1, 0))
	f, fTable := randomFunction(m, rng)
	g, gTable := randomFunction(m, rng)

	differ := m.Keep(m.Xor(f, g))
	grown := len(m.cache)
	want := ones(tabulate(vars, func(p int) bool { return fTable[p] != gTable[p] }))
	if got := m.Count(differ); got.Cmp(big.NewInt(want)) != 0 || grown <= smallCache {
		t.Fatalf("they differ at %v points, want %d; the cache has %d entries", got, want, grown)
	}

	// Where they differ, f is the complement of g.
	for _, other := range []Ref{g, g.Not()} {
		balanced := other != g || ones(fTable) == ones(gTable)
		if got := m.Balances(differ, f, other); got != balanced || len(m.excesses) <= smallCache {
			t.Errorf("Balances is %v, want %v; its table has %d entries", got, balanced, len(m.excesses))
		}
	}

	m.And(m.Var(0), m.Var(1))
	m.Collect()
	if !m.Balances(True, m.Var(0), m.Var(1)) || len(m.cache) >= grown || len(m.excesses) != smallCache {
		t.Errorf("after short operations the tables have %d and %d entries", len(m.cache), len(m.excesses))
	}
	if m.Xor(f, g) != differ {
		t.Error("the shrunken cache gives another result")
	}
}
