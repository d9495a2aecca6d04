package equiv_test

import (
	"context"
	"fmt"
	"log"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

func load(text string) *netlist.Netlist {
	n, err := parser.Load(context.Background(), []parser.Source{{Name: "example.bench", Data: []byte(text)}}, parser.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return n
}

func ExampleCheck() {
	const ports = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\n"
	result, _ := equiv.Check(context.Background(), load(ports+"y = OR(a, b)\n"), load(ports+"y = XOR(a, b)\n"), equiv.Options{})
	fmt.Println(result.Verdict, result.Output, result.Counterexample)
	// Output: different y map[a:true b:true]
}
