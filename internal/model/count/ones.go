package count

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
)

// Counter counts the ones of some functions, in attempts of rising cost.
type Counter struct {
	Graph    *logic.Graph
	Lits     []logic.Lit
	Supports [][]int // By function: the inputs to count over, which include all that it reads.
	Workers  int
	Memory   *Memory
	Ones     []*big.Int // By function; nil while unknown.
}

// All makes every attempt, the cheapest first.
func (c *Counter) All(ctx context.Context) {
	c.ByEnumeration(ctx, 20)
	c.ByDiagrams(ctx, math.MaxInt, Budgets[0])
	c.ByEnumeration(ctx, 26)
	c.ByDiagrams(ctx, math.MaxInt, Budgets[1])
	c.ByEnumeration(ctx, MaxSupport)
	for _, b := range Budgets[2:] {
		c.ByDiagrams(ctx, math.MaxInt, b)
	}
}

// unknown returns the functions still to count, by rising support.
func (c *Counter) unknown(maxSupport int) []int {
	if c.Ones == nil {
		c.Ones = make([]*big.Int, len(c.Lits))
	}
	var left []int
	for i, l := range c.Lits {
		switch {
		case c.Ones[i] != nil:
		case l <= logic.True:
			c.Ones[i] = new(big.Int).Lsh(big.NewInt(int64(l)), uint(len(c.Supports[i])))
		case len(c.Supports[i]) <= maxSupport:
			left = append(left, i)
		}
	}
	slices.SortStableFunc(left, func(a, b int) int { return len(c.Supports[a]) - len(c.Supports[b]) })
	return left
}

// Record takes a count of function i over some inputs that include its support.
func (c *Counter) Record(i int, ones *big.Int, over []int) {
	c.Ones[i] = ones.Rsh(ones, uint(len(over)-len(c.Supports[i])))
}

// ByEnumeration counts the functions of at most so many inputs.
func (c *Counter) ByEnumeration(ctx context.Context, maxSupport int) {
	var compiler logic.Compiler
	machines := make([]logic.Machine, c.Workers)
	for _, g := range Groups(c.Supports, c.unknown(maxSupport), ForEnumeration) {
		probes := make([]logic.Probe, len(g.Members))
		for k, i := range g.Members {
			probes[k] = logic.Ones(c.Lits[i])
		}
		tallies, err := Enumerate(ctx, machines, compiler.CompileCounts(c.Graph, probes, g.Support), g.Support, nil)
		if err != nil {
			return
		}
		for k, i := range g.Members {
			c.Record(i, new(big.Int).SetUint64(tallies[k].Lost), g.Support)
		}
	}
}

// ByDiagrams counts the functions of at most so many inputs whose BDDs fit a budget.
func (c *Counter) ByDiagrams(ctx context.Context, maxSupport int, b Budget) {
	groups := Groups(c.Supports, c.unknown(maxSupport), ForDiagrams)
	parallel.Each(ctx, min(c.Workers, c.Memory.Managers(b)), len(groups), func(_, task int) {
		g := groups[task]
		lits := make([]logic.Lit, len(g.Members))
		for k, i := range g.Members {
			lits[k] = c.Lits[i]
		}
		d, refs := Attempt{Graph: c.Graph, Lits: lits, Support: g.Support, Budget: b, Memory: c.Memory}.Build(ctx)
		for k, ref := range refs {
			if ref != bdd.Invalid {
				c.Record(g.Members[k], d.Manager.Count(ref), g.Support)
			}
		}
	})
}
