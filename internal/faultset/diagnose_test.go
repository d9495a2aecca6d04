package faultset_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/diagnosis"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/netlist"
)

// observe returns the responses of a chip with a fault, whose buses take random values where they have none.
func observe(n *netlist.Netlist, vs *sim.Vectors, f fault.Fault, r *rand.Rand) *sim.Vectors {
	observed := sim.NewVectors(len(n.Outputs()))
	for v := range vs.Len() {
		values := simulate(n, vs.Row(v), r.Int(), []fault.Fault{f})
		var row []bool
		for _, o := range n.Outputs() {
			row = append(row, values[o.Net])
		}
		observed.Append(row)
	}
	return observed
}

// mayGive reports whether each response that is not ignored is the observed one under some values of the buses.
func mayGive(n *netlist.Netlist, vs, observed, ignore *sim.Vectors, faults []fault.Fault) bool {
	for v := range vs.Len() {
		for o, value := range respond(n, vs.Row(v), faults...) {
			if !ignore.At(v, o) && value != 'x' && value == '1' != observed.At(v, o) {
				return false
			}
		}
	}
	return true
}

func TestDiagnosisAllowsForBusesWithNoValue(t *testing.T) {
	var candidates, loose, throughBuses int
	for seed := range uint64(40) {
		n, r := randomChip(t, seed, 1, 1+int(seed%3)), rand.New(rand.NewPCG(seed, 7))
		vs := sim.NewVectors(n.NumInputs())
		for _, vector := range everyVector(n) {
			vs.Append(vector)
		}
		ignore, err := faultset.Unknown(n, vs)
		if err != nil {
			t.Fatal(err)
		}
		opt := diagnosis.Options{Stuck: true, Ignore: ignore, Jobs: 1}
		for _, f := range fault.StuckAt(n) {
			observed := observe(n, vs, f, r)
			found, err := faultset.Diagnose(t.Context(), n, vs, observed, opt)
			isTrue := func(s diagnosis.Suspect) bool { return s.Faults[0] == f }
			if err != nil || !slices.ContainsFunc(found.Candidates, isTrue) || found.Nearest != nil {
				t.Fatalf("seed %d: %s is not a candidate for its own responses (%v)", seed, faultset.Name(n, []fault.Fault{f}), err)
			}
			if found.Failures == 0 {
				continue
			}
			if twoValued, _ := diagnosis.Diagnose(t.Context(), n, vs, observed, opt); !slices.ContainsFunc(twoValued.Candidates, isTrue) {
				throughBuses++
			}
			for _, s := range found.Candidates {
				candidates++
				if !mayGive(n, vs, observed, ignore, s.Faults) {
					loose++
				}
			}
		}
	}
	// Three values lose an unknown that cancels itself, so a few candidates cannot give the responses after all.
	if throughBuses < 100 || loose > candidates/10 {
		t.Errorf("%d faults showed through a bus; %d of %d candidates do not fit", throughBuses, loose, candidates)
	}
}
