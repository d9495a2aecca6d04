package main

import (
	"path/filepath"
	"strconv"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

func TestESOPForms(t *testing.T) {
	nor := tempFile(t, "nor.blif", ".model nor\n.inputs a b c\n.outputs y\n.names a b c y\n001 1\n")
	for form, want := range map[string]struct {
		cubes    int
		polarity string
	}{"esop": {1, ""}, "grm": {1, ""}, "fprm": {1, "110"}, "pprm": {4, "000"}} {
		r := resultOf[api.ESOPResult](t, "esop", nor, "--form", form)
		if r.Cubes != want.cubes || !r.Equivalent || (r.Polarity == nil) != (want.polarity == "") || r.Polarity != nil && *r.Polarity != want.polarity {
			t.Errorf("%s gives %+v", form, r)
		}
	}
	wantWords(t, succeed(t, "esop", nor, "--form", "fprm"), "1 cube with 3 literals", "complements 2 inputs (a b)", "No other polarity")
	wantWords(t, succeed(t, "esop", nor, "-o", "-"), ".type esop", "001 1")
	wantWords(t, faultline(t, "esop", nor, "--dont-cares").stderr, "does nothing")
	fail(t, exitBadInput, []string{"esop", nor, "--form", "sop"}, "fprm")
	fail(t, exitBadInput, []string{"esop", nor, "-o", nor}, "nor.blif")
}

func TestESOPUsesDontCaresOnlyIfAsked(t *testing.T) {
	pla := tempFile(t, "dc.pla", ".i 3\n.o 1\n111 1\n10- -\n110 -\n")
	exact, free := resultOf[api.ESOPResult](t, "esop", pla), resultOf[api.ESOPResult](t, "esop", pla, "--dont-cares")
	if exact.Literals != 3 || exact.DontCares || free.Literals != 1 || !free.DontCares || !free.Equivalent {
		t.Errorf("got %+v and %+v", exact, free)
	}
}

func TestABCAgreesWithTheESOP(t *testing.T) {
	dir, source := t.TempDir(), example("ttl", "7449.blif")
	r := resultOf[api.ESOPResult](t, "esop", source, "-o", filepath.Join(dir, "form.pla"))
	wantWords(t, textOf(t, dir, "form.pla"), ".p "+strconv.Itoa(r.Cubes)+"\n")
	succeed(t, "convert", source, "-o", filepath.Join(dir, "source.blif"))
	succeed(t, "convert", filepath.Join(dir, "form.pla"), "-o", filepath.Join(dir, "form.blif")) // ABC would OR the rows.
	wantWords(t, testenv.ABC(t, dir, "cec source.blif form.blif"), "Networks are equivalent")
}
