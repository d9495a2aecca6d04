package equiv

import (
	"context"
	"math"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
)

// pair is one output on both sides.
type pair struct {
	output     int
	a, b, care logic.Lit
	differs    logic.Lit // False once they are proved equal.
}

// prover takes turns among its methods, with growing budgets, since each is hopeless on something
// that another finds easy.
type prover struct {
	g        *logic.Graph
	open     []pair
	witness  []bool // Inputs under which some pair differs, once they are found.
	workers  int
	memory   int64
	progress func()
}

func newProver(g *logic.Graph, pairs []pair) *prover {
	p := &prover{g: g, open: pairs, progress: func() {}}
	p.compareStructure()
	return p
}

func (p *prover) compareStructure() {
	for i := range p.open {
		o := &p.open[i]
		o.differs = p.g.And(o.care, p.g.Xor(o.a, o.b))
	}
	p.dropProved()
}

func (p *prover) dropProved() {
	p.open = slices.DeleteFunc(p.open, func(o pair) bool { return o.differs == logic.False })
}

func (p *prover) run(ctx context.Context, rounds int) {
	for round := range rounds {
		scale, sweptSum := int64(1)<<(4*round), hugeSum
		if round == rounds-1 {
			sweptSum = math.MaxInt
		}
		for _, method := range []func(){
			func() { p.sample(ctx, 4*round*round, 4*(round+1)*(round+1)) },
			func() { p.enumerate(ctx, scale<<22) },
			func() { p.compareDiagrams(ctx, scale<<17, p.sumOf(longSum, math.MaxInt)) },
			func() { p.sweep(ctx, 200<<(3*round), p.sumOf(0, sweptSum)) },
			func() { p.compareDiagrams(ctx, scale<<16, p.sumOf(0, longSum)) },
		} {
			if len(p.open) == 0 || p.witness != nil || ctx.Err() != nil {
				return
			}
			p.progress()
			method()
			p.dropProved()
		}
	}
}

// anyDiffers returns where one of the pairs differs.
func (p *prover) anyDiffers(pairs []pair) logic.Lit {
	differs := make([]logic.Lit, len(pairs))
	for i, o := range pairs {
		differs[i] = o.differs
	}
	return logic.Reduce(differs, p.g.Or)
}
