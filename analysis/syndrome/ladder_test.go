package syndrome

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

func fromBench(t *testing.T, text string) *netlist.Netlist {
	t.Helper()
	n, err := parser.Load(t.Context(), []parser.Source{{Name: "test.bench", Data: []byte(text)}}, parser.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func undecidedIn(r Result) int {
	return len(slices.DeleteFunc(slices.Clone(r.Faults), func(d Decision) bool { return d.Verdict != Undecided }))
}

// Each output is balanced whatever the key is, so a fault of the key needs a count at every one.
func TestCheapCountsDoNotUseUpAnAllowance(t *testing.T) {
	text := "INPUT(a)\nINPUT(b)\nkey = AND(a, b)\n"
	for i := range 300 {
		text += fmt.Sprintf("INPUT(x%d)\nOUTPUT(y%[1]d)\ny%[1]d = XOR(key, x%[1]d)\n", i)
	}
	n := fromBench(t, text)
	for free, want := range map[int64]Verdict{0: Undecided, 1 << 10: Untestable} {
		climb := byFrames(pass{first: narrowest, maxSupport: anyWidth, steps: 1 << 22, perClass: 16, tries: 1, free: free})
		r := newAnalysis(t.Context(), n, Options{}).run([]rung{climb})
		key := r.Faults[slices.IndexFunc(r.Faults, func(d Decision) bool { return d.Fault.Name(n) == "key/0" })]
		if key.Verdict != want {
			t.Errorf("with %d free steps, key/0 is %s, want %s", free, key.Verdict, want)
		}
	}
}

// The chain has too many XORs for the first frames, too many gates to be a small circuit, and a BDD of two nodes an input.
func TestPlainDiagramsTakeALongChecksumThatFramesPassOver(t *testing.T) {
	const inputs, gates = 40, 9000
	var text strings.Builder
	for i := range inputs {
		fmt.Fprintf(&text, "INPUT(x%d)\n", i)
	}
	fmt.Fprintf(&text, "OUTPUT(s%d)\ns0 = BUF(x0)\n", gates)
	for i := 1; i <= gates; i++ {
		fmt.Fprintf(&text, "s%d = XOR(s%d, x%d)\n", i, i-1, i%inputs)
	}
	n := fromBench(t, text.String())
	some := spread(fault.StuckAt(n), 50)
	frames := byFrames(pass{first: narrowest, maxSupport: fewInputs, steps: 1 << 22, perClass: 1 << 12, tries: 1})
	left := func(climb rung) int {
		return undecidedIn(analysisOf(t.Context(), n, slices.Values(some), len(some), Options{}).run([]rung{climb}))
	}
	alone, both := left(frames), left(bySize(byDiagrams(anyWidth, count.Budgets[1]), frames))
	if alone == 0 || both > 0 {
		t.Errorf("frames leave %d faults undecided, and %d with plain diagrams after them", alone, both)
	}
}

func TestASecondRungOfSATGoesOnWhereTheFirstStopped(t *testing.T) {
	n := gen.Datapath(1, 8, 12)
	left := func(rungs ...rung) int { return undecidedIn(newAnalysis(t.Context(), n, Options{}).run(rungs)) }
	hasty, patient := bySAT(30, 0), bySAT(30, 1<<40)
	once, twice, resumed, whole := left(hasty), left(hasty, hasty), left(hasty, patient), left(patient)
	if once <= twice || twice <= resumed || resumed != whole {
		t.Errorf("one wave leaves %d faults undecided, two leave %d, the rest %d, and all at once %d", once, twice, resumed, whole)
	}
}
