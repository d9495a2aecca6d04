package sim_test

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

func randomVectors(r *rand.Rand, width, count int, odds float64) *sim.Vectors {
	vs, row := sim.NewVectors(width), make([]bool, width)
	for range count {
		for i := range row {
			row[i] = r.Float64() < odds
		}
		vs.Append(row)
	}
	return vs
}

func wordOf(vs *sim.Vectors, word int) []uint64 {
	words := make([]uint64, vs.Width())
	for i := range words {
		words[i] = vs.Column(i)[word]
	}
	return words
}

func naiveFirst(n *netlist.Netlist, vs, ignore *sim.Vectors, faults ...fault.Fault) int {
	for word := 0; 64*word < vs.Len(); word++ {
		var differs uint64
		good := naive.Simulate(n, wordOf(vs, word))
		for i, bad := range naive.Simulate(n, wordOf(vs, word), faults...) {
			if ignore != nil {
				bad ^= (bad ^ good[i]) & ignore.Column(i)[word]
			}
			differs |= bad ^ good[i]
		}
		if first := 64*word + bits.TrailingZeros64(differs); differs != 0 && first < vs.Len() {
			return first
		}
	}
	return -1
}

func someFaults(r *rand.Rand, n *netlist.Netlist) []fault.Fault {
	faults := fault.StuckAt(n)
	for range 200 {
		if a, b := r.IntN(n.NumNets()), r.IntN(n.NumNets()); a != b {
			faults = append(faults, fault.Bridge(fault.AndBridge+fault.Kind(r.IntN(4)), netlist.Net(a), netlist.Net(b)))
		}
	}
	return faults
}

func TestGradeAgreesWithNaive(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := gen.Random(seed, 1+r.IntN(20), 1+r.IntN(120), 1+r.IntN(8))
		vs, faults := randomVectors(r, n.NumInputs(), r.IntN(500), r.Float64()), someFaults(r, n)
		opt := sim.Options{Jobs: 1 + r.IntN(4)}
		if seed%2 == 1 {
			opt.Ignore = randomVectors(r, len(n.Outputs()), vs.Len(), 0.8)
		}
		got, err := sim.Grade(t.Context(), n, faults, vs, opt)
		if err != nil || !got.Complete {
			t.Fatalf("seed %d: complete %v, %v", seed, got.Complete, err)
		}
		for i, f := range faults {
			if want := naiveFirst(n, vs, opt.Ignore, f); got.First[i] != want {
				t.Fatalf("seed %d: %s is first detected by %d, want %d", seed, f.Name(n), got.First[i], want)
			}
		}
	}
}

// Long sets are screened and deep cones are swept, but neither happens to a list with a bridge in it.
func TestKernelChangesNoFirstVector(t *testing.T) {
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := gen.Random(seed, 30, 500, 8)
		if seed%3 == 0 {
			n = gen.Multiplier(12 + int(seed))
		}
		vs, faults := randomVectors(r, n.NumInputs(), 3000+r.IntN(6000), r.Float64()), fault.StuckAt(n)
		r.Shuffle(len(faults), func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
		opt := sim.Options{Jobs: 1 + r.IntN(6)}
		if seed%2 == 1 {
			opt.Ignore = randomVectors(r, len(n.Outputs()), vs.Len(), 0.99)
		}
		got, _ := sim.Grade(t.Context(), n, faults, vs, opt)
		want, _ := sim.Grade(t.Context(), n, append(faults, fault.Bridge(fault.OrBridge, 0, 1)), vs, opt)
		if !got.Complete || !slices.Equal(got.First, want.First[:len(faults)]) {
			t.Fatalf("seed %d: the first vectors differ", seed)
		}
		responses, _ := sim.Responses(t.Context(), n, vs, opt)
		for word := range vs.Len() / 64 {
			if !slices.Equal(wordOf(responses, word), naive.Simulate(n, wordOf(vs, word))) {
				t.Fatalf("seed %d: wrong responses in word %d", seed, word)
			}
		}
	}
}

func TestMultipleFaultsAgreeWithNaive(t *testing.T) {
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := gen.Random(seed, 8, 30, 4)
		vs, faults := randomVectors(r, 8, 100, 0.5), someFaults(r, n)
		groups := make([][]fault.Fault, 100)
		for i := range groups {
			for range r.IntN(5) {
				groups[i] = append(groups[i], faults[r.IntN(len(faults))])
			}
		}
		got, err := sim.GradeMultiple(t.Context(), n, groups, vs, sim.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for i, group := range groups {
			if want := naiveFirst(n, vs, nil, group...); got.First[i] != want {
				t.Fatalf("seed %d: %v is first detected by %d, want %d", seed, group, got.First[i], want)
			}
			responses, err := sim.Simulate(n, vs, group...)
			if err != nil || !slices.Equal(wordOf(responses, 0), naive.Simulate(n, wordOf(vs, 0), group...)) {
				t.Fatalf("seed %d: wrong responses under %v: %v", seed, group, err)
			}
		}
	}
}

func TestEndedContextLeavesOnlyTrueFirsts(t *testing.T) {
	n := gen.Random(1, 30, 400, 4)
	faults, vs := fault.StuckAt(n), randomVectors(rand.New(rand.NewPCG(1, 1)), 30, 1000, 0.5)
	whole, _ := sim.Grade(t.Context(), n, faults, vs, sim.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	part, err := sim.Grade(ctx, n, faults, vs, sim.Options{Progress: func(int, int) { cancel() }})
	if err != nil || part.Complete {
		t.Fatalf("complete %v, %v", part.Complete, err)
	}
	for i, want := range whole.First {
		if want >= 64 {
			want = -1
		}
		if part.First[i] != want {
			t.Fatalf("fault %d: first %d, want %d", i, part.First[i], want)
		}
	}
}

func TestMisfitsAreErrors(t *testing.T) {
	n := gen.Multiplier(2)
	fits := sim.NewVectors(4)
	if _, err := sim.Simulate(n, sim.NewVectors(3)); err == nil {
		t.Error("narrow vectors were accepted")
	}
	if _, err := sim.Grade(t.Context(), n, nil, fits, sim.Options{Ignore: sim.NewVectors(1)}); err == nil {
		t.Error("a narrow mask was accepted")
	}
	for _, f := range []fault.Fault{fault.OnNet(999, true), fault.OnPin(0, 0, true), fault.Bridge(fault.OrBridge, 1, 1)} {
		if _, err := sim.Grade(t.Context(), n, []fault.Fault{f}, fits, sim.Options{}); err == nil {
			t.Errorf("%+v was accepted", f)
		}
	}
}

func TestBridgesAreThePairsWithoutFeedback(t *testing.T) {
	n := gen.Random(3, 6, 60, 4)
	var want []fault.Fault
	for a := range netlist.Net(n.NumNets()) {
		for b := a + 1; int(b) < n.NumNets(); b++ {
			if !n.Cone(b)[a] {
				want = append(want, fault.Bridge(fault.OrBridge, a, b))
			}
		}
	}
	if got := slices.Collect(fault.Bridges(n, fault.OrBridge)); !slices.Equal(got, want) {
		t.Errorf("%d bridges, want %d", len(got), len(want))
	}
}
