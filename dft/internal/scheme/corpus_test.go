//go:build corpus

package scheme_test

import (
	"os"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/dft/internal/scheme"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/parser"
)

func TestCorpusSharesThreeControls(t *testing.T) {
	table, err := os.ReadFile(testenv.Shared(t, "baselines", "exorcism.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		path, _, _ := strings.Cut(line, "\t")
		t.Run(path, func(t *testing.T) { checkSharedKalay(t, testenv.Shared(t, "corpus", path)) })
	}
}

func checkSharedKalay(t *testing.T, path string) {
	t.Helper()
	source, err := parser.LoadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	found, err := esop.Minimize(t.Context(), source, esop.Options{})
	if err != nil {
		t.Fatal(err)
	}
	kalay, _ := scheme.Find("kalay")
	w, err := kalay.Build(t.Context(), source, found.Form, scheme.Params{Share: true})
	if err != nil {
		t.Fatal(err)
	}
	added := w.Netlist.NumInputs() - source.NumInputs()
	if added > 3 {
		t.Errorf("%d added inputs", added)
	}
	faults := faultset.Of(w.Netlist, faultset.Stuck, fault.StuckAt(w.Netlist), nil)
	if _, err := faults.Grade(t.Context(), w.Stimuli(), 0, sim.Options{}); err != nil {
		t.Fatal(err)
	}
	if _, err := faults.Decide(t.Context(), atpg.Options{}); err != nil {
		t.Fatal(err)
	}
	tally := faults.Tally("")
	if tally.Detected == 0 || tally.Detected+len(tally.Redundant) != tally.Faults {
		t.Errorf("%v escape, and %v are undecided", tally.Escaped, tally.Undecided)
	}
	t.Logf("%d added inputs; of %d faults, %d are detected and %d redundant", added, tally.Faults, tally.Detected, len(tally.Redundant))
}
