package yosys

import (
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// families lists the flip-flops and latches. The letters that end a name, as in $_SDFFE_PN0P_, give in
// turn the active level of each pin in code, or at 'v' the value that R stores.
var families = [...]struct {
	name, code string
	kind       netlist.CellKind
	sync       bool // Whether R waits for the clock.
}{
	{"FF", "", netlist.FlipFlop, false},
	{"DFF", "C", netlist.FlipFlop, false}, {"DFF", "CRv", netlist.FlipFlop, false},
	{"DFFE", "CE", netlist.FlipFlop, false}, {"DFFE", "CRvE", netlist.FlipFlop, false},
	{"ALDFF", "CL", netlist.FlipFlop, false}, {"ALDFFE", "CLE", netlist.FlipFlop, false},
	{"DFFSR", "CSR", netlist.FlipFlop, false}, {"DFFSRE", "CSRE", netlist.FlipFlop, false},
	{"SDFF", "CRv", netlist.FlipFlop, true}, {"SDFFE", "CRvE", netlist.FlipFlop, true}, {"SDFFCE", "CRvE", netlist.FlipFlop, true},
	{"DLATCH", "E", netlist.Latch, false}, {"DLATCH", "ERv", netlist.Latch, false}, {"DLATCHSR", "ESR", netlist.Latch, false},
	{"SR", "SR", netlist.Latch, false},
}

// storage defines the cell if its name is that of a flip-flop or latch, and otherwise returns nil.
func (c cell) storage() *design.Module {
	rest, ok := strings.CutPrefix(c.Name, "$_")
	if !ok || !strings.HasSuffix(rest, "_") {
		return nil
	}
	name, letters, _ := strings.Cut(strings.TrimSuffix(rest, "_"), "_")
	for _, f := range families {
		if f.name == name && spells(letters, f.code) {
			c.Storage = []design.Storage{c.behaviour(name, f.code, letters, f.kind, f.sync)}
			return c.Module
		}
	}
	return nil
}

func spells(letters, code string) bool {
	if len(letters) != len(code) {
		return false
	}
	for i, letter := range letters {
		allowed := "NP"
		if code[i] == 'v' {
			allowed = "01"
		}
		if !strings.ContainsRune(allowed, letter) {
			return false
		}
	}
	return true
}

func (c cell) behaviour(family, code, letters string, kind netlist.CellKind, sync bool) design.Storage {
	has := func(pin string) bool { return strings.Contains(code, pin) }
	when := func(pin string, do netlist.Action, async bool) design.Branch {
		return design.Branch{When: c.pin(design.In, pin), Low: letters[strings.Index(code, pin)] == 'N', Do: do, Async: async}
	}
	s := design.Storage{Kind: kind, State: c.pin(design.Out, "Q"), Clock: netlist.None}
	if has("C") || kind == netlist.Latch && has("E") {
		clock := when(code[:1], netlist.Load, false)
		s.Clock, s.ClockLow = clock.When, clock.Low
	}
	if family == "SDFFCE" {
		hold := when("E", netlist.Keep, false)
		hold.Low = !hold.Low
		s.Branches = append(s.Branches, hold)
	}
	switch {
	case has("v") && strings.Contains(letters, "1"):
		s.Branches = append(s.Branches, when("R", netlist.Set, !sync))
	case has("R"):
		s.Branches = append(s.Branches, when("R", netlist.Clear, !sync))
	case has("L"):
		load := when("L", netlist.Load, true)
		load.From = c.pin(design.In, "AD")
		s.Branches = append(s.Branches, load)
	}
	if has("S") {
		s.Branches = append(s.Branches, when("S", netlist.Set, true))
	}
	if family == "SR" {
		return s
	}
	load := design.Load(netlist.None)
	if kind == netlist.FlipFlop && has("E") && family != "SDFFCE" {
		load = when("E", netlist.Load, false)
	}
	load.From = c.pin(design.In, "D")
	s.Branches = append(s.Branches, load)
	return s
}
