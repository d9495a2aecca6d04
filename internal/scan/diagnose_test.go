package scan

import (
	"testing"

	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/netlist"
)

func TestDiagnosisFindsEveryFaultOfARandomChip(t *testing.T) {
	eachDesign(t, *seeds/10, func(t *testing.T, seed uint64, n *netlist.Netlist, hazards []faultset.Hazard) {
		d := insert(t, n, Options{Hazards: hazards})
		test, err := d.Test(t.Context(), nil, seed, Limits{Effort: 1, Jobs: 1})
		if err != nil {
			t.Fatal(err)
		}
		agreeOnDiagnoses(t, d.Model.Netlist, test.Program)
	})
}
