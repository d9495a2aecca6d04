package main

import (
	"encoding/csv"
	"maps"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

// amongFieldCases moves to a copy of the inputs that users of such tools report trouble with.
func amongFieldCases(t *testing.T) {
	cases := testenv.Shared(t, "cases", "field")
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", os.DirFS(cases)); err != nil {
		t.Fatal(err)
	}
}

// columnsOf returns the values of each input and output of a .csv file of vectors, one character a vector.
func columnsOf(t *testing.T, path string) map[string]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(textOf(t, path))).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has %d rows: %v", path, len(rows), err)
	}
	columns := map[string]string{}
	for _, row := range rows[1:] {
		for i, name := range rows[0] {
			columns[name] += row[i]
		}
	}
	return columns
}

// faultsWith lists the faults that have a status.
func faultsWith(faults []api.GradedFault, status string) (names []string) {
	for _, f := range faults {
		if f.Status == status {
			names = append(names, f.Fault)
		}
	}
	return names
}

func wantIcarusToPass(t *testing.T, files ...string) {
	t.Helper()
	testenv.Run(t, ".", testenv.Tool(t, "iverilog"), append([]string{"-o", "tb.vvp"}, files...)...)
	wantWords(t, testenv.Run(t, ".", testenv.Tool(t, "vvp"), "tb.vvp"), "PASS")
}

func TestFieldVectorsObeyAnAsynchronousReset(t *testing.T) {
	amongFieldCases(t)
	for _, fill := range []string{"random", "0", "1", "x"} {
		r := resultOf[api.ATPGResult](t, "atpg", "async_reset.v", "--fill", fill, "-o", "x.csv")
		got := faultsWith(r.Faults, "constrained")
		if !slices.Equal(got, []string{"y/0", "y.0/0", "y.1/0"}) || r.Coverage.Detected != 13 {
			t.Errorf("--fill %s: %q are constrained, and %d detected", fill, got, r.Coverage.Detected)
		}
		columns := columnsOf(t, "x.csv")
		for i := range columns["rst"] {
			if columns["rst"][i] != '0' && columns["q"][i] != '0' {
				t.Errorf("--fill %s: vector %d of %v may have rst and q both 1", fill, i, columns)
			}
		}
	}
}

func TestFieldSuppliesAreAtTheirLevels(t *testing.T) {
	amongFieldCases(t)
	generate := func(fill, out string) string {
		succeed(t, "atpg", "powered.v", "--liberty", "field.lib", "--fill", fill, "-o", out)
		return textOf(t, out)
	}
	// VPWR and VGND are the first two of four inputs.
	vectorIn := map[string]*regexp.Regexp{
		"p.vec":  regexp.MustCompile(`(?m)^([01X]{4}) `),
		"p.test": regexp.MustCompile(`(?m)^ *\d+: ([01xX]{4}) `),
		"p.csv":  regexp.MustCompile(`(?m)^([01X],[01X]),`),
		"p.stil": regexp.MustCompile(`"_pi" = ([01NX]{4});`),
	}
	for _, fill := range []string{"random", "0", "1", "x"} {
		for out, vector := range vectorIn {
			text := generate(fill, out)
			found := vector.FindAllStringSubmatch(text, -1)
			wrong := slices.ContainsFunc(found, func(v []string) bool { return !strings.HasPrefix(strings.ReplaceAll(v[1], ",", ""), "10") })
			if len(found) < 3 || wrong {
				t.Errorf("--fill %s wrote:\n%s", fill, text)
			}
		}
	}
	generate("x", "tb.v")
	wantIcarusToPass(t, "tb.v", "powered.v", "powered_models.v")
}

func TestFieldTestbenchDrivesAnInout(t *testing.T) {
	amongFieldCases(t)
	succeed(t, "atpg", "inout_read.v", "-o", "tb.v")
	wantIcarusToPass(t, "tb.v", "inout_read.v")
}

func TestFieldLatchEnablesAreLeftOut(t *testing.T) {
	amongFieldCases(t)
	wantWords(t, succeed(t, "atpg", "latch_enable_logic.v", "-o", "x.vec"), "in no count of faults: 3 gates, which feed only clocks or latch enables")
	got := resultOf[api.ATPGResult](t, "atpg", "latch_enable_logic.v").LeftOut
	if !maps.Equal(got, map[string]int{"clock": 3}) {
		t.Errorf("left_out is %v", got)
	}
}

func TestFieldWaiverNamesACellsPin(t *testing.T) {
	amongFieldCases(t)
	r := resultOf[api.ATPGResult](t, "atpg", "named_cells.v", "--liberty", "field.lib", "--waive", "named_cells.waive")
	var left []string
	for _, f := range r.Faults {
		if f.Instance == "U12" && f.CellPin != "Y" {
			left = append(left, f.CellPin+" "+f.Fault)
		}
	}
	if r.Coverage.Waived != 1 || len(r.Warnings) > 0 || !slices.Equal(left, []string{"A n7.0/0", "B n7.1/0", "B n7.1/1"}) {
		t.Errorf("%d are waived, and %q are left: %v", r.Coverage.Waived, left, r.Warnings)
	}
}

func TestFieldVectorFilesAgree(t *testing.T) {
	amongFieldCases(t)
	want := resultOf[api.FaultsimResult](t, "faultsim", "sel.v", "--vectors", "sel_plain.vec")
	for _, file := range []string{"sel_end.vec", "sel_bus.csv", "sel.stil"} {
		got := resultOf[api.FaultsimResult](t, "faultsim", "sel.v", "--vectors", file)
		if !reflect.DeepEqual(got, want) || got.Vectors != 3 || got.Mismatches > 0 {
			t.Errorf("%s gives %+v, want %+v", file, got, want)
		}
	}
}

func TestFieldFormHasTheFormatOfItsName(t *testing.T) {
	amongFieldCases(t)
	succeed(t, "esop", "oracle.pla", "-o", "out.v")
	wantWords(t, textOf(t, "out.v"), "module oracle(")
	fail(t, exitBadInput, []string{"esop", "oracle.pla", "-o", "out.qasm"}, ".qasm")
}

func TestFieldLoopOutsideTheConeDoesNotMatter(t *testing.T) {
	amongFieldCases(t)
	placeFile(t, "xor.vec", "inputs a b\noutputs y\n00 0\n10 1\n01 1\n11 0\n")
	r := resultOf[api.FaultsimResult](t, "faultsim", "loop_outside_cone.v", "--only", "y", "--vectors", "xor.vec")
	inputs := resultOf[api.StatsResult](t, "stats", "loop_outside_cone.v", "--only", "y").Inputs
	if r.Mismatches > 0 || !slices.Equal(inputs, []string{"a", "b"}) {
		t.Errorf("%d mismatches, with the inputs %q", r.Mismatches, inputs)
	}
}
