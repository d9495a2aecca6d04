//go:build unix

// Command testgen measures test generation and fault simulation, and prints Markdown tables.
// Its arguments name the parts to run: iscas85, scan and faultsim.
package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/faultline-eda/faultline/bench/internal/cost"
)

var (
	faultline = flag.String("faultline", "faultline", "the `path` of the binary to measure")
	shared    = flag.String("shared", "../shared", "the `folder` of the corpus")
)

var parts = map[string]func() error{"iscas85": iscas85, "scan": scan, "faultsim": faultsim}

func main() {
	flag.Parse()
	for _, name := range flag.Args() {
		err := fmt.Errorf("there is no part %q", name)
		if part := parts[name]; part != nil {
			err = part()
		}
		if err != nil {
			fmt.Fprintln(os.Stderr, "testgen:", err)
			os.Exit(1)
		}
		fmt.Println()
	}
}

// measure runs a command on a circuit of the corpus, and decodes its result.
func measure(result any, command, circuit string, flags ...string) (cost.Cost, error) {
	var out bytes.Buffer
	c, err := cost.Run(&out, append([]string{*faultline, command, corpus(circuit), "--json"}, flags...)...)
	if err != nil {
		return c, err
	}
	return c, json.Unmarshal(out.Bytes(), result)
}

func corpus(name string) string { return filepath.Join(*shared, "corpus", name) }

func heading(columns ...string) {
	fmt.Printf("| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat(" --- |", len(columns)))
}
