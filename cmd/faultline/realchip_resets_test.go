package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

// U4 is q AND rst_n. Only q = 1 during a reset would show its second pin stuck at 1.
const needsForbiddenState = "ready.1/1"

func TestFailUnderLeavesConstrainedFaultsOut(t *testing.T) {
	amongChips(t)
	generated := resultOf[api.ATPGResult](t, onFlag("atpg --fail-under 100 -o v.vec")...)
	graded := resultOf[api.FaultsimResult](t, onFlag("faultsim --fail-under 100 --vectors v.vec")...)
	want := api.Counts{Faults: 28, Detected: 23, Redundant: 4, Constrained: 1}
	for _, c := range []api.Coverage{generated.Coverage, graded.Coverage} {
		if c.Counts != want || len(c.Escaped) > 0 {
			t.Errorf("got %+v, want %+v", c, want)
		}
	}
	got := faultsWith(graded.Faults, "constrained")
	if !slices.Equal(got, []string{needsForbiddenState}) {
		t.Errorf("%q are constrained", got)
	}
	fail(t, exitCheckFailed, onFlag("faultsim --fail-under 100 --vectors v.vec --no-proofs"), "--fail-under")
}

func TestResetsAreObeyedInAPartOfTheDesign(t *testing.T) {
	amongChips(t)
	for _, flags := range []string{"--only ready", "--only ready --fill x", "--only ready --only q.R", "--only ready --hold en=1"} {
		r := resultOf[api.ATPGResult](t, onFlag("atpg -o v.csv "+flags)...)
		got := faultsWith(r.Faults, "constrained")
		if !slices.Contains(got, needsForbiddenState) || r.Coverage.Detected+len(got) != r.Coverage.Faults {
			t.Errorf("%s: %q are constrained, of %+v", flags, got, r.Coverage.Counts)
		}
		columns := columnsOf(t, "v.csv")
		for i := range columns["q"] {
			if columns["rst_n"][i] != '1' && columns["q"][i] != '0' {
				t.Errorf("%s: vector %d of %v is forbidden", flags, i, columns)
			}
		}
	}
	succeed(t, onFlag("atpg -o v.csv --only ready --hold rst_n=0")...)
	wantNoWords(t, columnsOf(t, "v.csv")["q"], "1")
	placeFile(t, "forbidden.vec", "inputs rst_n q\n01\n")
	wantWords(t, printed(t, onFlag("faultsim --only ready --vectors forbidden.vec")...), "flip-flop q a state")
}

const twoResets = `module t(input clk, r1, r2, d, output y, z);
  wire p, q, r;
  or (r, r1, r2);
  \$_DFF_PP0_ f(.C(clk), .R(r), .D(d), .Q(p));
  \$_DFFSR_PPP_ g(.C(clk), .S(r1), .R(r2), .D(d), .Q(q));
  and (y, r1, r2, q);
  xor (z, p, d);
endmodule
`

func TestSetAndResetAreNeverBothAsserted(t *testing.T) {
	t.Chdir(t.TempDir())
	placeFile(t, "t.v", twoResets)
	for _, flags := range []string{"", "--only y", "--hold p=0"} {
		r := resultOf[api.ATPGResult](t, strings.Fields("atpg t.v -o v.csv "+flags)...)
		if !slices.Contains(faultsWith(r.Faults, "constrained"), "y/0") {
			t.Errorf("%q: y/0 is not constrained", flags)
		}
		columns := columnsOf(t, "v.csv")
		for i := range columns["q"] {
			row := string([]byte{columns["r1"][i], columns["r2"][i], columns["q"][i]})
			if !slices.Contains([]string{"000", "001", "101", "010"}, row) {
				t.Errorf("%q: set, reset and state are %s", flags, row)
			}
		}
	}
}

func TestAResetOutsideOnlyGetsAWarning(t *testing.T) {
	path := tempFile(t, "t.v", twoResets)
	const warning = `set or reset of "p", so it must be kept off`
	wantWords(t, printed(t, "atpg", path, "--only", "z"), warning)
	wantNoWords(t, printed(t, "atpg", path, "--only", "z", "--only", "p.R"), warning)
	wantNoWords(t, printed(t, "atpg", path, "--only", "z", "--hold", "r1=0", "--hold", "r2=0"), warning)
}

func TestStoredVectorsThatBreakAResetStillOpen(t *testing.T) {
	amongChips(t)
	placeFile(t, "old.vec", "inputs VDD VSS rst_n a b s q\n1010001\n1000001\n")
	const warning = "old.vec:3: warning: this vector gives the flip-flop q a state that its asserted set or reset forbids"
	wantWords(t, printed(t, onFlag("faultsim --vectors old.vec")...), warning, "1 of the 2 vectors")
	asWritten := resultOf[api.FaultsimResult](t, onFlag("faultsim --vectors old.vec")...)
	if !slices.Contains(faultsWith(asWritten.Faults, "detected"), needsForbiddenState) {
		t.Error("faultsim did not grade the vectors as they are written")
	}

	wantWords(t, printed(t, onFlag("atpg --vectors old.vec")...), warning)
	toppedUp := resultOf[api.ATPGResult](t, onFlag("atpg --vectors old.vec -o new.csv")...)
	columns := columnsOf(t, "new.csv")
	if toppedUp.Coverage.Constrained != 1 || columns["q"][:2] != "11" || columns["rst_n"][:2] != "10" || columns["ready"][:2] != "1X" {
		t.Errorf("got %+v and %v", toppedUp.Coverage.Counts, columns)
	}
	wantWords(t, printed(t, onFlag("diagnose --observed new.csv")...), "new.csv:3: warning: this vector gives the flip-flop q")
}

func TestStoredVectorsWithAWrongSupplyAreMended(t *testing.T) {
	amongChips(t)
	placeFile(t, "old.vec", "inputs VDD VSS rst_n a b s q\n0110001\n")
	wantWords(t, printed(t, onFlag("faultsim --vectors old.vec -o new.csv")...), "does not hold the supply VDD at 1")
	columns := columnsOf(t, "new.csv")
	if columns["VDD"] != "1" || columns["VSS"] != "0" {
		t.Errorf("got %v", columns)
	}
}

func TestFixedPatternsNeedResetsBlocked(t *testing.T) {
	amongChips(t)
	const words = "must be blocked while they are applied"
	for _, line := range []string{"dft --scheme kalay", "repair", "signature", "tests ball", "tests universal", "syndrome"} {
		wantWords(t, printed(t, onFlag(line)...), words)
		wantNoWords(t, printed(t, onFlag(line+" --hold rst_n=1")...), words)
	}
	wantNoWords(t, printed(t, onFlag("atpg")...), words)
	wantNoWords(t, printed(t, onFlag("syndrome --only q.D")...), words)
}
