//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/faultline-eda/faultline/bench/internal/cost"
	"github.com/faultline-eda/faultline/plugin/api"
)

func syndrome(path string, flags ...string) []string {
	return append([]string{*faultline, "syndrome", "--json", path}, flags...)
}

func againstPlain(scratch string) error {
	plain, err := compile(scratch, filepath.Join(*shared, "tools", "plain-syndrome.c"))
	if err != nil {
		return err
	}
	generated, err := multiplier(scratch, 9)
	if err != nil {
		return err
	}
	paths := []string{
		corpus("lgsynth91/ttt2.blif"), corpus("lgsynth91/cordic.blif"), corpus("lgsynth91/t481.blif"),
		corpus("mcnc/spla.blif"), corpus("mcnc/duke2.blif"), generated,
	}
	heading("Circuit", "plain-syndrome", "faultline", "Ratio")
	product := 1.0
	for _, path := range paths {
		theirs, err := cost.Medians(3, []string{plain, path})
		if err != nil {
			return err
		}
		ours, err := cost.Medians(21, syndrome(path, "--jobs", "1"))
		if err != nil {
			return err
		}
		ratio := theirs[0].CPU / ours[0].CPU
		product *= ratio
		fmt.Printf("| %s | %.2f s | %.1f ms | %.0f× |\n", stem(path), theirs[0].CPU, 1000*ours[0].CPU, ratio)
	}
	fmt.Printf("| Geometric mean | | | %.0f× |\n", math.Pow(product, 1/float64(len(paths))))
	return nil
}

func threads(scratch string) error {
	path, err := multiplier(scratch, 13)
	if err != nil {
		return err
	}
	costs, err := cost.Medians(7, syndrome(path, "--jobs", "1"), syndrome(path, "--jobs", "2"))
	if err != nil {
		return err
	}
	heading("Circuit", "One thread", "Two threads", "Ratio", "Memory")
	fmt.Printf("| %s | %.2f s | %.2f s | %.2f× | %.0f MB |\n", stem(path), costs[0].Wall, costs[1].Wall, costs[0].Wall/costs[1].Wall, costs[1].Megabytes)
	return nil
}

func wide(string) error {
	var names []string
	for _, number := range []int{17, 432, 499, 880, 1355, 1908, 2670, 3540, 5315, 7552} {
		names = append(names, fmt.Sprintf("iscas85/c%d.bench", number))
	}
	return verdicts(append(names, "epfl/adder.blif", "epfl/sin.blif", "epfl/max.blif", "epfl/router.blif",
		"iscas89/s1423.bench", "iscas89/s5378.bench", "iscas89/s13207.bench", "iscas89/s38417.bench")...)
}

func hard(string) error { return verdicts("iscas85/c6288.bench", "itc99/b14.bench") }

func verdicts(names ...string) error {
	methods := []string{"parity", "exhaustive", "sat", "bdd"}
	heading("Circuit", "Faults", "Testable", "Untestable", "Redundant", "Undecided", "By "+strings.Join(methods, ", "), "Time", "Memory")
	for _, name := range names {
		var out bytes.Buffer
		c, err := cost.Run(&out, syndrome(corpus(name), "--jobs", "2", "--timeout", "10m", "--memory", "3500M")...)
		if err != nil {
			return err
		}
		var r api.SyndromeResult
		if err := json.Unmarshal(out.Bytes(), &r); err != nil {
			return err
		}
		var counts []string
		for _, method := range methods {
			counts = append(counts, fmt.Sprint(r.Methods[method]))
		}
		s := r.Summary
		fmt.Printf("| %s | %d | %d | %d | %d | %d | %s | %.2f s | %.0f MB |\n",
			stem(name), s.Faults, s.Testable, s.Untestable, s.Redundant, s.Undecided, strings.Join(counts, ", "), c.Wall, c.Megabytes)
	}
	return nil
}
