package equiv

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
)

// Numbers of terms in an XOR.
const (
	longSum = 16  // From here it may be an AND/XOR form, which BDDs find easier than SAT does.
	hugeSum = 512 // From here it can be nothing else, and SAT is a last resort.
)

// sumOf returns a test of whether the longer side of a pair has from least up to below terms.
func (p *prover) sumOf(least, below int) func(pair) bool {
	return func(o pair) bool {
		a, _ := terms(p.g, o.a)
		b, _ := terms(p.g, o.b)
		count := max(len(a), len(b))
		return least <= count && count < below
	}
}

// compareDiagrams builds BDDs for each chosen pair, in a variable order of its own and within so many steps.
func (p *prover) compareDiagrams(ctx context.Context, steps int64, chosen func(pair) bool) {
	witnesses := make([][]bool, len(p.open))
	opt := bdd.Options{MaxSteps: steps, AutoReorder: true, MaxNodes: int(min(max(p.memory/2/int64(p.workers)/bdd.BytesPerNode, 1), 1<<29))}
	parallel.Each(ctx, p.workers, len(p.open), func(_, i int) {
		o := &p.open[i]
		if !chosen(*o) {
			return
		}
		switch d, differs := difference(ctx, p.g, *o, opt); differs {
		case bdd.Invalid:
		case bdd.False:
			o.differs = logic.False
		default:
			witnesses[i] = make([]bool, p.g.NumInputs())
			for v, value := range d.Manager.Satisfy(differs) {
				witnesses[i][d.Support[v]] = value
			}
		}
	})
	if i := slices.IndexFunc(witnesses, func(w []bool) bool { return w != nil }); i >= 0 {
		p.witness = witnesses[i]
	}
}

func difference(ctx context.Context, g *logic.Graph, o pair, opt bdd.Options) (*logic.Diagrams, bdd.Ref) {
	// The side with fewer terms has more structure to take a variable order from.
	a, _ := terms(g, o.a)
	if b, _ := terms(g, o.b); len(b) < len(a) {
		o.a, o.b = o.b, o.a
	}
	d := logic.NewDiagrams(g, g.Order([]logic.Lit{o.a}, g.Order([]logic.Lit{o.b, o.care}, nil)), opt)
	m := d.Manager
	m.SetContext(ctx)
	care, first := d.Only(o.care)[0], sum(d, g, o.a)
	if first == bdd.Invalid {
		return d, bdd.Invalid
	}
	// An order that suits one side should suit the other, and sifting thousands of cubes is slow.
	m.SetAutoReorder(false)
	second := sum(d, g, o.b)
	if second == bdd.Invalid {
		m.ClearErr()
		m.SetStepBudget(opt.MaxSteps)
		m.SetAutoReorder(true)
		second = sum(d, g, o.b)
	}
	return d, m.And(care, m.Xor(first, second))
}

// terms returns what the XOR gates at the top of l add up, without those that cancel, and whether l is
// the complement of that sum.
func terms(g *logic.Graph, l logic.Lit) (leaves []logic.Lit, inverted bool) {
	operands := func(node int) (x, y logic.Lit, isXor bool) {
		if !g.IsMux(node) {
			return 0, 0, false
		}
		sel, high, low := g.Operands(node)
		return sel, low, high == low.Not()
	}
	odd := map[int]bool{l.Node(): true} // Whether an odd number of paths reach the node.
	nodes := []int{l.Node()}
	for i := 0; i < len(nodes); i++ {
		if x, y, isXor := operands(nodes[i]); isXor {
			for _, node := range []int{x.Node(), y.Node()} {
				if _, seen := odd[node]; !seen {
					odd[node], nodes = false, append(nodes, node)
				}
			}
		}
	}
	slices.Sort(nodes)
	for _, node := range slices.Backward(nodes) {
		switch x, y, isXor := operands(node); { // An XOR node never inverts an operand.
		case !odd[node]:
		case isXor:
			odd[x.Node()], odd[y.Node()] = !odd[x.Node()], !odd[y.Node()]
		default:
			leaves = append(leaves, logic.Lit(node)<<1)
		}
	}
	return leaves, l.Inverted()
}

// sum returns the kept BDD of l. Part of a form's cubes, as they come, can have a far larger BDD than
// the whole. So cubes that begin with the same literals are added first, which builds cofactors.
func sum(d *logic.Diagrams, g *logic.Graph, l logic.Lit) bdd.Ref {
	m := d.Manager
	leaves, inverted := terms(g, l)
	if len(leaves) < longSum {
		return d.Only(l)[0]
	}
	refs := d.Only(leaves...)
	if slices.Contains(refs, bdd.Invalid) {
		for _, ref := range refs {
			m.Release(ref)
		}
		return bdd.Invalid
	}
	type term struct {
		ref    bdd.Ref
		key    []int32
		shared int // How many literals it shares with the one before.
	}
	sorted := make([]term, len(refs))
	for i, ref := range refs {
		if isCube(m, ref.Not()) {
			ref, inverted = ref.Not(), !inverted
		}
		sorted[i] = term{ref: ref, key: leadingLiterals(m, ref)}
	}
	slices.SortStableFunc(sorted, func(a, b term) int { return slices.Compare(a.key, b.key) })
	var stack []term
	mergeAbove := func(shared int) {
		for top := len(stack) - 1; top > 0 && stack[top].shared > shared; top-- {
			x, y := stack[top-1].ref, stack[top].ref
			stack[top-1].ref, stack = m.Keep(m.Xor(x, y)), stack[:top]
			m.Release(x)
			m.Release(y)
		}
	}
	for i, t := range sorted {
		for i > 0 && t.shared < min(len(t.key), len(sorted[i-1].key)) && t.key[t.shared] == sorted[i-1].key[t.shared] {
			t.shared++
		}
		mergeAbove(t.shared)
		stack = append(stack, t)
	}
	mergeAbove(-1)
	return stack[0].ref.NotIf(inverted)
}

// leadingLiterals lists, from the top of the order, the literals that f needs before it first branches.
func leadingLiterals(m *bdd.Manager, f bdd.Ref) (key []int32) {
	for !f.IsConst() {
		switch level := int32(m.Level(m.TopVar(f))); bdd.False {
		case m.High(f):
			key, f = append(key, 2*level), m.Low(f)
		case m.Low(f):
			key, f = append(key, 2*level+1), m.High(f)
		default:
			return key
		}
	}
	return key
}

func isCube(m *bdd.Manager, f bdd.Ref) bool {
	for !f.IsConst() && (m.Low(f) == bdd.False || m.High(f) == bdd.False) {
		f = max(m.Low(f), m.High(f))
	}
	return f == bdd.True
}
