//go:build unix

package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/faultline-eda/faultline/internal/testkit/gen"
)

var (
	gates = flag.Int("gates", 1_000_000, "for read, growth and limits, the size of the larger designs, in multiples of 10,000")
	runs  = flag.Int("runs", 3, "for read, how many runs each median is of")
	keep  = flag.String("keep", "", "for read, a `folder` to leave the designs in")
)

// read measures "faultline stats" on a million gates against ABC's "read", and how it scales.
func read() {
	if *gates < 10_000 || *runs < 1 {
		failf("-gates must be 10000 or more, and -runs 1 or more")
	}
	heading(fmt.Sprint(*gates, " gates"), "faultline", "ABC", "Time and memory against ABC", "Against a tenth of the gates")
	for _, shape := range []string{"layers", "chain"} {
		for _, format := range []string{"blif", "verilog"} {
			readRow(shape, format)
		}
	}
}

func readRow(shape, format string) {
	small := generate(shape, format, *gates/10)
	large := generate(shape, format, *gates)
	commands := [][]string{{*faultline, "stats", large}, {*faultline, "stats", small}}
	// ABC recurses on depth, so it is not given the chain.
	if _, err := exec.LookPath(*abc); err == nil && shape == "layers" {
		commands = append(commands, []string{*abc, "-q", "read " + large})
	}
	costs := medians(*runs, commands...)
	rival := " | "
	if len(costs) > 2 {
		rival = shown(costs[2]) + " | " + against(costs[0], costs[2])
	}
	fmt.Printf("| %s, %s | %s | %s | %s |\n", shape, format, shown(costs[0]), rival, against(costs[0], costs[1]))
}

func generate(shape, format string, gates int) (path string) {
	const width = 1000
	path = filepath.Join(cmp.Or(*keep, scratch), fmt.Sprint(shape, gates, map[string]string{"blif": ".blif", "verilog": ".v"}[format]))
	file := must(os.Create(path))
	if shape == "chain" {
		check(gen.Chain(file, format, gates))
	} else {
		check(gen.Layered(file, format, width, gates/width, 1))
	}
	check(file.Close())
	return path
}

func shown(c cost) string { return fmt.Sprintf("%.2f s, %.0f MB", c.cpu, c.megabytes) }

func against(c, other cost) string {
	return fmt.Sprintf("%.2f×, %.2f×", c.cpu/other.cpu, c.megabytes/other.megabytes)
}
