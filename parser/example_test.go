package parser_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

func ExampleLoad() {
	source := parser.Source{Name: "half.v", Data: []byte(`
module half(input [1:0] a, output sum, carry);
  xor (sum, a[0], a[1]);
  assign carry = &a;
endmodule`)}
	n, err := parser.Load(context.Background(), []parser.Source{source}, parser.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(n.InputNames(), n.OutputNames(), n.NumGates())
	// Output: [a[0] a[1]] [sum carry] 2
}

func ExampleLoad_error() {
	source := parser.Source{Name: "typo.bench", Data: []byte("INPUT(a)\nOUTPUT(y)\ny = NOT(aa)\n")}
	_, err := parser.Load(context.Background(), []parser.Source{source}, parser.Options{})
	if e, ok := errors.AsType[*netlist.Error](err); ok {
		fmt.Println(e)
		fmt.Println(e.Source)
	}
	// Output:
	// typo.bench:3:1: nothing drives net "aa"
	// y = NOT(aa)
}
