package diagnosis_test

import (
	"context"
	"fmt"
	"log"

	"github.com/faultline-eda/faultline/analysis/diagnosis"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/parser"
)

func ExampleDiagnose() {
	const text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n"
	ctx := context.Background()
	n, err := parser.Load(ctx, []parser.Source{{Name: "and.bench", Data: []byte(text)}}, parser.Options{})
	if err != nil {
		log.Fatal(err)
	}
	applied, observed := sim.NewVectors(2), sim.NewVectors(1)
	for _, row := range [][]bool{{false, true, true}, {true, false, false}} {
		applied.Append(row[:2])
		observed.Append(row[2:])
	}
	result, _ := diagnosis.Diagnose(ctx, n, applied, observed, diagnosis.Options{})
	for _, candidate := range result.Candidates {
		fmt.Println(candidate.Faults[0].Name(n))
	}
	// Output:
	// a/1
	// y.0/1
}
