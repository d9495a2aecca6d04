package atpg

import (
	"context"
	"reflect"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

func TestEachMethodAloneAgreesWithTruthTables(t *testing.T) {
	methods := map[string]func(*miter, context.Context, int64) (sat.Result, []literal){
		"enumerate": (*miter).enumerate,
		"decide": func(m *miter, ctx context.Context, conflicts int64) (sat.Result, []literal) {
			return m.decide(ctx, conflicts, func(int32) bool { return true })
		},
	}
	for seed := range uint64(20) {
		n := gen.Random(seed, 6, 50, 6)
		m, good, faults := newMiter(circuit.New(n)), naive.Tables(n), fault.StuckAt(n)
		for net := range netlist.Net(n.NumNets() - 5) {
			faults = append(faults, fault.Bridge(fault.AndBridge+fault.Kind(net%4), net, net+5))
		}
		for _, f := range faults {
			redundant := reflect.DeepEqual(naive.Tables(n, f), good)
			for name, method := range methods {
				m.inject(f)
				result, test := method(m, t.Context(), 1<<20)
				word := make([]uint64, n.NumInputs())
				setLane(word, 0, test)
				detects := !reflect.DeepEqual(naive.Simulate(n, word), naive.Simulate(n, word, f))
				if redundant != (result == sat.Unsat) || !redundant && (result != sat.Sat || !detects) {
					t.Fatalf("seed %d: %s gives %v for %s", seed, name, result, f.Name(n))
				}
			}
		}
	}
}
