//go:build unix

package main

import (
	"fmt"
	"slices"

	"github.com/faultline-eda/faultline/plugin/api"
)

func chipNamed(name string) chip {
	return publishedChips[slices.IndexFunc(publishedChips, func(c chip) bool { return c.name == name })]
}

// versus runs syndrome, and then the release's. It counts the faults that only the release decides, and those that it decides otherwise.
func versus(path string, flags ...string) (results [2]api.SyndromeResult, costs [2]cost, lost, changed int) {
	for i, binary := range binaries() {
		command := job("syndrome", path, slices.Concat(flags, []string{"--jobs", "2"})...)
		command[0] = binary
		results[i], costs[i] = measure[api.SyndromeResult](command)
	}
	ours := map[string]string{}
	for _, f := range results[0].Faults {
		ours[f.Fault] = f.Verdict
	}
	for _, f := range results[1].Faults {
		switch verdict := ours[f.Fault]; {
		case f.Verdict == "undecided" || verdict == f.Verdict || verdict == "":
		case verdict == "undecided":
			lost++
		default:
			changed++
		}
	}
	return results, costs, lost, changed
}

// datapaths compares what is left undecided on processors after a short time.
func datapaths() {
	heading("Chip", "Faults", "Undecided", "The release's", "Decided only by the release", "Other verdict")
	var totals [2]int
	for _, name := range []string{"sky130hd/ibex", "sky130hd/linsorter", "asap7/riscv32i", "sky130hd/tt_um_toivoh_synth"} {
		c := chipNamed(name)
		r, _, lost, changed := versus(c.path(), append(c.flags(), "--timeout", "30s")...)
		totals[0], totals[1] = totals[0]+r[0].Summary.Undecided, totals[1]+r[1].Summary.Undecided
		fmt.Printf("| %s | %d | %d | %d | %d | %d |\n",
			stem(name), r[0].Summary.Faults, r[0].Summary.Undecided, r[1].Summary.Undecided, lost, changed)
	}
	fmt.Printf("| Total | | %d | %d | | |\n", totals[0], totals[1])
}

// hard compares the time to decide every fault.
func hard() {
	aes := chipNamed("sky130hd/aes")
	heading("Circuit", "Faults", "Untestable", "Undecided", "CPU time", "The release's", "Ratio")
	for _, design := range [][]string{append([]string{aes.path()}, aes.flags()...), {corpus("iscas85/c6288.bench")}, {corpus("itc99/b14.bench")}} {
		r, costs, lost, changed := versus(design[0], append(design[1:], "--memory", "3500M")...)
		if lost+changed > 0 {
			failf("%s: %d verdicts are not the release's", design[0], lost+changed)
		}
		s := r[0].Summary
		fmt.Printf("| %s | %d | %d | %d | %.1f s | %.0f s | %.2f |\n",
			r[0].Design, s.Faults, s.Untestable, s.Undecided, costs[0].cpu, costs[1].cpu, costs[0].cpu/costs[1].cpu)
	}
}
