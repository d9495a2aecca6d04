package signature

import (
	"context"
	"fmt"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

// onInputs lists the input faults of some kinds. Stuck0 stands for both stuck values.
func onInputs(n *netlist.Netlist, kinds ...fault.Kind) (groups [][]fault.Fault) {
	for _, kind := range kinds {
		for i := range netlist.Net(n.NumInputs()) {
			if kind == fault.Stuck0 {
				groups = append(groups, []fault.Fault{fault.OnNet(i, false)}, []fault.Fault{fault.OnNet(i, true)})
			}
			for j := i + 1; kind.IsBridge() && int(j) < n.NumInputs(); j++ {
				groups = append(groups, []fault.Fault{fault.Bridge(kind, i, j)})
			}
		}
	}
	return groups
}

func find(t *testing.T, n *netlist.Netlist, faults [][]fault.Fault, opt Options) *Result {
	t.Helper()
	r, err := Find(t.Context(), n, faults, opt)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func expression(inputs int, expr string) *netlist.Netlist {
	text := "module f("
	for i := range inputs {
		text += fmt.Sprintf("input x%d, ", i+1)
	}
	source := parser.Source{Name: "f.v", Data: []byte(text + "output y); assign y = " + expr + "; endmodule")}
	n, err := parser.Load(context.Background(), []parser.Source{source}, parser.Options{})
	if err != nil {
		panic(err)
	}
	return n
}

func ExampleFind() {
	majority := expression(3, "x1&x2 | x1&x3 | x2&x3")
	faults := [][]fault.Fault{{fault.OnNet(0, false)}, {fault.OnNet(0, true)}, {fault.OnNet(1, false)}}
	r, err := Find(context.Background(), majority, faults, Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(len(r.Coefficients), "coefficients; minimum:", r.Minimum)
	for _, row := range r.Dictionary {
		fmt.Println(row.Readings, row.Faults)
	}
	// Output:
	// 2 coefficients; minimum: true
	// [4 -2] [-1]
	// [2 0] [0]
	// [6 0] [1]
	// [2 -2] [2]
}
