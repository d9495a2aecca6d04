//go:build unix

// Command read measures "faultline stats" on a million gates against ABC's "read", and how it scales,
// and prints a Markdown table.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/faultline-eda/faultline/bench/internal/cost"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
)

var (
	faultline = flag.String("faultline", "faultline", "the `path` of the binary to measure")
	abc       = flag.String("abc", "berkeley-abc", "the `path` of ABC, whose columns are empty if it is missing")
	gates     = flag.Int("gates", 1_000_000, "the size of the larger designs, in multiples of 10,000")
	runs      = flag.Int("runs", 3, "how many runs each median is of")
	keep      = flag.String("keep", "", "a `folder` to leave the designs in")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "read:", err)
		os.Exit(1)
	}
}

func run() error {
	if *gates < 10_000 || *runs < 1 {
		return errors.New("-gates must be 10000 or more, and -runs 1 or more")
	}
	dir := *keep
	if dir == "" {
		var err error
		if dir, err = os.MkdirTemp("", "faultline-read"); err != nil {
			return err
		}
		defer os.RemoveAll(dir)
	}
	fmt.Printf("| %d gates | faultline | ABC | Time and memory against ABC | Against a tenth of the gates |\n", *gates)
	fmt.Println("| --- | --- | --- | --- | --- |")
	for _, shape := range []string{"layers", "chain"} {
		for _, format := range []string{"blif", "verilog"} {
			if err := row(dir, shape, format); err != nil {
				return err
			}
		}
	}
	return nil
}

func row(dir, shape, format string) error {
	small, err := generate(dir, shape, format, *gates/10)
	if err != nil {
		return err
	}
	large, err := generate(dir, shape, format, *gates)
	if err != nil {
		return err
	}
	commands := [][]string{{*faultline, "stats", large}, {*faultline, "stats", small}}
	// ABC recurses on depth, so it is not given the chain.
	if _, err := exec.LookPath(*abc); err == nil && shape == "layers" {
		commands = append(commands, []string{*abc, "-q", "read " + large})
	}
	costs, err := cost.Medians(*runs, commands...)
	if err != nil {
		return err
	}
	rival := " | "
	if len(costs) > 2 {
		rival = shown(costs[2]) + " | " + against(costs[0], costs[2])
	}
	fmt.Printf("| %s, %s | %s | %s | %s |\n", shape, format, shown(costs[0]), rival, against(costs[0], costs[1]))
	return nil
}

func generate(dir, shape, format string, gates int) (string, error) {
	const width = 1000
	path := filepath.Join(dir, fmt.Sprint(shape, gates, map[string]string{"blif": ".blif", "verilog": ".v"}[format]))
	file, err := os.Create(path)
	if err != nil {
		return "", err
	}
	if shape == "chain" {
		err = gen.Chain(file, format, gates)
	} else {
		err = gen.Layered(file, format, width, gates/width, 1)
	}
	return path, errors.Join(err, file.Close())
}

func shown(c cost.Cost) string { return fmt.Sprintf("%.2f s, %.0f MB", c.CPU, c.Megabytes) }

func against(c, other cost.Cost) string {
	return fmt.Sprintf("%.2f×, %.2f×", c.CPU/other.CPU, c.Megabytes/other.Megabytes)
}
