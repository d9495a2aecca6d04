package main

import (
	"encoding/xml"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

const (
	andGate = "module t(input a, b, output y); and (y, a, b); endmodule\n"
	xorGate = "module t(input a, b, output y); xor (y, a, b); endmodule\n"
	wideAnd = "module t(input [39:0] a, output y); assign y = &a; endmodule\n"
)

func TestAuditAdvisesOneCommandThatWorks(t *testing.T) {
	t.Chdir(t.TempDir())
	type step struct{ text, title, command string }
	steps := map[string]step{
		"and.v":        {andGate, "Nothing to do", ""},
		"it's $(no).v": {xorGate, "Repair it", `faultline repair 'in/it'\''s $(no).v' -o 'it'\''s $(no)-repaired'`},
		"wide.v":       {wideAnd, "Generate vectors", "faultline atpg in/wide.v -o wide.vec"},
		"parity.v":     {"module t(input [39:0] a, output y); assign y = ^a; endmodule", "Add test points", "faultline dft in/parity.v --scheme points -o parity-dft"},
		"state.v":      {"module t(input c, d, output reg q); always @(posedge c) q <= d & q; endmodule", "Insert scan chains", "faultline scan in/state.v -o state-scan"},
		"chain.v": {
			"module t(input c, d, scan_en, si, output reg q); always @(posedge c) q <= scan_en ? si : d; endmodule",
			"Test its scan chains", "faultline scan in/chain.v --existing --scan-enable scan_en -o chain-scan",
		},
		"loop.v": {"module t(input a, output y); nand (y, a, y); endmodule", "Add --cut-loops", "faultline audit in/loop.v --timeout 10m0s --cut-loops"},
		"cell.v": {"module t(input a, b, s, output y); MUX2 u(.A(a), .B(b), .S(s), .Y(y)); endmodule", "Give its cell library", "faultline audit in/cell.v --timeout 10m0s --liberty FILE"},
		"bad.v":  {"module t(", "Fix the file", "faultline stats in/bad.v"},
	}
	for name, s := range steps {
		placeFile(t, "in/"+name, s.text)
	}
	placeFile(t, "FILE", `library(l) { cell(MUX2) { pin(A, B, S) { direction: input; } pin(Y) { direction: output; function: "A&!S|B&S"; } } }`)
	r := audited(t, exitCheckFailed, "in", "--with", "points")
	shell, binary := testenv.Tool(t, "sh"), self(t)
	for _, d := range r.Designs {
		got, want := d.Next(), steps[filepath.Base(d.Path)]
		if len(d.Remedy) != 1 || got.Title != want.title || got.Command != want.command {
			t.Errorf("%s: got %+v", d.Path, d.Remedy)
		}
		if got.Command != "" && want.title != "Fix the file" {
			testenv.Run(t, ".", shell, "-c", `"$0"`+strings.TrimPrefix(got.Command, "faultline"), binary)
		}
	}
}

func TestAuditRanksByPracticalCoverageAndDropsTheCommonFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	placeFile(t, "a/long/way/wide.v", wideAnd)
	placeFile(t, "a/long/way/down/xor.v", xorGate)
	placeFile(t, "a/long/way/downy/bad.v", "module t(")
	text := faultline(t, "audit", "a", "-o", "out").stdout
	overview, _, _ := strings.Cut(textOf(t, "out/report.html"), "</main>")
	for _, shown := range []string{text, overview} {
		bad, wide, xor := strings.Index(shown, "downy/bad.v"), strings.Index(shown, "wide.v"), strings.Index(shown, "down/xor.v")
		if bad < 0 || bad > wide || wide > xor || strings.Count(shown, "a/long/way/") != 1 {
			t.Errorf("got:\n%s", shown)
		}
	}
	var junit struct {
		Errors []string `xml:"testsuite>testcase>error"`
	}
	err := xml.Unmarshal([]byte(textOf(t, "out/junit.xml")), &junit)
	if err != nil {
		t.Fatal(err)
	}
	wantWords(t, strings.Join(junit.Errors, ""), "a/long/way/downy/bad.v:1:", "faultline stats")
}

func TestAuditWithVectorsGivesWhatTheirCommandsDo(t *testing.T) {
	t.Chdir(t.TempDir())
	lock := example("lock.v")
	vectors, points := resultOf[api.ATPGResult](t, "atpg", lock), resultOf[api.DFTResult](t, "dft", lock, "--scheme", "points")
	for _, c := range []struct {
		with   []string
		reused bool
	}{
		{nil, false}, {[]string{"atpg"}, false}, {[]string{"points", "atpg"}, false}, {[]string{"points"}, true}, {nil, true},
	} {
		d := audited(t, 0, lock, "-o", "out", "--with", strings.Join(c.with, ",")).Designs[0]
		if d.Reused != c.reused || (d.ATPG != nil) != slices.Contains(c.with, "atpg") || (d.Points != nil) != slices.Contains(c.with, "points") {
			t.Fatalf("with %q: got %+v", c.with, d)
		}
		if d.ATPG != nil && (d.ATPG.Vectors != vectors.Vectors || !reflect.DeepEqual(*d.ATPG.Coverage, vectors.Coverage)) {
			t.Errorf("got %+v", d.ATPG)
		}
		if d.Points != nil && (d.Points.Points != points.Points || d.Points.Price != points.Price || !reflect.DeepEqual(d.Points.Coverage, points.Coverage)) {
			t.Errorf("got %+v", d.Points)
		}
	}
	whole := audited(t, 0, lock, "-o", "out", "--with", "atpg,points")
	if merged := audited(t, 0, "--merge", "out"); !reflect.DeepEqual(merged.Designs, whole.Designs) {
		t.Errorf("the merge gave %+v", merged.Designs)
	}
}

func TestAuditFailsOnWhatGotWorseThanItsBaseline(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"same.v": xorGate, "better.v": xorGate, "hidden.v": andGate, "wider.v": andGate, "gone.v": andGate} {
		placeFile(t, "monday/"+name, text)
	}
	for name, text := range map[string]string{"same.v": xorGate, "better.v": andGate, "hidden.v": xorGate, "wider.v": wideAnd, "new.v": xorGate} {
		placeFile(t, "tuesday/"+name, text)
	}
	audited(t, 0, "monday", "-o", "old", "--with", "atpg")
	if r := audited(t, 0, "monday", "-o", "old", "--with", "atpg", "--baseline", "old"); r.Regressions == nil || r.Baseline.Compared != 5 {
		t.Errorf("against itself: %+v", r.Baseline)
	}
	r := audited(t, exitCheckFailed, "tuesday", "-o", "new", "--with", "atpg", "--baseline", "old")
	var got []string
	for _, g := range r.Regressions {
		got = append(got, strings.Join([]string{filepath.Base(g.Path), g.Measure, g.Before, g.After}, " "))
	}
	want := []string{
		"hidden.v practical 100% 20.00%", "hidden.v coverage 100% 20.00%", "hidden.v untestable 0 8",
		"wider.v practical 100% 0.00%", "wider.v atpg.vectors 3 41",
	}
	if !slices.Equal(got, want) || len(r.Baseline.New) != 1 || len(r.Baseline.Gone) != 1 {
		t.Errorf("got %q and %+v", got, r.Baseline)
	}
	wantWords(t, textOf(t, "new/junit.xml"), `failures="2"`, ">practical coverage went from 100% to 0.00%")
	wantWords(t, textOf(t, "new/report.html"), "2 of 4 designs got worse")
	merged := faultline(t, "audit", "--merge", "new", "--baseline", "old")
	wantWords(t, merged.stdout+merged.stderr, "hidden.v: untestable faults went from 0 to 8", "2 designs got worse than in the baseline")
	wantWords(t, faultline(t, "audit", "monday", "--baseline", "old", "--max-support", "1").stderr, "another --max-support")

	fail(t, exitBadInput, strings.Fields("audit tuesday/new.v --baseline old"), "no design of this audit")
	fail(t, exitBadInput, strings.Fields("audit tuesday --baseline monday"), "no report.json")
	placeFile(t, "old/report.json", strings.Replace(textOf(t, "old/report.json"), `"impractical"`, `"impractica"`, 1))
	fail(t, exitBadInput, strings.Fields("audit tuesday --baseline old"), "not a whole report")
}
