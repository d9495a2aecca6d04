package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/app/audit"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

// These tests hold today's code to the promises of DEVELOPERS.md. All of them allow additions.

// released runs the release's binary, which must exit 0, and returns its standard output.
func released(t *testing.T, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), testenv.Released(t, "faultline"), args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("the release, given %q: %v\n%s", args, err, &stderr)
	}
	return string(out)
}

// amongExamples moves to a new folder, whose folder "in" holds the TTL chips, the ALU and the synthesised counter.
func amongExamples(t *testing.T) {
	testenv.Released(t, "faultline")
	amongNetlists(t)
	placeFile(t, "in/alu.v", textOf(t, example("alu.v")))
	testenv.Run(t, ".", testenv.Tool(t, "yosys"), "-q", "-p", "synth -top counter; write_verilog -noattr in/counter.v", example("yosys", "counter.v"))
}

// decodeWhole fails if a field of the document has no place in the value.
func decodeWhole(t *testing.T, document string, into any) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(document))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		t.Fatalf("%T: %v", into, err)
	}
}

// fieldsOf returns the path and the type of every field, such as ".faults[].net string". A null has only its path.
func fieldsOf(t *testing.T, document string) map[string]bool {
	t.Helper()
	var root any
	decodeWhole(t, document, &root)
	fields := map[string]bool{}
	var walk func(path string, value any)
	walk = func(path string, value any) {
		fields[path] = true
		if value != nil {
			fields[fmt.Sprintf("%s %T", path, value)] = true
		}
		switch value := value.(type) {
		case map[string]any:
			for name, field := range value {
				walk(path+"."+name, field)
			}
		case []any:
			for _, item := range value {
				walk(path+"[]", item)
			}
		}
	}
	walk("", root)
	return fields
}

func wantFields(t *testing.T, old, today string) {
	t.Helper()
	kept := fieldsOf(t, today)
	for field := range fieldsOf(t, old) {
		if !kept[field] {
			t.Errorf("the field %s is gone", field)
		}
	}
}

func TestReleaseVectorsGradeTheSame(t *testing.T) {
	amongExamples(t)
	for _, design := range []string{"in/alu.v", "in/74381.blif", "in/counter.v"} {
		for _, write := range []string{"atpg -o v.vec", "atpg -o v.test", "atpg -o v.csv", "atpg --fill x -o x.vec", "tests universal -o u.csv"} {
			t.Run(filepath.Base(design)+" "+write, func(t *testing.T) {
				args := strings.Fields(write)
				released(t, append(args, design)...)
				grade := []string{"faultsim", design, "--vectors", args[len(args)-1], "--no-proofs"}
				var old api.FaultsimResult
				decodeWhole(t, released(t, append(grade, "--json")...), &old)
				want, got := gradeOf(&old), gradeOf(resultOf[api.FaultsimResult](t, grade...))
				if old.Coverage.Detected == 0 || !slices.Equal(got, want) {
					t.Errorf("got %q\nwant %q", got, want)
				}
			})
		}
	}
}

// gradeOf lists what the vectors do: their number, their wrong responses, and the first to detect each fault.
func gradeOf(r *api.FaultsimResult) []string {
	grade := []string{fmt.Sprintf("%d vectors, %d mismatches, %d detected", r.Vectors, r.Mismatches, r.Coverage.Detected)}
	for _, f := range r.Faults {
		if f.FirstVector != nil {
			grade = append(grade, fmt.Sprint(f.Fault, " by ", *f.FirstVector))
		}
	}
	return grade
}

var schemaName = regexp.MustCompile(`"schema": ?("[^"]+")`)

func TestReleaseReportsOpen(t *testing.T) {
	amongExamples(t)
	released(t, "atpg", "in/counter.v", "-o", "counter.vec")
	released(t, "atpg", "in/7449.blif", "--hold", "BI_n=1", "-o", "held.vec")
	released(t, "convert", "in/7449.blif", "-o", "7449.pla")
	reports := map[string]any{
		"stats in/counter.v":                                      new(api.StatsResult),
		"stats in/alu.v --only zero --hold op=1":                  new(api.StatsResult),
		"convert in/counter.v -o counter.blif":                    new(api.ConvertResult),
		"syndrome in/counter.v":                                   new(api.SyndromeResult),
		"syndrome in/7483.blif --explain C0/1":                    new(api.ExplainResult),
		"spectrum in/counter.v --structure":                       new(api.SpectrumResult),
		"spectrum in/7449.blif --transform rm --max-order 2":      new(api.SpectrumResult),
		"signature in/7449.blif -o signature":                     new(api.SignatureResult),
		"esop in/7449.blif -o esop.pla":                           new(api.ESOPResult),
		"dft in/counter.v --diagnosis -o dft":                     new(api.DFTResult),
		"dft in/7449.blif --compare":                              new(api.CompareResult),
		"repair in/7483.blif -o repair":                           new(api.RepairResult),
		"atpg in/counter.v --faults stuck,and -o more.vec":        new(api.ATPGResult),
		"faultsim in/counter.v --vectors counter.vec":             new(api.FaultsimResult),
		"faultsim in/7449.blif --hold BI_n=0 --vectors held.vec":  new(api.FaultsimResult),
		"diagnose in/counter.v --observed counter.vec":            new(api.DiagnoseResult),
		"diagnose in/7449.blif --hold BI_n=0 --observed held.vec": new(api.DiagnoseResult),
		"tests universal in/counter.v -o universal.vec":           new(api.TestsResult),
		"tests ball in/7449.blif -o ball.vec":                     new(api.TestsResult),
		"tests crosspoint 7449.pla -o crosspoint.vec":             new(api.TestsResult),
		"audit in": new(audit.Report),
		"version":  new(api.Version),
	}
	for line, result := range reports {
		t.Run(line, func(t *testing.T) {
			args := strings.Fields(line + " --json")
			old, today := released(t, args...), succeed(t, args...)
			decodeWhole(t, old, result)
			wantFields(t, old, today)
			wantWords(t, today, schemaName.FindStringSubmatch(old)[1])
		})
	}
}

func TestReleaseAuditIsReusedAndMerged(t *testing.T) {
	amongExamples(t)
	var old audit.Report
	released(t, "audit", "in", "--shard", "0/2", "-o", "shard-0")
	released(t, "audit", "in", "--shard", "1/2", "-o", "shard-1")
	released(t, "audit", "--merge", "shard-0", "shard-1", "-o", "old")
	decodeWhole(t, textOf(t, "old/report.json"), &old)
	if old.Totals.OK < 6 {
		t.Fatalf("the release gave %+v", old.Totals)
	}
	wantMerge := func(shards string) {
		merged := audited(t, 0, "--merge", "shard-0", "shard-1", "-o", "new", "--baseline", "old")
		for i, d := range merged.Designs {
			if len(d.LeftOut) == 0 { // The release did not write that nothing is left out.
				merged.Designs[i].LeftOut = nil
			}
		}
		for i, d := range merged.Designs {
			if d.Reused { // Advice is not stored, but given anew.
				merged.Designs[i].Remedy = old.Designs[i].Remedy
			}
		}
		if !reflect.DeepEqual(verdictsOf(merged), verdictsOf(&old)) {
			t.Errorf("%s give %+v, want %+v", shards, verdictsOf(merged), verdictsOf(&old))
		}
		wantFields(t, textOf(t, "old/report.json"), textOf(t, "new/report.json"))
	}
	wantMerge("the release's shards")
	for i := range 2 {
		r := audited(t, 0, "in", "--shard", fmt.Sprint(i, "/2"), "-o", fmt.Sprint("shard-", i))
		if r.Totals.Reused == 0 || r.Totals.Reused != r.Totals.Designs {
			t.Errorf("shard %d gave %+v", i, r.Totals)
		}
		wantMerge(fmt.Sprint("the shards, with ", i+1, " run again,"))
	}
}

func TestReleaseRowsThatACorrectionChangesAreRedone(t *testing.T) {
	testenv.Released(t, "faultline")
	amongCorrectedDesigns(t)
	released(t, "audit", "in", "--liberty", "cells.lib", "-o", "out")
	wantOnlyCorrectedRowsRedone(t)
}

var (
	commandInHelp = regexp.MustCompile(`(?m)^  (\S+) `)
	flagInHelp    = regexp.MustCompile(`(?m)^  (?:-(\w), |    )--(\S+)( \S)?`)
)

func TestReleaseCommandsAndFlagsRemain(t *testing.T) {
	root, flags := newRoot(), 0
	addCobraCommands(root)
	for paths := [][]string{nil}; len(paths) > 0; paths = paths[1:] {
		path := paths[0]
		cmd, rest, err := root.Find(path)
		if err != nil || len(rest) > 0 {
			t.Errorf("the command %q is gone", path)
			continue
		}
		cmd.InitDefaultHelpFlag()
		help := released(t, slices.Concat(path, []string{"--help"})...)
		for _, old := range flagInHelp.FindAllStringSubmatch(help, -1) {
			short, name, takesValue := old[1], old[2], old[3] != ""
			f := cmd.Flag(name)
			if f == nil || short != "" && f.Shorthand != short || takesValue != (f.NoOptDefVal == "") {
				t.Errorf("the flag --%s of %q is gone, or is written otherwise", name, path)
			}
			flags++
		}
		_, commands, _ := strings.Cut(help, "Available Commands:\n")
		commands, _, _ = strings.Cut(commands, "\n\n")
		for _, old := range commandInHelp.FindAllStringSubmatch(commands, -1) {
			paths = append(paths, slices.Concat(path, old[1:]))
		}
	}
	if flags < 250 {
		t.Errorf("only %d flags were found in the release's help", flags)
	}
}

func TestReleaseHostRunsTodaysPlugin(t *testing.T) {
	host, chip := testenv.Released(t, "host"), example("ttl", "74381.blif")
	today, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	var got, want api.SyndromeResult
	decodeWhole(t, testenv.Run(t, ".", host, today, chip), &got)
	decodeWhole(t, released(t, "syndrome", chip, "--json"), &want)
	if len(want.Faults) == 0 || !reflect.DeepEqual(got.Summary, want.Summary) || !reflect.DeepEqual(got.Faults, want.Faults) {
		t.Errorf("the summary is %+v, want %+v; or the faults differ", got.Summary, want.Summary)
	}
}
