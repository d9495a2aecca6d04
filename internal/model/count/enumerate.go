// Package count finds exactly how many patterns make a function true, by enumeration or with BDDs.
package count

import (
	"context"

	"github.com/faultline-eda/faultline/internal/engine/kernel"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
)

// MaxSupport is the widest support that is ever enumerated.
const MaxSupport = 32

// SplitBlocks is the number of blocks from which one enumeration is worth several threads.
const SplitBlocks = 256

// Enumerate runs p on every pattern of support, spread over the machines, and returns the tallies,
// which last until the first machine's next Load. each, if not nil, is called after every block,
// from several goroutines.
func Enumerate(ctx context.Context, machines []logic.Machine, p *logic.Program, support []int,
	each func(m *logic.Machine, block int),
) ([]logic.Tally, error) {
	blocks := logic.Blocks(len(support))
	if blocks < SplitBlocks {
		machines = machines[:1]
	}
	Charge(ctx, int64(p.Len())*int64(blocks))
	ranges := 1
	for len(machines) > 1 && ranges < min(64*len(machines), blocks/16) {
		ranges *= 2
	}
	for i := range machines {
		machines[i].Load(p)
	}
	parallel.Each(ctx, len(machines), ranges, func(worker, i int) {
		m := &machines[worker]
		var after func(int)
		if each != nil {
			after = func(block int) { each(m, block) }
		}
		_ = m.Enumerate(ctx, support, i*(blocks/ranges), (i+1)*(blocks/ranges), after) // Fails only as ctx does.
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	total := machines[0].Tallies()
	for i := range machines[1:] {
		for probe, t := range machines[1+i].Tallies() {
			total[probe].Gained += t.Gained
			total[probe].Lost += t.Lost
		}
	}
	if repeats := kernel.BlockVars - len(support); repeats > 0 {
		for probe := range total {
			total[probe].Gained >>= repeats
			total[probe].Lost >>= repeats
		}
	}
	return total, nil
}

// Probes counts some probes over every pattern of support. The tallies last as those of [Enumerate] do.
// It borrows room in g, which nothing else may read meanwhile.
func Probes(ctx context.Context, machines []logic.Machine, compiler *logic.Compiler, g *logic.Graph, probes []logic.Probe, support []int,
) ([]logic.Tally, error) {
	if !logic.Unrolls(support) {
		return Enumerate(ctx, machines, compiler.CompileCounts(g, probes, support), support, nil)
	}
	defer g.Truncate(g.Len())
	u := compiler.Unroll(g, probes, support)
	tallies, err := Enumerate(ctx, machines, compiler.CompileCounts(g, u.Probes, u.Support), u.Support, nil)
	if err != nil {
		return nil, err
	}
	return u.Fold(tallies), nil
}

// Table returns the truth table of f over support, 64 patterns to a word. Bits past its end are 0.
func Table(ctx context.Context, machines []logic.Machine, compiler *logic.Compiler, g *logic.Graph, f logic.Lit, support []int) ([]uint64, error) {
	table := make([]uint64, 1<<max(len(support)-6, 0))
	_, err := Enumerate(ctx, machines, compiler.Compile(g, []logic.Lit{f}, nil), support, func(m *logic.Machine, block int) {
		words := table[block*kernel.BlockWords:]
		m.Read(0, words[:min(len(words), kernel.BlockWords)])
	})
	table[0] &= ^uint64(0) >> (64 - 1<<min(len(support), 6))
	return table, err
}
