package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/parser"
	"github.com/faultline-eda/faultline/plugin/api"
)

// absorbing is y = a OR (a AND b), in which the AND is redundant.
func absorbing(t *testing.T) string {
	t.Helper()
	return tempFile(t, "absorb.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nm = AND(a, b)\ny = OR(a, m)\n")
}

func TestFaultsimSortsEveryFault(t *testing.T) {
	design, some := absorbing(t), tempFile(t, "some.vec", "inputs b a\n01\n00\n")
	r := resultOf[api.FaultsimResult](t, "faultsim", design, "--vectors", some)
	var got []string
	for _, f := range r.Faults {
		if f.FirstVector != nil {
			got = append(got, fmt.Sprint(f.Fault, "@", *f.FirstVector))
		}
	}
	if want := "a/0@0 a/1@1 m/1@1 y/0@0 y/1@1 y.0/0@0 y.0/1@1 y.1/1@1"; strings.Join(got, " ") != want {
		t.Errorf("detected %v, want %s", got, want)
	}
	c := r.Coverage
	if c.Counts != (api.Counts{Faults: 16, Detected: 8, Redundant: 7}) || !slices.Equal(c.Escaped, []string{"m.0/1"}) ||
		*c.Collapsed != (api.Counts{Faults: 8, Detected: 5, Redundant: 2}) {
		t.Errorf("coverage %+v, collapsed %+v", c, c.Collapsed)
	}
	args := []string{"faultsim", design, "--vectors", some, "--fail-under", "100"}
	fail(t, exitCheckFailed, args, "8 of 9")
	wantWords(t, succeed(t, append(args, "--waive", tempFile(t, "waive", "m.0/1\n"))...), "8 of 8 faults", "left out 1 fault")
	fail(t, exitCheckFailed, append(args, "--no-proofs"), "8 of 16")
}

func TestFaultsimModels(t *testing.T) {
	design, one := absorbing(t), tempFile(t, "one.csv", "a,b\n1,0\n")
	c := resultOf[api.FaultsimResult](t, "faultsim", design, "--vectors", one, "--faults", "or,double,and").Coverage
	want := []api.ModelCounts{
		{Model: "double", Counts: api.Counts{Faults: 24, Detected: 9, Redundant: 2}},
		{Model: "and", Counts: api.Counts{Faults: 1, Detected: 1}}, {Model: "or", Counts: api.Counts{Faults: 1}},
	}
	if !slices.Equal(c.Models, want) || c.Collapsed != nil || !slices.Contains(c.Escaped, "a/1 + b/0") {
		t.Errorf("%+v", c)
	}
	c = resultOf[api.FaultsimResult](t, "faultsim", design, "--vectors", one, "--fault-list", tempFile(t, "list", "and(a,m) # a loop\ny/1\n")).Coverage
	if c.Faults != 2 || c.Detected != 1 {
		t.Errorf("%+v", c)
	}
	args := []string{"faultsim", example("alu.v"), "--vectors", tempFile(t, "zero.vec", "0000000000\n"), "--faults", "double", "--memory", "1M"}
	fail(t, exitLimit, args, "--sample")
	if m := resultOf[api.FaultsimResult](t, append(args, "--sample", "500")...).Coverage.Models[0]; !m.Sampled || m.Faults < 400 || m.Faults > 600 {
		t.Errorf("%+v", m)
	}
}

func TestFaultsimChecksResponses(t *testing.T) {
	design, out := absorbing(t), filepath.Join(t.TempDir(), "right.csv")
	o := faultline(t, "faultsim", design, "--vectors", tempFile(t, "v.vec", "00 X\n1X 0\n"), "-o", out)
	wantWords(t, o.stderr, "v.vec:2: warning: the file expects y to be 0", "X inputs are taken as 0")
	wantWords(t, o.stdout, "3 of 9 faults", "wrong response for 1 vector")
	if text, _ := os.ReadFile(out); string(text) != "a,b,y\n0,0,X\n1,0,1\n" {
		t.Errorf("wrote %q", text)
	}
}

func TestATPGWritesWhatFaultsimConfirms(t *testing.T) {
	design, dir := example("alu.v"), t.TempDir()
	start := tempFile(t, "start.vec", "1111000001\n")
	for name, fill := range map[string]string{"a.vec": "x", "a.test": "0", "a.CSV": "random"} {
		out := filepath.Join(dir, name)
		made := resultOf[api.ATPGResult](t, "atpg", design, "--vectors", start, "--fill", fill, "--faults", "stuck,or", "--effort", "1", "-o", out)
		graded := resultOf[api.FaultsimResult](t, "faultsim", design, "--vectors", out, "--faults", "stuck,or", "--fail-under", "100")
		if made.Given != 1 || made.Vectors != graded.Vectors || graded.Mismatches != 0 || made.Coverage.Counts != graded.Coverage.Counts {
			t.Errorf("%s: made %+v, graded %+v", name, made.Coverage, graded.Coverage)
		}
	}
}

func TestATPGTestbenchPassesOnTheSource(t *testing.T) {
	compiler, runner, dir := testenv.Tool(t, "iverilog"), testenv.Tool(t, "vvp"), t.TempDir()
	succeed(t, "atpg", example("alu.v"), "--fill", "x", "--effort", "1", "-o", filepath.Join(dir, "tb.v"))
	testenv.Run(t, dir, compiler, "-o", "tb", "tb.v", example("alu.v"))
	wantWords(t, testenv.Run(t, dir, runner, "tb"), "PASS")
}

// responsesOf returns the text of a vector file, with the responses that the design gives under some faults.
func responsesOf(t *testing.T, design, path string, names ...string) string {
	t.Helper()
	n, err := parser.LoadFile(design)
	if err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(path)
	set, err := vectors.Read(strings.NewReader(string(text)), path, n)
	faults := make([]fault.Fault, len(names))
	for i := 0; i < len(names) && err == nil; i++ {
		faults[i], err = fault.NewParser(n).Parse(names[i])
	}
	var out strings.Builder
	if err == nil {
		set.Responses, _ = sim.Simulate(n, set.Stimuli, faults...)
		err = vectors.Write(&out, vectors.Vec, set, n)
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestDiagnose(t *testing.T) {
	design, applied := example("alu.v"), filepath.Join(t.TempDir(), "alu.vec")
	succeed(t, "atpg", design, "--effort", "1", "-o", applied)
	diagnose := func(text string, flags ...string) *api.DiagnoseResult {
		return resultOf[api.DiagnoseResult](t, append([]string{"diagnose", design, "--vectors", applied, "--observed", tempFile(t, "seen.vec", text)}, flags...)...)
	}
	if r := diagnose(responsesOf(t, design, applied)); !slices.Equal(r.Candidates, []string{"none"}) {
		t.Errorf("a good chip gives %v", r.Candidates)
	}
	double := responsesOf(t, design, applied, "a[0]/1", "b[3]/0")
	if r := diagnose(double); len(r.Candidates) != 0 || !slices.Contains([]string{"a[0]/1", "b[3]/0"}, r.Nearest[0].Fault) {
		t.Errorf("candidates %v, nearest %v", r.Candidates, r.Nearest)
	}
	wantWords(t, succeed(t, "diagnose", design, "--observed", tempFile(t, "seen.vec", double)), "no modelled fault", "nearest")
	if r := diagnose(double, "--faults", "stuck,double"); !slices.Contains(r.Candidates, "a[0]/1 + b[3]/0") || len(r.Nearest) != 0 {
		t.Errorf("candidates %v", r.Candidates)
	}
	var bare strings.Builder
	for _, line := range strings.SplitAfter(responsesOf(t, design, applied, "or(a[1],b[2])"), "\n")[3:] {
		_, response, _ := strings.Cut(line, " ")
		bare.WriteString(response)
	}
	if r := diagnose(bare.String(), "--faults", "or"); !slices.Contains(r.Candidates, "or(a[1],b[2])") {
		t.Errorf("candidates %v", r.Candidates)
	}
}

func TestDiagnoseNamesEveryFaultOfADiagnosisNetwork(t *testing.T) {
	dir := t.TempDir()
	form := tempFile(t, "f.pla", ".i 4\n.o 2\n.type esop\n1--- 10\n-11- 11\n011- 10\n0-01 01\n.e\n")
	succeed(t, "dft", form, "--scheme", "esop-diag", "--keep-form", "-o", dir)
	network, applied := filepath.Join(dir, "network.blif"), filepath.Join(dir, "vectors.vec")
	for _, f := range resultOf[api.FaultsimResult](t, "faultsim", network, "--vectors", applied).Faults {
		seen := tempFile(t, "seen.vec", responsesOf(t, network, applied, f.Fault))
		if r := resultOf[api.DiagnoseResult](t, "diagnose", network, "--vectors", applied, "--observed", seen); !slices.Contains(r.Candidates, f.Fault) {
			t.Errorf("%s is not among %v", f.Fault, r.Candidates)
		}
	}
}

func TestVectorCommandsRefuseBadUsage(t *testing.T) {
	files := strings.NewReplacer("FILE", absorbing(t), "VECTORS", tempFile(t, "v.vec", "00 0\n10 1\n"), "OTHERS", tempFile(t, "o.vec", "00 0\n11 1\n"),
		"SHORT", tempFile(t, "s.vec", "00 0\n"), "STIMULI", tempFile(t, "i.vec", "00\n10\n"), "LIST", tempFile(t, "list", "y/0\nq/1\n"))
	for _, c := range []struct{ args, want string }{
		{"faultsim FILE", "--vectors"},
		{"faultsim FILE --vectors missing.vec", "missing.vec: cannot read"},
		{"faultsim FILE --vectors FILE", `"I" is not 0, 1 or X`},
		{"faultsim FILE --vectors VECTORS --faults delay", "choose among"},
		{"faultsim FILE --vectors VECTORS --fault-list LIST", "list:2:1"},
		{"faultsim FILE --vectors VECTORS --fault-list LIST --faults or", "does not go with"},
		{"atpg FILE --vectors VECTORS -o VECTORS", "replace an input"},
		{"atpg FILE -o x.doc", ".stil"},
		{"atpg FILE --fill z", "random, 0, 1 or x"},
		{"atpg FILE --effort 10", "from 1 to 9"},
		{"atpg FILE --faults double", "faultsim"},
		{"diagnose FILE --vectors VECTORS", "--observed"},
		{"diagnose FILE --vectors VECTORS --observed STIMULI", "no responses"},
		{"diagnose FILE --vectors VECTORS --observed OTHERS", "o.vec:2: this is not the vector on line 2"},
		{"diagnose FILE --vectors VECTORS --observed SHORT", "has 2 vectors"},
	} {
		args := strings.Fields(c.args)
		for i := range args {
			args[i] = files.Replace(args[i])
		}
		fail(t, exitBadInput, args, c.want)
	}
}
