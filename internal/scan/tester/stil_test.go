package tester_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/scan/tester/stilcheck"
	"github.com/faultline-eda/faultline/netlist"
)

// programs returns those of the toy chips, and one whose chain has two clocks and whose names are taken by STIL.
func programs() map[string]*tester.Program {
	all := map[string]*tester.Program{"two clocks": {
		Design:  "Signals",
		Signals: []tester.Signal{{"_pi", tester.In}, {"Ann", tester.In}, {"V", tester.In}, {"out", tester.Out}},
		Chains:  []tester.Chain{{In: 2, Out: 3, Clocks: []int{1, 0}, Cells: []tester.Cell{{"u1.a", true}, {"u2.a", false}}}},
		Shift:   "PP0X",
		Patterns: []tester.Pattern{
			{Load: []string{"01"}, Capture: "P01H", Unload: []string{"LX"}},
			{Load: []string{"11"}, Unload: []string{"HH"}},
			{Load: []string{"10"}, Capture: "0P0L", Unload: []string{"XX"}},
		},
	}}
	for name, s := range shapes {
		all[name] = s.program()
		all[name].Ports = nil
	}
	return all
}

func readsAs(t *testing.T, text string, want *tester.Program) {
	t.Helper()
	got, err := tester.ReadSTIL("patterns.stil", text)
	if err != nil || !reflect.DeepEqual(got, want) || !tester.IsSerialSTIL(text) {
		t.Fatalf("read %.2000v, %v from:\n%.4000s", fmt.Sprint(got), err, text)
	}
}

func TestSTILRoundTrip(t *testing.T) {
	for name, p := range programs() {
		t.Run(name, func(t *testing.T) { readsAs(t, written(t, tester.WriteSTIL, p), p) })
	}
}

func TestOutsideReadersFindTheSameTest(t *testing.T) {
	for name, p := range programs() {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "patterns.stil")
			err := os.WriteFile(path, []byte(written(t, tester.WriteSTIL, p)), 0o600)
			if err != nil {
				t.Fatal(err)
			}
			stilcheck.Check(t, path, p)
		})
	}
}

func TestSTILThatWasSavedAgain(t *testing.T) {
	p := programs()["plain"]
	for name, edits := range map[string][]string{
		"CRLF and a mark":  {`\n`, "\r\n", `^`, "\ufeff"},
		"one line":         {`\s+`, " "},
		"spaces":           {`([;={}+:])`, " \t$1\n", `=\n([01LHX])`, "= $1 "},
		"comments":         {`;`, "/* ; \" */; // }\n", `$`, "// no newline"},
		"annotations":      {`\{\n`, "{ Ann {* it's } \"odd *}\n"},
		"plain names":      {`"([\w\[\]]+)"`, "$1"},
		"repeats":          {`000000`, `\r3 00 `, `XXX`, `\r3 X `, `####`, `\r4 # `, `1111`, `\r4 1 `},
		"long keywords":    {`\bV \{`, "Vector {", `\bC \{`, "Condition {", `\bW "`, `WaveformTable "`, `D/U`, "ForceDown/ForceUp"},
		"other names":      {`load_unload`, "scan", `multiclock_capture`, "go", `"_pi"`, "inputs"},
		"slower":           {`ns'`, "us'", `'40`, "'42.5"},
		"no labels":        {`"[\w ]+": `, ""},
		"with an addition": {`STIL 1.0;`, "STIL 1.0 { Design 2005; }", `ScanIn; \}`, "ScanIn 7; }"},
	} {
		t.Run(name, func(t *testing.T) {
			text := written(t, tester.WriteSTIL, p)
			for ; len(edits) > 0; edits = edits[2:] {
				before := text
				text = regexp.MustCompile(edits[0]).ReplaceAllString(text, edits[1])
				if text == before {
					t.Fatalf("%s changes nothing", edits[0])
				}
			}
			readsAs(t, text, p)
		})
	}
}

func located(t *testing.T, err error, want string) *netlist.Error {
	t.Helper()
	e, isOurs := errors.AsType[*netlist.Error](err)
	if !isOurs || e.File == "" || e.Line == 0 || !strings.Contains(e.Message, want) {
		t.Fatalf("got %v, want a located error with %q", err, want)
	}
	return e
}

func TestSTILThatMeansSomethingElseIsRefused(t *testing.T) {
	text := written(t, tester.WriteSTIL, programs()["plain"])
	for _, c := range [][3]string{
		{"D/U", "U/D", `a waveform '0' with the events "U"`},
		{"'40ns'", "'90ns'", "then compare the outputs"},
		{"'40ns'", "'t1+4ns'", "a time that is not"},
		{`"y[0]" Out`, `"y[0]" InOut`, `type "InOut"`},
		{`"y[0]" Out`, `y[0..2] Out`, "a range"},
		{`"y[1]" Out`, `"y[0]" Out`, "defined twice"},
		{"{ ScanIn; }", "{ Base Hex 01; }", `"Base"`},
		{"ScanLength 5", "ScanLength 99999999999999999999", "and 5 cells"},
		{"ScanInversion 0", "ScanInversion 1", "does not agree"},
		{`ScanIn "si[1]"`, `ScanIn "si[0]"`, "a second chain"},
		{`ScanIn "si[1]"`, `ScanIn "so[1]"`, "not one input"},
		{`PatList { "toy";`, `PatList { "toy"; "toy";`, "a second pattern"},
		{"Shift {", `V { "se[0]"=1; } Shift {`, "after the one cycle"},
		{`"_pi"=01000000`, `"_pi"=01000111`, "padding"},
		{`"_po"=XXXXXX`, `"_po"=HXXXXX`, "in every shift"},
		{`"_po"=XXXXXX;`, ``, `gives "y[0]" no value`},
		{`"_si"=###;`, ``, `not so at "si[0]"`},
		{`"si[0]"=01111`, `"si[0]"=0111`, "takes 5 values, and has 4"},
		{`"si[0]"=01111`, `"si[0]"=\r99999999999999999999 1`, "gives it more"},
		{`"si[0]"=01111`, `"si[0]"=\h0F`, "a flag"},
		{`"si[0]"=01111`, `"si[0]"=01N11`, "the value 'N'"},
		{`"si[0]"=01111;`, ``, `loads nothing at "si[0]"`},
		{`"si[0]"=01111;`, `"si[0]"=01111; "si[0]"=01111;`, "a value twice"},
		{`"si[0]"=01111;`, `"si[0]"=01111; "so[1]"=LL;`, "before the first load"},
		{`"si[0]"=01111;`, `"_si"=01111;`, "one end of one chain"},
		{`"_po"=LLHXXX;`, ``, `this call gives "y[0]" no value`},
		{`"pattern 2":`, `Call "multiclock_capture";`, "directly follow a load"},
		{`"pattern 2":`, `Loop 2 { }`, `"Loop"`},
		{`"pattern 2":`, `V { "clk[0]"=P; }`, `"V"`},
		{`"pattern 2":`, `/*`, "no closing */"},
		{`"last unload": Call "load_unload" {`, `Call "load_unload" { "si[0]"=00000; "si[1]"=00; "si[2]"=0000000;`, "never unloaded"},
		{"Procedures", `Include "more.stil"; Procedures`, `"Include"`},
	} {
		t.Run(c[1], func(t *testing.T) {
			_, err := tester.ReadSTIL("patterns.stil", strings.Replace(text, c[0], c[1], 1))
			_ = located(t, err, c[2])
		})
	}
	for end := range len(text) - 1 {
		_, err := tester.ReadSTIL("patterns.stil", text[:end])
		_ = located(t, err, "")
	}
}

func TestSTILCannotGrowWithoutBound(t *testing.T) {
	text := written(t, tester.WriteSTIL, programs()["long chain"])
	calls := strings.Repeat(`Call load_unload { si[0]=\r9000 0; }`, 5000)
	_, err := tester.ReadSTIL("patterns.stil", strings.Replace(text, `"last unload":`, calls, 1))
	if !located(t, err, "too many values").Limit {
		t.Errorf("%v is not a limit", err)
	}
}

func TestOtherVectorFilesAreNotSerialSTIL(t *testing.T) {
	for _, text := range []string{
		"", "inputs ScanStructures\n0\n", "STIL 1.0; // ScanStructures {}\n Signals { ScanStructures In; } Pattern p { V { } }", `STIL 1.0; Header { "`,
	} {
		if tester.IsSerialSTIL(text) {
			t.Errorf("%q is taken for serial STIL", text)
		}
	}
}

func FuzzSTIL(f *testing.F) {
	for _, name := range []string{"two clocks", "only chains", "no chains", "no patterns"} {
		f.Add(strings.Replace(written(f, tester.WriteSTIL, programs()[name]), "XX;", `\r2 X /* */;`, 1))
	}
	f.Add(`STIL 1.0; Signals { a In; b In; y Out; } SignalGroups { all = 'a + b + y'; }
		Timing { WaveformTable w { Period '9ns'; Waveforms { 'a + b' { 01N { '0ns' D/U/N; } } y { LHX { '5ns' L/H/X; } } } } }
		PatternBurst b { PatList { p; } } PatternExec { PatternBurst b; } Pattern p { W w; C { a = 1; } V { all = \r2 N H; } l: V { b = 0; } }`)
	f.Fuzz(func(t *testing.T, text string) {
		_ = tester.IsSerialSTIL(text) // It must end, whatever it says.
		file, err := tester.ReadAnySTIL("patterns.stil", text)
		if err != nil {
			_ = located(t, err, "")
			return
		}
		p := &file.Program
		if len(file.Lines) != len(p.Patterns) {
			t.Fatalf("%d lines for %d patterns", len(file.Lines), len(p.Patterns))
		}
		if file.Flat {
			for _, vector := range p.Patterns {
				if len(vector.Capture) != len(p.Signals) || strings.Trim(vector.Capture, "01NLHX") != "" {
					t.Fatalf("%q is no vector of %v", vector.Capture, p.Signals)
				}
			}
			return
		}
		again := written(t, tester.WriteSTIL, p)
		q, err := tester.ReadSTIL("again.stil", again)
		if err != nil || written(t, tester.WriteSTIL, q) != again || !reflect.DeepEqual(p.Patterns, q.Patterns) {
			t.Fatalf("it reads back differently: %v\n%s", err, again)
		}
	})
}
