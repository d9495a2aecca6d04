package fold_test

import (
	"math/rand/v2"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/scan/fold"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

func TestValuesAgreeWithSimulation(t *testing.T) {
	folded := 0
	for seed := range uint64(200) {
		n, random := gen.Random(seed, 6, 30, 4), rand.New(rand.NewPCG(seed, 0))
		fixed, inputs := map[netlist.Net]bool{}, make([]uint64, n.NumInputs())
		for i := range inputs {
			inputs[i] = random.Uint64()
			if random.IntN(2) == 0 {
				fixed[netlist.Net(i)], inputs[i] = inputs[i]&1 != 0, -(inputs[i] & 1)
			}
		}
		c := fold.New(n, fixed)
		check := func(faults ...fault.Fault) {
			words := append([]uint64{0}, naive.Nets(n, inputs, faults...)...)
			for net := range netlist.Net(n.NumNets()) {
				v := c.Value(net)
				if want := words[v.Net()+1] ^ -uint64(v&1); words[net+1] != want {
					t.Fatalf("seed %d, under %v: %s is not %d", seed, faults, n.NetName(net), v)
				}
				if v != fold.Of(net) {
					folded++
				}
			}
		}
		for _, f := range fault.StuckAt(n) {
			c.Inject(f, nil)
			check(f)
			c.Mend()
		}
		check()
	}
	if folded < 100_000 {
		t.Errorf("only %d values were simpler than their nets", folded)
	}
}

func TestOpenFindsTheFewestTies(t *testing.T) {
	// A scan multiplexer with a consensus term: !D&!SE | !D&!SI | SE&!SI.
	cover := &netlist.Cover{Rows: []string{"00-", "0-0", "-10"}}
	pins := []fold.Value{fold.Of(0), fold.Of(1), fold.Of(2)}
	ties, inverted, ok := fold.Open(netlist.Sum, cover, pins, 2, func(int) bool { return true })
	if !ok || !inverted || len(ties) != 1 || ties[0] != (fold.Tie{Pin: 1, One: true}) {
		t.Errorf("got %v, %v, %v", ties, inverted, ok)
	}
	if _, _, ok := fold.Open(netlist.Sum, cover, pins, 2, func(pin int) bool { return pin == 0 }); ok {
		t.Error("the pin passes with no enable")
	}
}
