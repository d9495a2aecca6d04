package report

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Scan words a scanned chip and its patterns. Long lists are cut short unless all is true.
func Scan(out Output, r *api.ScanResult, all bool) {
	p := page{Output: out}
	cells := 0
	rows := make([][]string, len(r.Chains))
	for i, chain := range r.Chains {
		cells += len(chain.Cells)
		rows[i] = []string{chain.ScanIn, chain.ScanOut, strings.Join(chain.Clocks, " "), strconv.Itoa(len(chain.Cells))}
	}
	p.paragraphf("%s: %s through %s of %s in all %s, in %s.", r.Design, Plural(r.Vectors, "vector"), Plural(len(r.Chains), "chain"),
		Plural(cells, "cell"), detects(r.Vectors, r.Coverage), Plural(r.Cycles, "cycle"))
	if len(rows) > 0 {
		p.gap()
		p.list([]string{"scan in", "scan out", "clock", "cells"}, rows, all)
	}
	p.testChip(r.Header, r.TestChip, all)
	if len(r.Files) > 0 {
		p.paragraphf("If a chip fails, give what the testbench printed to \"faultline diagnose\", with the patterns as --vectors.")
	}
}

// SelfTest words a chip that tests itself. Long lists are cut short unless all is true.
func SelfTest(out Output, r *api.SelfTestResult, all bool) {
	p := page{Output: out}
	p.paragraphf("%s: a self-test of %s clocks %s.", r.Design, r.Cycles, detects(1, r.Coverage))
	p.paragraphf("Give %s four clocks with %s at 0, and then set that to 1. %s rises after %s more, and %s with it if the chip is good.",
		r.Clock, r.Start, r.AddedOutputs[0], r.Cycles, r.AddedOutputs[1])
	if r.LFSRTest != nil {
		p.paragraphf("An LFSR shifts %s through %s of %s in all, with %s and %s. A good chip's signature is %s.",
			Plural(r.Patterns, "pattern"), Plural(r.Chains, "chain"), Plural(r.ScanCells, "cell"),
			Plural(r.ControlPoints, "control point"), Plural(r.ObservationPoints, "observation point"), r.Signature)
	} else {
		p.syndromeTest(r.SyndromeTest)
	}
	p.testChip(r.Header, r.TestChip, all)
}

func detects(subjects int, c api.Coverage) string {
	verb := "detect "
	if subjects == 1 {
		verb = "detects "
	}
	return verb + strconv.Itoa(c.Detected) + " of " + Plural(detectable(c.Counts), "fault") + " (" + Percent(c.Detected, detectable(c.Counts)) + ")"
}

// lostReasons words why a fault is not detected.
var lostReasons = map[string]string{
	"port_reset":      "at a reset that a port gives",
	"logic_reset":     "at a reset that test mode blocks",
	"clock_gate":      "in a clock gate that is forced on",
	"generated_clock": "in a clock that test mode replaces",
	"falling_edge":    "seen only on a falling edge, which is masked",
	"several_clocks":  "at a clock port",
	"clock_as_data":   "on a clock that logic reads too",
	"latch":           "at a latch",
	"black_box":       "at a black box",
	"loop":            "at a loop",
	"bus":             "seen only while a bus floats or is fought over",
	"not_scanned":     "at or behind a flip-flop that is in no chain",
	"test_mode":       "hidden by what test mode holds constant",
	"flip_flop":       "in a flip-flop, which a syndrome test goes around",
	"shifting":        "they upset a clock or a chain, with no sure result",
	"patterns":        "these patterns miss them",
	"aliased":         "their errors cancel in the signature; another --length moves those",
	"effort":          "a higher --effort may decide them",
	"timeout":         "time ran out",
}

func (p *page) testChip(h api.Header, t api.TestChip, all bool) {
	p.counts(t.Coverage)
	if t.ChainTest > 0 {
		p.paragraphf("%d of the detected faults upset shifting, and are found by the test of the chains.", t.ChainTest)
	}
	p.lost(t, all)
	p.violations(t.Violations, all)
	if len(t.TieOffs) > 0 {
		p.paragraphf("With %s at 0, the chip is proved equal to the source.", firstFew(slices.Sorted(maps.Keys(t.TieOffs))))
		p.areas(t.Area)
	}
	h.FullScan, h.LoopCuts = false, nil // Here they are not assumed, but built.
	p.context(&h)
	p.wroteFiles(t.Files)
	if len(t.Files) == 0 {
		p.paragraphf("Nothing was written. -o saves the chip and its testbench.")
		return
	}
	p.gap()
	p.linef("Next: iverilog -o sim %s %s %s && vvp sim", ShellWord(t.Files[2]), ShellWord(t.Files[0]), ShellWord(t.Files[1]))
	if len(t.BlackBoxes) > 0 {
		p.paragraphf("Add your own model of %s to those files.", firstFew(t.BlackBoxes))
	}
}

func (p *page) lost(t api.TestChip, all bool) {
	if len(t.Lost) == 0 {
		return
	}
	reasons := slices.SortedFunc(maps.Keys(t.Lost), func(a, b string) int { return cmp.Or(t.Lost[b]-t.Lost[a], strings.Compare(a, b)) })
	rows := [][]string{{"reason", "faults", ""}}
	for _, reason := range reasons {
		rows = append(rows, []string{reason, strconv.Itoa(t.Lost[reason]), lostReasons[reason]})
	}
	p.paragraphf("Escaped or undecided:")
	p.table(rows)
	if all {
		p.graded(t.Listing("escaped"), len(t.Coverage.Escaped), "Escaped:", true)
		p.graded(t.Listing("undecided"), t.Coverage.Undecided, "Undecided:", true)
	}
}

// violations gives each remedy once, with the places that got it.
func (p *page) violations(violations []api.Violation, all bool) {
	const few = 3
	var order []api.Violation
	places := map[[2]string][][]string{}
	for _, v := range violations {
		key, reach := [2]string{v.Kind, v.Action}, ""
		if places[key] == nil {
			order = append(order, v)
		}
		if len(v.Cells) > 1 {
			reach = Plural(len(v.Cells), "cell")
		}
		places[key] = append(places[key], []string{netlist.Position{File: v.File, Line: v.Line}.String(), v.Instance, reach})
	}
	for _, v := range order {
		rows := places[[2]string{v.Kind, v.Action}]
		p.paragraphf("%s: %s.", v.Kind, v.Action)
		shown := rows
		if !all && len(rows) > few+1 {
			shown = rows[:few]
		}
		p.table(shown)
		if len(shown) < len(rows) {
			p.linef("  ... and %d more; --all or --json lists them", len(rows)-len(shown))
		}
	}
}
