package atpg_test

import (
	"context"
	"fmt"
	"log"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/parser"
)

func ExampleGenerate() {
	const text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nm = AND(a, b)\ny = OR(a, m)\n"
	ctx := context.Background()
	n, err := parser.Load(ctx, []parser.Source{{Name: "absorb.bench", Data: []byte(text)}}, parser.Options{})
	if err != nil {
		log.Fatal(err)
	}
	faults := fault.StuckAt(n)
	result, _ := atpg.Generate(ctx, n, faults, atpg.Options{})
	fmt.Print(result.Vectors.Len(), " vectors; redundant:")
	for i, f := range faults {
		if result.Status[i] == atpg.Undetectable {
			fmt.Print(" ", f.Name(n))
		}
	}
	// Output: 2 vectors; redundant: b/0 b/1 m/0 m.0/0 m.1/0 m.1/1 y.1/0
}
