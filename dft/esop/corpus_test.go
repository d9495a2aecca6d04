//go:build corpus

package esop_test

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

func TestCorpusBeatsExorcism(t *testing.T) {
	table, err := os.ReadFile(testenv.Shared(t, "baselines", "exorcism.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	var ours, theirs int
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Split(line, "\t")
		baseline, err := strconv.Atoi(fields[3])
		if err != nil {
			t.Fatal(err)
		}
		n := load(t, "corpus", fields[0])
		form := minimize(t, n, esop.Options{}).Form
		proveEqual(t, n, form, false)
		proveEqualByABC(t, testenv.Shared(t, "corpus", fields[0]), form)
		if form.Rows() > baseline+max(1, baseline/20) {
			t.Errorf("%s has %d rows, against %d", fields[0], form.Rows(), baseline)
		}
		ours, theirs = ours+form.Rows(), theirs+baseline
	}
	if 100*ours > 98*theirs {
		t.Errorf("%d rows in all, against %d", ours, theirs)
	}
}

func TestCorpusInOtherForms(t *testing.T) {
	for _, name := range []string{"bw", "duke2", "e64", "ex1010", "ex4", "seq", "spla", "vg2"} {
		n := load(t, "corpus", "lgsynth91-pla", name+".pla")
		for _, kind := range []esop.Kind{esop.ESOP, esop.GRM, esop.FPRM} {
			proveEqual(t, n, minimize(t, n, esop.Options{Kind: kind, Effort: 1, DontCares: true}).Form, true)
		}
	}
}

func TestCorpusExplosions(t *testing.T) {
	for _, path := range []string{"lgsynth91-pla/o64.pla", "epfl/adder.blif", "iscas85/c6288.bench"} {
		t.Log(limitOf(t, load(t, "corpus", path), esop.Options{}))
	}
}

func TestCorpusFailsFast(t *testing.T) {
	for _, path := range []string{"epfl/adder.blif", "epfl/mem_ctrl.blif", "epfl/div.blif", "itc99/b17.bench", "iscas85/c6288.bench", "iscas85/c3540.bench"} {
		t.Run(path, func(t *testing.T) {
			limit := limitOf(t, load(t, "corpus", path), esop.Options{Jobs: 1, FailFast: true})
			if !strings.Contains(limit.Message, "explodes at output ") {
				t.Errorf("%s; want one output", limit.Message)
			}
		})
	}
}
