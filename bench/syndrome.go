//go:build unix

package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/plugin/api"
)

func multiplier(bits int) (path string) {
	path = filepath.Join(scratch, fmt.Sprintf("mult%dx%[1]d.blif", bits))
	file := must(os.Create(path))
	check(write.BLIF(file, gen.Multiplier(bits)))
	check(file.Close())
	return path
}

func againstPlain() {
	plain := compile(filepath.Join(*shared, "tools", "plain-syndrome.c"))
	paths := []string{
		corpus("lgsynth91/ttt2.blif"), corpus("lgsynth91/cordic.blif"), corpus("lgsynth91/t481.blif"),
		corpus("mcnc/spla.blif"), corpus("mcnc/duke2.blif"), multiplier(9),
	}
	heading("Circuit", "plain-syndrome", "faultline", "Ratio")
	product := 1.0
	for _, path := range paths {
		theirs := medians(3, []string{plain, path})
		ours := medians(21, job("syndrome", path, "--jobs", "1"))
		ratio := theirs[0].cpu / ours[0].cpu
		product *= ratio
		fmt.Printf("| %s | %.2f s | %.1f ms | %.0f× |\n", stem(path), theirs[0].cpu, 1000*ours[0].cpu, ratio)
	}
	fmt.Printf("| Geometric mean | | | %.0f× |\n", math.Pow(product, 1/float64(len(paths))))
}

func threads() {
	path := multiplier(13)
	costs := medians(7, job("syndrome", path, "--jobs", "1"), job("syndrome", path, "--jobs", "2"))
	heading("Circuit", "One thread", "Two threads", "Ratio", "Memory")
	fmt.Printf("| %s | %.2f s | %.2f s | %.2f× | %.0f MB |\n", stem(path), costs[0].wall, costs[1].wall, costs[0].wall/costs[1].wall, costs[1].megabytes)
}

func wide() {
	var names []string
	for _, number := range []int{17, 432, 499, 880, 1355, 1908, 2670, 3540, 5315, 7552} {
		names = append(names, fmt.Sprintf("iscas85/c%d.bench", number))
	}
	verdicts(append(names, "epfl/adder.blif", "epfl/sin.blif", "epfl/max.blif", "epfl/router.blif",
		"iscas89/s1423.bench", "iscas89/s5378.bench", "iscas89/s13207.bench", "iscas89/s38417.bench")...)
}

func verdicts(names ...string) {
	methods := []string{"parity", "exhaustive", "linear", "sat", "bdd"}
	heading("Circuit", "Faults", "Testable", "Untestable", "Redundant", "Undecided", "By "+strings.Join(methods, ", "), "Time", "Memory")
	for _, name := range names {
		r, c := measure[api.SyndromeResult](job("syndrome", corpus(name), "--jobs", "2", "--timeout", "10m", "--memory", "3500M"))
		var counts []string
		for _, method := range methods {
			counts = append(counts, fmt.Sprint(r.Methods[method]))
		}
		s := r.Summary
		fmt.Printf("| %s | %d | %d | %d | %d | %d | %s | %.2f s | %.0f MB |\n",
			stem(name), s.Faults, s.Testable, s.Untestable, s.Redundant, s.Undecided, strings.Join(counts, ", "), c.wall, c.megabytes)
	}
}
