package syndrome

import (
	"reflect"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/gen"
)

var thorough = byFrames(pass{maxSupport: anyWidth, steps: 1 << 28, perClass: 1 << 20, patience: endless, widestFirst: true})

// Enumeration is itself held to brute force, which is too slow for the inputs that a register file needs.
func TestFramesAloneAgreeWithEnumerationOnRegisterFiles(t *testing.T) {
	seen := map[Verdict]int{}
	for seed := range uint64(6) {
		n := gen.Datapath(seed, 4, 6)
		want := newAnalysis(t.Context(), n, Options{}).run([]rung{byEnumeration(32)})
		got := newAnalysis(t.Context(), n, Options{}).run([]rung{thorough})
		if !reflect.DeepEqual(got.Outputs, want.Outputs) {
			t.Fatalf("seed %d: the outputs are %v, want %v", seed, got.Outputs, want.Outputs)
		}
		for i, d := range got.Faults {
			seen[d.Verdict]++
			if d.Verdict != want.Faults[i].Verdict {
				t.Fatalf("seed %d: %s is %s, want %s", seed, d.Fault.Name(n), d.Verdict, want.Faults[i].Verdict)
			}
		}
	}
	if min(seen[Testable], seen[Untestable], seen[Redundant]) < 50 {
		t.Errorf("the verdicts were only %v", seen)
	}
}

func TestFramesDecideAWideRegisterFileOnAnyThreads(t *testing.T) {
	n := gen.Datapath(1, 8, 12)
	r := newAnalysis(t.Context(), n, Options{Jobs: 1}).run([]rung{thorough})
	for _, d := range r.Faults {
		if d.Verdict == Undecided {
			t.Fatalf("%s is undecided", d.Fault.Name(n))
		}
	}
	if again := newAnalysis(t.Context(), n, Options{Jobs: 3}).run([]rung{thorough}); !reflect.DeepEqual(r, again) {
		t.Error("the result depends on the number of threads")
	}
}
