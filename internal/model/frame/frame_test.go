package frame

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist"
)

// frameOf returns a frame for the last output, over all inputs.
func frameOf(t *testing.T, n *netlist.Netlist, c *circuit.Circuit, earlier ...*Order) *Frame {
	t.Helper()
	b := Builder{Graph: c.Graph, Supports: count.Supports(n), Memory: &count.Memory{}}
	f, _ := b.Build(t.Context(), Request{
		Function: c.Output(len(n.Outputs()) - 1), Support: sets.Below(n.NumInputs()),
		Budget: count.Budgets[1], Starts: 8, Earlier: earlier, Workers: 2,
	})
	if f == nil {
		t.Fatal("the function did not fit")
	}
	return f
}

func TestFramesKeepEveryJointCount(t *testing.T) {
	recast := 0
	for seed := range uint64(6) {
		n := gen.Datapath(seed, 4, 6)
		c, r := circuit.WithSpare(n), rand.New(rand.NewPCG(seed, 0))
		f := frameOf(t, n, c)
		if f.Manager.Vars() > c.Graph.NumInputs() {
			recast++
		}
		counter := count.Counter{Graph: c.Graph, Workers: 1}
		pick := func() logic.Lit { return c.Good(netlist.Net(r.IntN(n.NumNets()))).NotIf(r.IntN(2) == 0) }
		for range 200 {
			counter.Lits = append(counter.Lits, c.Graph.Mux(pick(), c.Graph.And(pick(), pick()), pick()))
			counter.Supports = append(counter.Supports, sets.Below(n.NumInputs()))
		}
		counter.ByEnumeration(t.Context(), count.MaxSupport)
		for i, l := range counter.Lits {
			rewind := f.Checkpoint()
			if got := f.Ones(f.Add(l, 1<<20), n.NumInputs()); got.Cmp(counter.Ones[i]) != 0 {
				t.Fatalf("seed %d: function %d has %v ones, want %v", seed, i, got, counter.Ones[i])
			}
			rewind()
		}
	}
	if recast < 5 {
		t.Errorf("only %d designs got new variables", recast)
	}
}

// Two words of a file of 32 are the same word one time in 32, and otherwise independent.
func TestARegisterFileIsTwoWords(t *testing.T) {
	const words, bits = 32, 32
	for seed := range uint64(8) {
		n := gen.Datapath(seed, words, bits)
		if n.NumInputs() != words*bits+11 {
			continue // Word 0 reads as zero.
		}
		c := circuit.WithSpare(n)
		f := frameOf(t, n, c)
		carry := c.Output(len(n.Outputs()) - 1)
		if read := len(f.Manager.Support(f.Ref(carry))); read != 2*bits+11 {
			t.Errorf("seed %d: the carry reads %d variables", seed, read)
		}
		// With a carry in, x + y + c overflows for exactly half of all x, y and c, and x + x + c for half of all x.
		half := new(big.Int).Lsh(big.NewInt(1), uint(n.NumInputs()-1))
		again := frameOf(t, n, c, &Order{names: sets.Below(n.NumInputs())}).Clone(c.Graph)
		if got := again.Ones(again.Add(carry, 1<<20), n.NumInputs()); got.Cmp(half) != 0 {
			t.Errorf("seed %d: the carry has %v ones, want half", seed, got)
		}
	}
}

func TestAFunctionThatDoesNotFitNamesANodeUnderIt(t *testing.T) {
	n := gen.Multiplier(16)
	c := circuit.WithSpare(n)
	b := Builder{Graph: c.Graph, Supports: count.Supports(n), Memory: &count.Memory{}}
	f, hard := b.Build(t.Context(), Request{Function: c.Output(16), Support: b.Supports[16], Budget: count.Budgets[0], Starts: 2, Workers: 1})
	if f != nil || !c.Graph.IsMux(hard.Node()) || hard.Node() > c.Output(16).Node() {
		t.Errorf("got the frame %v and node %d", f, hard.Node())
	}
}
