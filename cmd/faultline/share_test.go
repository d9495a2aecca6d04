package main

import (
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/dft"
	"github.com/faultline-eda/faultline/plugin/api"
)

const twelveOutputs = "module many(input [7:0] a, output [5:0] y, z); assign y = a[5:0] & a[6:1], z = a[5:0] | a[7:2]; endmodule\n"

func TestSharedControlsAreSuggestedAndSuffice(t *testing.T) {
	source := tempFile(t, "many.v", twelveOutputs)
	own, shared := runDFT(t, 0, source), runDFT(t, 0, source, "--share-controls")
	wantWords(t, own.stdout, "With --share-controls, at most 3 added inputs")
	if len(own.AddedInputs) <= 8 || len(shared.AddedInputs) > 3 || shared.Scheme != "kalay" || shared.Vectors != own.Vectors ||
		shared.Coverage.Detected != shared.Coverage.Faults {
		t.Errorf("sharing takes %v to %v, with %+v", own.AddedInputs, shared.AddedInputs, shared.Coverage)
	}
	shared.wantSameGrade(t)
	shared.wantTestbenchPasses(t)
	for _, text := range []string{shared.stdout, succeed(t, "dft", source, "--only", "y"), succeed(t, "dft", source, "--scheme", "bridge")} {
		if strings.Contains(text, "--share-controls") {
			t.Errorf("the advice is of no use in: %s", text)
		}
	}
}

func TestEachSchemeSharesOrSaysThatItCannot(t *testing.T) {
	source := tempFile(t, "many.v", twelveOutputs)
	compared := map[string]int{}
	for _, n := range resultOf[api.CompareResult](t, "dft", source, "--compare", "--share-controls", "--effort", "1").Schemes {
		compared[n.Scheme] = n.Price.AddedInputs
	}
	for _, s := range dft.Schemes() {
		args := []string{"dft", source, "--scheme", s.Name, "--share-controls", "--effort", "1"}
		if !s.SharesControls {
			fail(t, exitBadInput, args, "cannot share its controls", "leave out --share-controls")
			continue
		}
		r := resultOf[api.DFTResult](t, args...)
		if !r.Verified || len(r.AddedInputs) > 3 || compared[s.Name] != len(r.AddedInputs) {
			t.Errorf("%s adds %v, and %d under --compare", s.Name, r.AddedInputs, compared[s.Name])
		}
	}
}
