package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/parser"
)

func ExampleGrade() {
	ctx := context.Background()
	n, err := parser.Load(ctx, []parser.Source{{Name: "not.bench", Data: []byte("INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n")}}, parser.Options{})
	if err != nil {
		log.Fatal(err)
	}
	vs := sim.NewVectors(n.NumInputs())
	vs.Append([]bool{true})
	faults := fault.StuckAt(n)
	result, _ := sim.Grade(ctx, n, faults, vs, sim.Options{})
	for i, f := range faults[:4] {
		fmt.Println(f.Name(n), result.First[i])
	}
	// Output:
	// a/0 0
	// a/1 -1
	// y/0 -1
	// y/1 0
}
