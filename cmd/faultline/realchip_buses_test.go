package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestNoDetectionDependsOnABusWithoutAValue(t *testing.T) {
	amongChips(t)
	wantWords(t, printed(t, "atpg", "bus.v"), `bus "w", under some patterns no driver is on`, "two drivers fight", "8 of the undecided faults")
	// A stuck enable can only make the bus float or be fought over.
	want := []string{"ea/0", "ea/1", "eb/0", "eb/1", "w$driver.1/0", "w$driver.1/1", "w$driver$1.1/0", "w$driver$1.1/1"}
	generated := resultOf[api.ATPGResult](t, "atpg", "bus.v", "-o", "v.vec")
	graded := resultOf[api.FaultsimResult](t, "faultsim", "bus.v", "--vectors", "v.vec")
	for _, faults := range [][]api.GradedFault{generated.Faults, graded.Faults} {
		got := faultsWith(faults, "undecided")
		if !slices.Equal(got, want) {
			t.Errorf("%q are undecided", got)
		}
	}
	if generated.Coverage.Counts != (api.Counts{Faults: 40, Detected: 32, Undecided: 8, OnBus: 8}) || graded.Coverage.Counts != generated.Coverage.Counts {
		t.Errorf("got %+v and %+v", generated.Coverage.Counts, graded.Coverage.Counts)
	}
	fail(t, exitCheckFailed, []string{"atpg", "bus.v", "--fail-under", "81"}, "--fail-under")
}

func TestResponsesBehindSuchABusAreX(t *testing.T) {
	amongChips(t)
	// The bus floats, is fought over, has two drivers that agree, has one, and floats unseen.
	placeFile(t, "v.vec", "inputs a b ea eb c\n11001\n10111\n11111\n01101\n11000\n")
	succeed(t, "faultsim", "bus.v", "--vectors", "v.vec", "-o", "v.csv")
	columns := columnsOf(t, "v.csv")
	if columns["y"] != "XX100" || columns["z"] != "01010" {
		t.Errorf("got %v", columns)
	}
	wantWords(t, printed(t, "atpg", "bus.v", "--fill", "x", "-o", "x.csv"), "--fill x fills with 0")
	wantNoWords(t, columnsOf(t, "x.csv")["a"], "X")
	for _, line := range []string{"faultsim --vectors v.vec", "atpg", "atpg --vectors v.vec", "tests ball"} {
		succeed(t, strings.Fields(line+" bus.v -o tb.v")...)
		wantIcarusToPass(t, "tb.v", "bus.v")
	}
}

func TestCountsBehindSuchABusAreUnknown(t *testing.T) {
	amongChips(t)
	r := resultOf[api.SyndromeResult](t, "syndrome", "bus.v")
	if r.Summary != (api.SyndromeSummary{Faults: 40, Testable: 2, Untestable: 4, Undecided: 34, OnBus: 34}) || r.Outputs[0].Syndrome != nil {
		t.Errorf("got %+v and %+v", r.Summary, r.Outputs)
	}
	for _, text := range []string{printed(t, "syndrome", "bus.v", "-o", "page.html"), printed(t, "repair", "bus.v"), textOf(t, "page.html")} {
		wantWords(t, text, "the counts depend on a three-state bus")
		wantNoWords(t, text, "within the budget")
	}
}

func TestJobsThatNeedValuesRefuseSuchABus(t *testing.T) {
	amongChips(t)
	placeFile(t, "safe.v", strings.Replace(textOf(t, "bus.v"), "bufif1 (w, b, eb)", "bufif0 (w, b, ea)", 1))
	for _, line := range []string{"dft --scheme kalay", "signature"} {
		fail(t, exitBadInput, strings.Fields(line+" bus.v"), `bus "w" may float or be fought over`, "faultline atpg")
		wantNoWords(t, printed(t, strings.Fields(line+" safe.v")...), "warning")
	}
	if !slices.Contains(faultsWith(resultOf[api.ATPGResult](t, "atpg", "safe.v").Faults, "undecided"), "w$driver.1/0") {
		t.Error("a stuck enable, which makes even a safe bus float, is decided")
	}
	fail(t, exitBadInput, strings.Fields("signature safe.v --faults internal"), `bus "w"`)
}
