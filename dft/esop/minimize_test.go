package esop_test

import (
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/internal/gen"
	"github.com/faultline-eda/faultline/internal/naive"
	"github.com/faultline-eda/faultline/netlist"
)

var kinds = []esop.Kind{esop.ESOP, esop.GRM, esop.FPRM, esop.PPRM}

func minimize(t *testing.T, n *netlist.Netlist, opt esop.Options) esop.Result {
	t.Helper()
	result, err := esop.Minimize(t.Context(), n, opt)
	if err != nil {
		t.Fatalf("%s as %v: %v", n.Name(), opt.Kind, err)
	}
	if !result.Complete || !result.Form.Is(opt.Kind) {
		t.Fatalf("%s: not a complete %v: %+v", n.Name(), opt.Kind, result)
	}
	return result
}

// tables evaluates a form by its definition.
func tables(f esop.Form) [][]bool {
	all := make([][]bool, len(f.Outputs))
	for o, output := range f.Outputs {
		for point := range 1 << len(f.Inputs) {
			value := output.Constant
			for _, c := range output.Cubes {
				value = value == slices.ContainsFunc(c, func(l esop.Literal) bool { return point>>l.Input&1 == 0 != l.Negative })
			}
			all[o] = append(all[o], value)
		}
	}
	return all
}

func sameTables(a, b [][]bool) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestFormsEqualRandomNetlists(t *testing.T) {
	for seed := range uint64(120) {
		n := gen.Random(seed, 1+int(seed%9), int(seed%60), 1+int(seed%4))
		want := naive.Tables(n)
		for _, kind := range kinds {
			form := minimize(t, n, esop.Options{Kind: kind, Effort: 1}).Form
			gates := form.Netlist("form")
			if !sameTables(tables(form), want) || !sameTables(naive.Tables(gates), want) {
				t.Fatalf("seed %d: the %v differs from its source", seed, kind)
			}
			again, err := esop.AsWritten(gates)
			if err != nil || !slices.EqualFunc(again.Outputs, form.Outputs, sameCubes) {
				t.Fatalf("seed %d: read back %v (%v), want %v", seed, again, err, form)
			}
		}
	}
}

func sameCubes(a, b esop.Output) bool {
	return a.Constant == b.Constant && slices.EqualFunc(a.Cubes, b.Cubes, slices.Equal)
}
