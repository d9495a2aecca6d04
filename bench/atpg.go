//go:build unix

package main

import (
	"fmt"
	"path"
	"strings"

	"github.com/faultline-eda/faultline/plugin/api"
)

// baselines holds the median number of vectors from Atalanta 2.0 with -R, and the exact number of
// collapsed redundant faults, each proved by CaDiCaL.
var baselines = []struct {
	name               string
	vectors, redundant int
}{
	{"c17", 6, 0}, {"c432", 56, 4}, {"c499", 54, 8}, {"c880", 50, 0}, {"c1355", 92, 8}, {"c1908", 126, 9},
	{"c2670", 112, 117}, {"c3540", 154, 137}, {"c5315", 115, 59}, {"c6288", 26, 34}, {"c7552", 213, 131},
}

// counts is the part of a result that the tables need. Leaving out the faults keeps this process
// small, whose peak memory its children inherit.
type counts struct {
	Vectors  int          `json:"vectors"`
	Coverage api.Coverage `json:"coverage"`
}

func iscas85() {
	heading("Circuit", "Faults", "Redundant", "Collapsed (exact)", "Undecided", "Vectors", "Atalanta `-R`", "CPU s")
	ours, theirs := 0, 0
	for _, b := range baselines {
		r, spent := measure[counts](job("atpg", corpus("iscas85/"+b.name+".bench")))
		c := r.Coverage
		fmt.Printf("| %s | %d | %d | %d (%d) | %d | %d | %d | %.1f |\n",
			b.name, c.Faults, c.Redundant, c.Collapsed.Redundant, b.redundant, c.Undecided, r.Vectors, b.vectors, spent.cpu)
		ours, theirs = ours+r.Vectors, theirs+b.vectors
	}
	fmt.Printf("| All | | | | | %d | %d | |\n", ours, theirs)
}

// scan measures ISCAS'89 and ITC'99 in the full-scan view.
func scan() {
	heading("Circuit", "Faults", "Redundant", "Undecided", "Vectors", "CPU s", "MB")
	for _, name := range strings.Fields(`iscas89/s27 iscas89/s298 iscas89/s344 iscas89/s382 iscas89/s420.1 iscas89/s526 iscas89/s641
		iscas89/s820 iscas89/s1196 iscas89/s1423 iscas89/s1488 iscas89/s5378 iscas89/s13207 iscas89/s35932 iscas89/s38417
		iscas89/s38584 itc99/b14 itc99/b17`) {
		r, spent := measure[counts](job("atpg", corpus(name+".bench")))
		c := r.Coverage
		fmt.Printf("| %s | %d | %d | %d | %d | %.1f | %.0f |\n", path.Base(name), c.Faults, c.Redundant, c.Undecided, r.Vectors, spent.cpu, spent.megabytes)
	}
}
