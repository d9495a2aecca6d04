package atpg_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

// In a wide and shallow design, a changed pattern is checked only for the faults near the change.
func TestVectorsOfAWideDesignDetectWhatTheyClaim(t *testing.T) {
	var text bytes.Buffer
	if err := gen.Layered(&text, "blif", 400, 2, 1); err != nil {
		t.Fatal(err)
	}
	n, err := parser.Load(t.Context(), []parser.Source{{Name: "wide.blif", Data: text.Bytes()}}, parser.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, faults := rand.New(rand.NewPCG(1, 0)), fault.StuckAt(n)
	for range 2000 {
		a := r.IntN(n.NumInputs() - 1)
		faults = append(faults, fault.Bridge(fault.AndBridge, netlist.Net(a), netlist.Net(a+1+r.IntN(n.NumInputs()-1-a))))
	}
	generate(t, n, faults, atpg.Options{Effort: 1})
}

// Each output is a product that random patterns miss. Their tests share patterns, and mostly spoil each other.
func TestALargeDesignIsDecidedThoughItsTestsClash(t *testing.T) {
	const inputs, products, literals = 60, 2400, 30
	var nowhere netlist.Position
	r, b := rand.New(rand.NewPCG(1, 0)), netlist.NewBuilder("products")
	var pins [inputs][2]netlist.Net
	for i := range pins {
		pins[i] = [2]netlist.Net{b.Net(fmt.Sprint("x", i)), b.Net(fmt.Sprint("n", i))}
		b.Port(nowhere, netlist.Port{Name: fmt.Sprint("x", i), Bits: pins[i][:1]})
		b.Gate(nowhere, pins[i][1], netlist.Not, pins[i][0])
	}
	var want []atpg.Status
	for p := range products {
		chosen := r.Perm(inputs)[:literals]
		product := pins[chosen[0]][0]
		for k, input := range chosen[1:] {
			pin := pins[input][r.IntN(2)]
			if p%2 == 0 && k == literals/2 {
				pin = pins[chosen[0]][1]
			}
			next := b.Net(fmt.Sprint("p", p, "_", k))
			b.Gate(nowhere, next, netlist.And, product, pin)
			product = next
		}
		b.Output(nowhere, fmt.Sprint("y", p), product)
		want = append(want, []atpg.Status{atpg.Undetectable, atpg.Detectable}[p%2])
	}
	n, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	var faults []fault.Fault
	for _, o := range n.Outputs() {
		faults = append(faults, fault.OnNet(o.Net, false))
	}
	got, err := atpg.Redundant(t.Context(), n, faults, atpg.Options{Effort: 1})
	if err != nil || !slices.Equal(got.Status, want) {
		t.Errorf("got other statuses, or %v", err)
	}
}
