package syndrome

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/model/frame"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
)

var thorough = byFrames(pass{first: widest, maxSupport: anyWidth, starts: endless, steps: 1 << 28, perClass: 1 << 20, tries: 1})

// byCareSets takes every flip for a long one, which in circuits as small as these none is.
func byCareSets(a *analysis) {
	on := a.worker(0)
	for o, support := range a.supports {
		built, _ := a.frames.Build(a.ctx, frame.Request{Function: a.circuit.Output(o), Support: support, Budget: count.Budgets[2], Starts: 2, Workers: 1})
		f := built.Clone(on.Graph)
		f.GateSteps = 2 * shortFlip
		a.syndromes.Ones[o] = f.Ones(f.Ref(on.Output(o)), len(support))
		for _, u := range a.units {
			i := slices.IndexFunc(u.open, func(p circuit.Path) bool { return int(p.Output) == o })
			if i >= 0 && a.countWithin(on, f, u, u.open[i], math.MaxInt64) {
				a.settle(u, []circuit.Path{u.open[i]}, BDD)
			}
		}
		on.Reset()
	}
}

// Enumeration is itself held to brute force, which is too slow for the inputs that a register file needs.
func TestFramesAloneAgreeWithEnumerationOnRegisterFiles(t *testing.T) {
	seen := map[Verdict]int{}
	for seed := range uint64(6) {
		n := gen.Datapath(seed, 4, 6)
		want := newAnalysis(t.Context(), n, Options{}).run([]rung{byEnumeration(32)})
		for way, climb := range []rung{thorough, byCareSets} {
			got := newAnalysis(t.Context(), n, Options{}).run([]rung{climb})
			if !reflect.DeepEqual(got.Outputs, want.Outputs) {
				t.Fatalf("seed %d, way %d: the outputs are %v, want %v", seed, way, got.Outputs, want.Outputs)
			}
			for i, d := range got.Faults {
				seen[d.Verdict]++
				if d.Verdict != want.Faults[i].Verdict {
					t.Fatalf("seed %d, way %d: %s is %s, want %s", seed, way, d.Fault.Name(n), d.Verdict, want.Faults[i].Verdict)
				}
			}
		}
	}
	if min(seen[Testable], seen[Untestable], seen[Redundant]) < 50 {
		t.Errorf("the verdicts were only %v", seen)
	}
}

func TestFramesDecideAWideRegisterFileOnAnyThreads(t *testing.T) {
	n := gen.Datapath(1, 8, 12)
	rungs := []rung{byFrames(pass{first: worthiest, maxSupport: anyWidth, starts: 2, steps: 1 << 25, perClass: 1 << 10, tries: 2}), thorough}
	r := newAnalysis(t.Context(), n, Options{Jobs: 1}).run(rungs)
	for _, d := range r.Faults {
		if d.Verdict == Undecided {
			t.Fatalf("%s is undecided", d.Fault.Name(n))
		}
	}
	if again := newAnalysis(t.Context(), n, Options{Jobs: 3}).run(rungs); !reflect.DeepEqual(r, again) {
		t.Error("the result depends on the number of threads")
	}
}

// The outputs are too wide to enumerate. Plain BDDs, which this size still fits, are the other witness.
func TestExplainCountsOnAFrameAsPlainDiagramsDo(t *testing.T) {
	n := gen.Datapath(1, 4, 10)
	counted := 0
	for _, f := range spread(fault.StuckAt(n), 30) {
		e, err := Explain(t.Context(), n, f, Options{})
		decisions, _ := Decide(t.Context(), n, []fault.Fault{f}, Options{})
		if err != nil || !e.Complete || e.Verdict != decisions[0].Verdict {
			t.Fatalf("%s is %s (%v), want %s", f.Name(n), e.Verdict, err, decisions[0].Verdict)
		}
		for _, effect := range e.Effects {
			if effect.Output != decisions[0].Output || effect.Support <= count.MaxSupport {
				continue
			}
			c := circuit.New(n)
			good, flipped := c.Output(effect.Output), c.Flip(nil, c.Root(f.Net), n.Outputs()[effect.Output].Net)[0]
			faulty := c.Graph.Mux(c.Excites(f.Net, int(f.Pin), f.Kind == fault.Stuck1), flipped, good)
			support := count.Supports(n)[effect.Output]
			plain := count.Counter{Graph: c.Graph, Lits: []logic.Lit{good, faulty}, Supports: [][]int{support, support}, Workers: 1, Memory: &count.Memory{}}
			plain.All(t.Context())
			if effect.Good.Cmp(plain.Ones[0]) != 0 || effect.Faulty.Cmp(plain.Ones[1]) != 0 || effect.Good.Cmp(effect.Faulty) == 0 {
				t.Errorf("%s has the effect %+v, want the syndromes %v", f.Name(n), effect, plain.Ones)
			}
			counted++
		}
	}
	if counted < 3 {
		t.Errorf("only %d faults showed at a wide output", counted)
	}
}
