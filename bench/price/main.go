// Command price builds and checks a testable network for each netlist that it is given, and prints
// what they cost as a Markdown table.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/faultline-eda/faultline/dft"
	"github.com/faultline-eda/faultline/parser"
)

var schemes = flag.String("schemes", "kalay,esop-diag,reddy,bridge", "a comma `list` of schemes")

func main() {
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: price [-schemes LIST] NETLIST...")
		os.Exit(2)
	}
	names := strings.Split(*schemes, ",")
	fmt.Printf("| Circuit | Inputs, outputs | Source | `%s` |\n", strings.Join(names, "` | `"))
	fmt.Println(strings.Repeat("| --- ", 3+len(names)) + "|")
	for _, path := range flag.Args() {
		cells, err := row(path, names)
		if err != nil {
			fmt.Fprintln(os.Stderr, "price:", err)
			os.Exit(1)
		}
		fmt.Printf("| %s |\n", strings.Join(cells, " | "))
	}
}

// row gives each netlist's size as two-input gates / depth, and for a network also / vectors.
func row(path string, schemes []string) ([]string, error) {
	n, err := parser.LoadFile(path)
	if err != nil {
		return nil, err
	}
	size := dft.SizeOf(n)
	cells := []string{
		filepath.Base(path), fmt.Sprintf("%d, %d", n.NumInputs(), len(n.Outputs())), fmt.Sprintf("%d / %d", size.TwoInputGates, size.Depth),
	}
	for _, scheme := range schemes {
		d, err := dft.Build(context.Background(), n, dft.Options{Scheme: scheme})
		if err != nil {
			return nil, fmt.Errorf("%s by %s: %w", path, scheme, err)
		}
		if len(d.Problems) > 0 {
			return nil, fmt.Errorf("%s by %s: %s", path, scheme, d.Problems[0])
		}
		cells = append(cells, fmt.Sprintf("%d / %d / %d", dft.SizeOf(d.Network).TwoInputGates, d.Depth, d.Vectors.Len()))
	}
	return cells, nil
}
