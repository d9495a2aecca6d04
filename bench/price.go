//go:build unix

package main

import (
	"context"
	"flag"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/faultline-eda/faultline/dft"
	"github.com/faultline-eda/faultline/parser"
)

var schemes = flag.String("schemes", "kalay,esop-diag,reddy,bridge", "for price, a comma `list` of schemes")

// price builds and checks a testable network for each netlist. It gives a netlist's size as
// two-input gates / depth, and for a network also / vectors.
func price(paths []string) {
	names := strings.Split(*schemes, ",")
	columns := []string{"Circuit", "Inputs, outputs", "Source"}
	for _, scheme := range names {
		columns = append(columns, "`"+scheme+"`")
	}
	heading(columns...)
	for _, path := range paths {
		n := must(parser.LoadFile(path))
		size := dft.SizeOf(n)
		fmt.Printf("| %s | %d, %d | %d / %d |", filepath.Base(path), n.NumInputs(), len(n.Outputs()), size.TwoInputGates, size.Depth)
		for _, scheme := range names {
			d, err := dft.Build(context.Background(), n, dft.Options{Scheme: scheme})
			if err != nil {
				failf("%s by %s: %v", path, scheme, err)
			}
			if len(d.Problems) > 0 {
				failf("%s by %s: %s", path, scheme, d.Problems[0])
			}
			fmt.Printf(" %d / %d / %d |", dft.SizeOf(d.Network).TwoInputGates, d.Depth, d.Vectors.Len())
		}
		fmt.Println()
	}
}
