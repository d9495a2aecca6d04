package formproof

import (
	"testing"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/netlist"
)

func TestAnOutputThatIsAnInput(t *testing.T) {
	b := netlist.NewBuilder("wire")
	b.Output(netlist.Position{}, "a", b.Input(netlist.Position{}, "a"))
	source, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	for constant, want := range map[bool]equiv.Verdict{true: equiv.Equivalent, false: equiv.Different} {
		form := esop.Form{Inputs: []string{"a"}, Outputs: []esop.Output{{Name: "a", Constant: constant, Cubes: []esop.Cube{{{Negative: true}}}}}}
		if got, err := Check(t.Context(), source, form, equiv.Options{}); err != nil || got.Verdict != want {
			t.Errorf("with constant %v: %v, %v", constant, got.Verdict, err)
		}
	}
}
