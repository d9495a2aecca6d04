package faultset_test

import (
	"math"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
)

func TestPairsAreListedWholeOrSampledEvenly(t *testing.T) {
	n := gen.Random(1, 30, 400, 12)
	bridges := slices.Collect(fault.Bridges(n, fault.AndBridge))
	list := func(model string, sample int) *faultset.Set {
		s, err := faultset.List(t.Context(), n, []string{model}, sample, 7, 1<<30)
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	if !slices.Equal(list("and", 0).Singles, bridges) {
		t.Error("the bridges are not those of fault.Bridges")
	}
	const sample = 8000
	nets := n.NumNets()
	for model, pairs := range map[string]int{"and": nets * (nets - 1) / 2, faultset.Double: 2 * nets * (nets - 1)} {
		all, place := list(model, 0), map[string]int{}
		for i := range all.Len() {
			place[all.Name(i)] = i + 1
		}
		some, last := list(model, sample), 0
		var byQuarter [4]float64
		for i := range some.Len() {
			at := place[some.Name(i)]
			if at <= last {
				t.Fatalf("%s is no fault, or is out of order", some.Name(i))
			}
			last = at
			byQuarter[4*(at-1)/all.Len()]++
		}
		want := sample * float64(all.Len()) / float64(pairs) / 4
		if slices.ContainsFunc(byQuarter[:], func(got float64) bool { return math.Abs(got-want) > 4*math.Sqrt(want) }) {
			t.Errorf("%s: the quarters have %v, not about %.0f each", model, byQuarter, want)
		}
	}
}
