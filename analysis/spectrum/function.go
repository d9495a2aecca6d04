package spectrum

import (
	"context"
	"errors"
	"math/big"
	"math/bits"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/kernel"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/netlist"
)

// worker is what one goroutine keeps from output to output, since it is of the size of the whole circuit.
type worker struct {
	machines []logic.Machine
	compiler logic.Compiler
	own      *circuit.Circuit // A clone to add nodes to; nil until it is needed.
}

// function is the work on one output, on one goroutine.
type function struct {
	*analysis
	*worker
	ctx    context.Context
	output int
	ones   *big.Int // Over the inputs that it reads, once some step has found it.

	order []int // The BDD order that the last attempt ended with.
}

func (f *function) compute() (out Output, err error) {
	support := f.support(f.output)
	switch {
	case f.Orders > 0:
		out.Coefficients, err = f.lowOrders()
	case f.full(f.output):
		err = f.computeFull(&out)
	}
	if err == nil && f.Structure {
		out.Structure, err = f.structure()
	}
	if err != nil {
		return out, err
	}
	if f.ones == nil {
		// Nothing rests on the syndrome here, so it gets only the cheaper attempts, and may stay unknown.
		_ = f.climb(count.Budgets[:2], f.onesByEnumeration, func(*bdd.Manager, bdd.Ref) bool { return true })
	}
	if f.ones != nil {
		out.Syndrome = new(big.Int).Lsh(f.ones, uint(len(support)-len(f.reads[f.output])))
	}
	return out, nil
}

func (f *function) computeFull(out *Output) error {
	support := f.support(f.output)
	values, err := f.values(support)
	switch {
	case err != nil:
		return err
	case f.Largest > 0:
		out.Coefficients = largestValues(values, support, f.Largest)
	case f.Each == nil:
		out.Values = f.Ordering.arrange(values, len(support))
	default:
		values = f.Ordering.arrange(values, len(support))
		f.serial.Lock()
		defer f.serial.Unlock()
		return f.Each(f.output, values)
	}
	return nil
}

// values returns the full spectrum over support, by mask.
func (f *function) values(support []int) ([]int32, error) {
	t, err := f.table(support)
	if err != nil {
		return nil, err
	}
	values := kernel.Aligned[int32](1 << t.vars)
	if f.Transform == ReedMuller {
		for i, input := range support {
			if f.Polarity != nil && f.Polarity[input] {
				t.complementInput(i)
			}
		}
		t.toReedMuller()
		for mask := range values {
			values[mask] = int32(t.words[mask/64] >> (mask % 64) & 1)
		}
		return values, nil
	}
	kernel.Active().Walsh(t.words, values)
	if f.PlusMinus {
		for mask, v := range values {
			values[mask] = -2 * v // May wrap at mask 0, and the next line undoes that.
		}
		values[0] += 1 << t.vars
	}
	return values, nil
}

func (f *function) table(support []int) (table, error) {
	words, err := count.Table(f.ctx, f.machines, &f.compiler, f.circuit.Graph, f.lit(), support)
	if err != nil {
		return table{}, err
	}
	var ones int64
	for _, word := range words {
		ones += int64(bits.OnesCount64(word))
	}
	f.ones = big.NewInt(ones >> (len(support) - len(f.reads[f.output])))
	return table{words, len(support)}, nil
}

func (f *function) lit() logic.Lit { return f.circuit.Output(f.output) }

func (f *function) onesByEnumeration() error {
	p := f.compiler.Compile(f.circuit.Graph, nil, []logic.Probe{logic.Ones(f.lit())})
	tallies, err := count.Enumerate(f.ctx, f.machines, p, f.reads[f.output], nil)
	if err == nil {
		f.ones = new(big.Int).SetUint64(tallies[0].Lost)
	}
	return err
}

// errTooLarge says that enumeration does not fit in memory, so that BDDs are the only hope.
var errTooLarge = errors.New("too large")

// climb gets an answer by enumeration or from the output's BDD, whichever is likely to be cheaper.
// onDiagram reports whether it finished; variable v of its manager is the v-th input that the output reads.
func (f *function) climb(budgets []count.Budget, enumerate func() error, onDiagram func(*bdd.Manager, bdd.Ref) bool) error {
	width := len(f.reads[f.output])
	enumerableAfter := []int{smallSupport, 26, count.MaxSupport} // By number of budgets tried.
	for tried := 0; ; tried++ {
		if tried < len(enumerableAfter) && width <= enumerableAfter[tried] {
			if err := enumerate(); !errors.Is(err, errTooLarge) {
				return err
			}
		}
		if tried == len(budgets) {
			break
		}
		if f.tryDiagram(budgets[tried], onDiagram) || f.ctx.Err() != nil {
			return f.ctx.Err()
		}
	}
	return netlist.Limitf(netlist.Position{}, "output %q has %d inputs, too many to enumerate, and no BDD within %d nodes was found for it",
		f.n.Outputs()[f.output].Name, width, f.memory.Nodes(budgets[len(budgets)-1])).
		WithHint("keep other outputs with --only, or narrow it with --hold; --transform rm --max-order needs no BDD")
}

func (f *function) tryDiagram(b count.Budget, onDiagram func(*bdd.Manager, bdd.Ref) bool) bool {
	d, refs := count.Attempt{
		Graph: f.circuit.Graph, Lits: []logic.Lit{f.lit()}, Support: f.reads[f.output], Start: f.order, Budget: b, Memory: &f.memory,
	}.Build(f.ctx)
	f.order = count.Order(d)
	ref := refs[0]
	if ref == bdd.Invalid {
		return false
	}
	f.ones = d.Manager.Count(ref)
	// With the BDD in hand, the work left is polynomial in its size.
	d.Manager.SetStepBudget(0)
	d.Manager.SetAutoReorder(false)
	return onDiagram(d.Manager, ref)
}
