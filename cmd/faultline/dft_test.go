package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

const evenInputPLA = ".i 3\n.o 1\n.ilb x1 x2 x3\n.ob f0\n.type esop\n11- 1\n1-1 1\n.e\n"

func textOf(t *testing.T, elem ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(elem...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestDFTWritesItsFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	printed := succeed(t, "dft", example("ttl", "7483.blif"), "-o", dir, "--json")
	var r api.DFTResult
	if err := json.Unmarshal([]byte(printed), &r); err != nil || printed != textOf(t, dir, "report.json") {
		t.Fatalf("report.json is not what was printed: %v", err)
	}
	if r.Schema != "faultline.dft/1" || r.Scheme != "kalay" || !r.Equivalent || !r.Verified || r.Vectors != 9+6 ||
		r.Coverage.Detected != r.Coverage.Faults || len(r.TieOffs) != r.Price.AddedInputs || !slices.Equal(r.AddedOutputs, []string{"aux_xor"}) {
		t.Errorf("the result is %s", printed)
	}
	if strings.Contains(printed, "null") {
		t.Errorf("an empty list is not written out in %s", printed)
	}
	for _, name := range []string{"network.blif", "network.v", "form.pla", "vectors.vec", "testbench.v"} {
		if textOf(t, dir, name) == "" || !slices.Contains(r.Files, filepath.Join(dir, name)) {
			t.Errorf("%s is empty or not listed", name)
		}
	}
	if again := resultOf[api.DFTResult](t, "dft", filepath.Join(dir, "form.pla"), "--keep-form"); again.Price != r.Price || again.Cubes != r.Cubes {
		t.Errorf("form.pla gives %+v, not %+v", again.Price, r.Price)
	}
	fail(t, exitBadInput, []string{"dft", filepath.Join(dir, "form.pla"), "-o", dir}, "form.pla")
}

func TestDFTText(t *testing.T) {
	pla := tempFile(t, "even.pla", evenInputPLA)
	for args, words := range map[string][]string{
		"--scheme reddy":                 {"7 vectors find all 36 stuck-at faults", "tie to 0", "aux_and", "Add -o DIR"},
		"--scheme reddy-bare":            {"31 of the 32", "known of scheme reddy-bare", "x1/1"},
		"--scheme pradhan":               {"(a sample)", "random sets"},
		"--scheme esop-diag --diagnosis": {"located", "two nets stuck"},
		"--compare":                      {"19 of 19", "kodandapani", "stuck 96.87%"},
	} {
		wantWords(t, succeed(t, append([]string{"dft", pla, "--keep-form"}, strings.Fields(args)...)...), words...)
	}
}

func TestGeethaSaysThatNoTieOffWillDo(t *testing.T) {
	pla := tempFile(t, "f1.pla", ".i 3\n.o 1\n.ilb x1 x2 x3\n.type esop\n1-- 1\n-11 1\n011 1\n")
	wantWords(t, faultline(t, "dft", pla, "--keep-form", "--scheme", "geetha").stderr, "z1 with NOT x1")
	r := resultOf[api.DFTResult](t, "dft", pla, "--keep-form", "--scheme", "geetha", "--diagnosis")
	if r.Complements["z1"] != "x1" || len(r.TieOffs) != 3 || r.Diagnosis.OrBridge != (api.Resolution{Faults: 66, Undetected: 5, Unique: 44}) {
		t.Errorf("the result is %+v with %+v", r, r.Diagnosis)
	}
}

func TestCompareNamesTheSchemesThatRefuse(t *testing.T) {
	pla := tempFile(t, "mixed.pla", ".i 2\n.o 1\n.type esop\n11 1\n00 1\n")
	r := resultOf[api.CompareResult](t, "dft", pla, "--compare", "--keep-form")
	if len(r.Schemes) != 8 || len(r.Refused) != 11 || r.Refused[0].Scheme != "reddy" || !strings.Contains(r.Refused[0].Reason, "polarity") {
		t.Errorf("%d schemes, and refusals %+v", len(r.Schemes), r.Refused)
	}
}

func TestDFTFailsWithoutWriting(t *testing.T) {
	wide := tempFile(t, "wide.pla", ".i 30\n.o 1\n.type esop\n"+strings.Repeat("1", 30)+" 1\n")
	dir := filepath.Join(t.TempDir(), "new")
	for _, c := range []struct {
		args, want string
		code       int
	}{
		{"--scheme ready", "reddy-bare", exitBadInput},
		{"--scheme reddy --form esop", "fprm", exitBadInput},
		{"--scheme saluja --multiplicity 0", "at least 1", exitBadInput},
		{"--effort 0", "at least 1", exitBadInput},
		{"--long", "esop-diag", exitBadInput},
		{"--compare", "--out", exitBadInput},
		{"--scheme pradhan", "kalay", exitLimit},
	} {
		fail(t, c.code, append([]string{"dft", wide, "-o", dir}, strings.Fields(c.args)...), c.want)
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("a run that failed made its folder")
	}
}
