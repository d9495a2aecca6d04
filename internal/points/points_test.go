package points

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

func modelOf(n *netlist.Netlist, length int) *model {
	g := newGraph(n, functions{})
	return newModel(g, anywhere(g), columnsOf(Universal(length, n.NumInputs())), 2)
}

func randomMove(m *model, random *rand.Rand) move {
	l := line(random.IntN(int(m.lines())))
	if m.isPin(l) {
		return move{l, control(1 + random.IntN(controlKinds))}
	}
	return move{l, control(random.IntN(2) * random.IntN(1+controlKinds))}
}

func TestSmallStepsLeadWhereOneLargeStepDoes(t *testing.T) {
	for seed := range uint64(30) {
		n, random := gen.Random(seed, 12, 80, 3), rand.New(rand.NewPCG(seed, 1))
		stepwise, atOnce := modelOf(n, 1+20*int(seed)), modelOf(n, 1+20*int(seed))
		for step := range 60 {
			trial := stepwise.trials[step%2]
			if plan := trial.plan(); len(plan) > 0 && step%3 == 0 {
				trial.remove(plan[random.IntN(len(plan))])
			}
			trial.add(randomMove(stepwise, random))
			if step%4 == 3 {
				trial.sketch(5, 0)
				trial.undo(mark{})
			}
			trial.settle()
			trial.commit()
		}
		got, want := stepwise.trials[0], atOnce.trials[0]
		for _, m := range got.plan() {
			want.add(m)
		}
		want.simulateAll()
		for l := range got.lines() {
			if got.status[l] != want.status[l] || !got.Equal(got.seen(l), want.seen(l)) || !got.Equal(got.value(got.gate[l]), want.value(got.gate[l])) {
				t.Fatalf("seed %d: line %d has status %b, want %b, or other rows", seed, l, got.status[l], want.status[l])
			}
		}
	}
}

func TestWindowsProveOnlyWhatIsRedundant(t *testing.T) {
	inputs, inSmall := make([]uint64, 6), 0
	for i := range inputs {
		inputs[i] = logic.CountingWord(i, 0)
	}
	for seed := range uint64(20) {
		n := gen.Random(seed, len(inputs), 60, 3)
		p, good := newProver(newGraph(n, functions{})), naive.Simulate(n, inputs)
		for _, f := range fault.StuckAt(n) {
			isRedundant := slices.Equal(good, naive.Simulate(n, inputs, f))
			small := p.redundant(t.Context(), p.target(f), window{ahead: 1 + int(seed%5), nets: 4 + int(seed), conflicts: 100})
			if small && !isRedundant || p.redundant(t.Context(), p.target(f), windows...) != isRedundant {
				t.Fatalf("seed %d: whether %s is redundant is %v", seed, f.Name(n), isRedundant)
			}
			if small && p.live[f.Net] {
				inSmall++
			}
		}
	}
	if inSmall < 100 {
		t.Errorf("small windows proved only %d faults", inSmall)
	}
}

func TestSmallCoversAreTheSmallest(t *testing.T) {
	const sets = 14
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 4))
		setsOf, masks := make([][]int32, 30), make([]uint, 30)
		for element := range setsOf {
			for _, set := range random.Perm(sets)[:1+random.IntN(3)+int(seed%2)] {
				setsOf[element], masks[element] = append(setsOf[element], int32(set)), masks[element]|1<<set
			}
		}
		covers := func(chosen uint) bool {
			return !slices.ContainsFunc(masks, func(mask uint) bool { return mask&chosen == 0 })
		}
		least := sets
		for chosen := range uint(1 << sets) {
			if covers(chosen) {
				least = min(least, bits.OnesCount(chosen))
			}
		}
		var chosen uint
		for _, set := range smallCover(t.Context(), setsOf, sets, []int32{0, 1}, 1e6) {
			chosen |= 1 << set
		}
		if !covers(chosen) || bits.OnesCount(chosen) != least {
			t.Errorf("seed %d: got the sets %b, and %d are needed", seed, chosen, least)
		}
	}
}

// comparators has outputs that are 1 only if two words agree.
func comparators(t *testing.T, count, width int) *netlist.Netlist {
	t.Helper()
	b, at := netlist.NewBuilder("comparators"), netlist.Position{}
	gate := func(kind netlist.Kind, pins ...netlist.Net) netlist.Net {
		out := b.Generated("n")
		b.Gate(at, out, kind, pins...)
		return out
	}
	words := make([][]netlist.Net, count+1)
	for i := range len(words) * width {
		words[i/width] = append(words[i/width], b.Input(at, fmt.Sprint("x", i)))
	}
	for i, word := range words[1:] {
		var agree []netlist.Net
		for bit, net := range word {
			agree = append(agree, gate(netlist.Xnor, net, words[0][bit]))
		}
		for len(agree) > 1 {
			agree = append(agree[2:], gate(netlist.And, agree[0], agree[1]))
		}
		b.Output(at, fmt.Sprint("y", i), agree[0])
	}
	n, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestASearchCutShortStillGivesAWholeNetwork(t *testing.T) {
	n := comparators(t, 6, 24)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	var counts []int
	for _, searching := range []context.Context{ended, t.Context()} {
		w, err := fit(t.Context(), searching, n, Universal(64, n.NumInputs()), Options{})
		if err != nil || w.Complete != (searching.Err() == nil) {
			t.Fatalf("got %+v, %v", w, err)
		}
		inputs := make([]uint64, w.Vectors.Width())
		for i := range inputs {
			inputs[i] = w.Vectors.Column(i)[0]
		}
		for _, f := range fault.StuckAt(w.Netlist) {
			if slices.Equal(naive.Simulate(w.Netlist, inputs), naive.Simulate(w.Netlist, inputs, f)) {
				t.Fatalf("%s is missed", f.Name(w.Netlist))
			}
		}
		counts = append(counts, w.ControlPoints+w.ObservationPoints)
	}
	if counts[1] >= counts[0] {
		t.Errorf("the search took %d points, and with no time for it %d", counts[1], counts[0])
	}
}
