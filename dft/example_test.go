package dft_test

import (
	"context"
	"fmt"
	"log"

	"github.com/faultline-eda/faultline/dft"
	"github.com/faultline-eda/faultline/netlist"
)

func multiplexer() *netlist.Netlist {
	var at netlist.Position
	b := netlist.NewBuilder("mux")
	sel, low, high, y := b.Input(at, "sel"), b.Input(at, "low"), b.Input(at, "high"), b.Net("y")
	b.Cover(at, y, &netlist.Cover{Rows: []string{"01-", "1-1"}}, sel, low, high)
	b.Output(at, "y", y)
	n, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	return n
}

func ExampleBuild() {
	d, err := dft.Build(context.Background(), multiplexer(), dft.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if len(d.Problems) > 0 {
		log.Fatal(d.Problems)
	}
	for _, c := range d.AddedInputs {
		fmt.Println("tie", c.Name, "to", c.Tie)
	}
	for _, c := range d.Coverage {
		fmt.Println(d.Vectors.Len(), "vectors find", c.Detected, "of", c.Faults, c.Model, "faults")
	}
	// Output:
	// tie k0 to false
	// tie p to true
	// 9 vectors find 58 of 58 stuck faults
	// 9 vectors find 24 of 24 xor faults
}

func ExampleCompare() {
	err := dft.Compare(context.Background(), multiplexer(), dft.Options{}, func(scheme string, d *dft.Design, err error) {
		if err == nil && len(d.Problems) == 0 && d.Vectors.Len() < 7 {
			fmt.Println(scheme, "needs only", d.Vectors.Len(), "vectors")
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: kodandapani needs only 6 vectors
}
