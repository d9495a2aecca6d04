package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestFaultsAreShownByInstanceAndPin(t *testing.T) {
	amongChips(t)
	placeFile(t, "one.vec", "inputs VDD VSS rst_n a b s q\n1010000\n")
	for line, want := range map[string]string{
		"syndrome":                   "u1.U1/S/0 u1.U1/S/1",
		"syndrome --explain d.2/0":   "u1.U1/S/0 (flag.v:3) is untestable",
		"atpg":                       "flag.v:11 U4/B/1",
		"faultsim --vectors one.vec": "u1.U1/Y/0",
		"tests ball --radius 0 --no-top-up --all": "u1.U1/Y/1",
		"signature --faults internal --all":       "u1.U1/Y/0",
		"repair":                                  "gates u1.U1/",
	} {
		wantWords(t, printed(t, onFlag(line)...), want)
	}
	succeed(t, onFlag("audit -o out")...)
	for _, file := range []string{"out/report.html", "out/junit.xml"} {
		wantWords(t, textOf(t, file), "u1.U1/S/0")
	}
}

func TestEveryShownPinNamesItsFault(t *testing.T) {
	amongChips(t)
	pins := 0
	for _, f := range resultOf[api.SyndromeResult](t, onFlag("syndrome")...).Faults {
		if f.Instance == "" {
			continue
		}
		pins++
		name := f.Instance + "/" + f.CellPin + f.Fault[len(f.Fault)-2:]
		placeFile(t, "list", name+"\n")
		explained := resultOf[api.ExplainResult](t, onFlag("syndrome --explain "+name)...)
		listed := resultOf[api.ATPGResult](t, onFlag("atpg --fault-list list")...).Faults
		waived := resultOf[api.SyndromeResult](t, onFlag("syndrome --waive list")...)
		if explained.Fault != f.Fault || explained.Place != f.Place || len(listed) != 1 || listed[0].Fault != f.Fault || listed[0].Place != f.Place {
			t.Errorf("%s is %s, but gives %s and %+v", name, f.Fault, explained.Fault, listed)
		}
		if waived.Summary.Waived != 1 || slices.ContainsFunc(waived.Faults, func(g api.SyndromeFault) bool { return g.Fault == f.Fault }) {
			t.Errorf("%s does not waive %s alone", name, f.Fault)
		}
	}
	if pins != 2*(4+3+1) {
		t.Errorf("%d faults are on the pins of the multiplexer, the AND gate and the flip-flop's output", pins)
	}
	placeFile(t, "list", "u1.U1/S/0\nu1.U1/S/1\ns/0\ns/1\n")
	audited(t, 0, onFlag("--waive list --fail-under 100")...)
}

func TestOtherSpellingsOfAPin(t *testing.T) {
	amongChips(t)
	placeFile(t, "flag.v", strings.Replace(textOf(t, "flag.v"), " U4(", ` \g[0] (`, 1))
	for name, want := range map[string]string{
		"u1/U1/S/0": "d.2/0", "g[0]/A/1": "ready.0/1", `\g[0] /A/1`: "ready.0/1", `g\[0\]/A/1`: "ready.0/1", "U3/D/1": "d/1",
	} {
		got := resultOf[api.ExplainResult](t, append(onFlag("syndrome"), "--explain", name)...).Fault
		if got != want {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
	for name, want := range map[string]string{
		"U1/S/0": `no cell instance "U1"`, "u1.U1/Z/0": "those that have one are A, B, S, Y", "U3/RN/0": "the net's fault is rst_n/0",
	} {
		fail(t, exitBadInput, onFlag("syndrome --explain "+name), want)
	}
}

func TestDiagnosisShowsPinsAndKeepsNetNamesInJSON(t *testing.T) {
	amongChips(t)
	// The multiplexer gives a, whatever s is.
	placeFile(t, "seen.vec", "inputs VDD VSS rst_n a b s q\noutputs q.D\n1011010 1\n1010110 0\n1011000 1\n1010100 0\n")
	wantWords(t, printed(t, onFlag("diagnose --observed seen.vec")...), "u1.U1/S/0")
	r := resultOf[api.DiagnoseResult](t, onFlag("diagnose --observed seen.vec")...)
	if !slices.Equal(r.Candidates, []string{"s/0", "d.2/0"}) || r.Matches[1].Place != (api.Place{Instance: "u1.U1", Cell: "MUX2", CellPin: "S"}) {
		t.Errorf("got %q and %+v", r.Candidates, r.Matches)
	}
}
