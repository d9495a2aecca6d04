package syndrome

import (
	"reflect"
	"strconv"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

// locked lets the outputs of n through only under one value of 40 more inputs, which sampling never finds.
func locked(t *testing.T, n *netlist.Netlist) *netlist.Netlist {
	var nowhere netlist.Position
	b := netlist.NewBuilder("locked")
	copyLogic(b, n)
	var halves [2][]netlist.Net
	for i := range 40 {
		halves[i%2] = append(halves[i%2], b.Input(nowhere, "code"+strconv.Itoa(i)))
	}
	ones, zeros := b.Net("ones"), b.Net("zeros")
	b.Gate(nowhere, ones, netlist.And, halves[0]...)
	b.Gate(nowhere, zeros, netlist.Nor, halves[1]...)
	for _, o := range n.Outputs() {
		out := b.Net("locked_" + o.Name)
		b.Gate(nowhere, out, netlist.And, o.Net, ones, zeros)
		b.Output(nowhere, "locked_"+o.Name, out)
	}
	return build(t, b)
}

func TestLeadsFindWhatSamplingCannot(t *testing.T) {
	used := map[Verdict]int{}
	for seed := range uint64(100) {
		n := smallCircuit(seed)
		wide := locked(t, n)
		r := newAnalysis(t.Context(), wide, Options{Jobs: 1}).run([]rung{byLeads})
		if again := newAnalysis(t.Context(), wide, Options{Jobs: 3}).run([]rung{byLeads}); !reflect.DeepEqual(r, again) {
			t.Fatalf("seed %d: the result depends on the number of threads", seed)
		}
		decisions := map[string]Decision{}
		for _, d := range r.Faults {
			decisions[d.Fault.Name(wide)] = d
		}
		truths, unlocked := bruteForce(n), newAnalysis(t.Context(), n, Options{}).run([]rung{bySampling(2)})
		for i, f := range fault.StuckAt(n) {
			d, ok := decisions[f.Name(n)]
			if !ok || d.Verdict == Undecided && unlocked.Faults[i].Method != Parity {
				continue
			}
			if want := truths[i]; d.Verdict != want.verdict || d.Verdict == Testable && want.gained[d.Output] == want.lost[d.Output] {
				t.Fatalf("seed %d: %s is %s by %s at output %d, want %s", seed, f.Name(n), d.Verdict, d.Method, d.Output, want.verdict)
			}
			if d.Method != Structure {
				used[d.Verdict]++
			}
		}
	}
	if used[Testable] < 500 || used[Redundant] < 500 {
		t.Errorf("only these were decided: %v", used)
	}
}
