package syndrome

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

// truth is what brute force says of one fault.
type truth struct {
	verdict      Verdict
	gained, lost []int64 // By output, over all inputs.
}

func bruteForce(n *netlist.Netlist) []truth {
	good := naive.Tables(n)
	var truths []truth
	for _, f := range fault.StuckAt(n) {
		t := truth{Redundant, make([]int64, len(good)), make([]int64, len(good))}
		for o, table := range naive.Tables(n, f) {
			for x, value := range table {
				if value && !good[o][x] {
					t.gained[o]++
				} else if !value && good[o][x] {
					t.lost[o]++
				}
			}
		}
		if !slices.Equal(t.gained, t.lost) {
			t.verdict = Testable
		} else if slices.Max(t.gained) > 0 {
			t.verdict = Untestable
		}
		truths = append(truths, t)
	}
	return truths
}

func smallCircuit(seed uint64) *netlist.Netlist {
	r := rand.New(rand.NewPCG(seed, 0))
	return gen.Random(seed, r.IntN(9), 1+r.IntN(40), 1+r.IntN(5))
}

// reach says which faults a method must decide when it is the only one.
var methods = []struct {
	name  string
	rungs []rung
	reach func(truth) bool
}{
	{"ladder", ladder, func(truth) bool { return true }},
	{"exhaustive", []rung{byEnumeration(32)}, func(truth) bool { return true }},
	{"bdd", []rung{byDiagrams(anyWidth, count.Budgets[1])}, func(truth) bool { return true }},
	{"frames", []rung{byFrames(pass{narrowest, anyWidth, endless, 1 << 28, 1 << 20, 1, 0})}, func(truth) bool { return true }},
	{"care sets", []rung{byCareSets}, func(truth) bool { return true }},
	{"aimed frames", []rung{byFrames(pass{worthiest, anyWidth, 2, 1 << 28, 1 << 20, 1, 0})}, func(truth) bool { return false }},
	{"hasty frames", []rung{byFrames(pass{widest, anyWidth, 1, 1 << 16, 8, 2, 4})}, func(truth) bool { return false }},
	{"parity", []rung{bySampling(2)}, func(truth) bool { return false }},
	{"sat", []rung{byThoroughSAT(1000)}, func(t truth) bool {
		for o := range t.gained {
			if t.gained[o] != t.lost[o] && t.gained[o]*t.lost[o] == 0 {
				return true
			}
		}
		return t.verdict == Redundant
	}},
	{"starved", []rung{
		byDiagrams(anyWidth, count.Budget{Nodes: 64, Steps: 200}), bySAT(1, 3000), byEnumeration(3),
		byDiagrams(anyWidth, count.Budget{Nodes: 100, Steps: 800}),
	}, func(truth) bool { return false }},
}

func TestEachMethodAloneAgreesWithBruteForce(t *testing.T) {
	used := map[string]int{}
	for seed := range uint64(200) {
		n := smallCircuit(seed)
		truths := bruteForce(n)
		for _, m := range methods {
			r := newAnalysis(t.Context(), n, Options{MaxSupport: 1 + int(seed%9)}).run(m.rungs)
			for i, d := range r.Faults {
				used[m.name+" "+string(d.Method)]++
				want := truths[i]
				if d.Verdict != want.verdict && (d.Verdict != Undecided || m.reach(want)) {
					t.Fatalf("seed %d, %s: %s is %s by %s, want %s", seed, m.name, d.Fault.Name(n), d.Verdict, d.Method, want.verdict)
				}
				if d.Verdict == Testable && want.gained[d.Output] == want.lost[d.Output] {
					t.Fatalf("seed %d, %s: %s does not show at output %d", seed, m.name, d.Fault.Name(n), d.Output)
				}
			}
		}
	}
	for _, name := range []string{"exhaustive exhaustive", "bdd bdd", "frames bdd", "care sets bdd", "aimed frames bdd", "hasty frames bdd", "hasty frames none", "parity parity", "sat sat", "starved none", "starved bdd"} {
		if used[name] < 100 {
			t.Errorf("%q decided only %d faults", name, used[name])
		}
	}
}

func TestImpracticalIsExact(t *testing.T) {
	const maxSupport = 4
	for seed := range uint64(100) {
		n := smallCircuit(seed)
		truths := bruteForce(n)
		r := newAnalysis(t.Context(), n, Options{MaxSupport: maxSupport}).run(append([]rung{bySampling(1), bySAT(100, 300_000)}, ladder...))
		for i, d := range r.Faults {
			want := truths[i].verdict == Testable
			for o, output := range r.Outputs {
				want = want && (output.Support > maxSupport || truths[i].gained[o] == truths[i].lost[o])
			}
			if d.Impractical != want {
				t.Fatalf("seed %d: %s has Impractical %v", seed, d.Fault.Name(n), d.Impractical)
			}
		}
	}
}

// widened feeds each input of n from an XOR of eight new ones.
func widened(t *testing.T, n *netlist.Netlist) *netlist.Netlist {
	b := netlist.NewBuilder("wide")
	for net := range netlist.Net(n.NumNets()) {
		b.Net(n.NetName(net))
	}
	for net := range netlist.Net(n.NumNets()) {
		if int(net) >= n.NumInputs() {
			b.Copy(net, n, net, n.Fanins(net)...)
			continue
		}
		var pins []netlist.Net
		for i := range 8 {
			pins = append(pins, b.Input(netlist.Position{}, n.NetName(net)+"_"+strconv.Itoa(i)))
		}
		b.Gate(netlist.Position{}, net, netlist.Xor, pins...)
	}
	for _, o := range n.Outputs() {
		b.Output(netlist.Position{}, n.NetName(o.Net), o.Net)
	}
	wide, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return wide
}

func TestWideningChangesNoVerdict(t *testing.T) {
	widest := 0
	for seed := range uint64(40) {
		n := gen.Random(seed, 10, 45, 3)
		wide := widened(t, n)
		r := Analyze(t.Context(), wide, Options{Jobs: 1})
		if again := Analyze(t.Context(), wide, Options{Jobs: 3}); !reflect.DeepEqual(r, again) {
			t.Fatalf("seed %d: the result depends on the number of threads", seed)
		}
		verdicts := map[string]Verdict{}
		for _, d := range r.Faults {
			verdicts[d.Fault.Name(wide)] = d.Verdict
		}
		narrow := newAnalysis(t.Context(), n, Options{}).run([]rung{byEnumeration(10)})
		for _, d := range narrow.Faults {
			if name := d.Fault.Name(n); verdicts[name] != d.Verdict {
				t.Fatalf("seed %d: %s is %s when wide, but %s", seed, name, verdicts[name], d.Verdict)
			}
		}
		for o, output := range r.Outputs {
			want := narrow.Outputs[o].Syndrome
			want.Lsh(want, uint(output.Support/8*7))
			if output.Syndrome.Cmp(want) != 0 {
				t.Fatalf("seed %d: output %d has syndrome %v, want %v", seed, o, output.Syndrome, want)
			}
			widest = max(widest, output.Support)
		}
	}
	if widest <= 64 {
		t.Errorf("the widest support was only %d", widest)
	}
}

func TestExplainAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(25) {
		n := smallCircuit(seed)
		good, truths := naive.Tables(n), bruteForce(n)
		for i, f := range fault.StuckAt(n) {
			e, err := Explain(t.Context(), n, f, Options{})
			if err != nil || e.Verdict != truths[i].verdict || !e.Complete {
				t.Fatalf("seed %d: %s is %s (%v), want %s", seed, f.Name(n), e.Verdict, err, truths[i].verdict)
			}
			faulty := naive.Tables(n, f)
			for _, effect := range e.Effects {
				o, scale, pattern := effect.Output, n.NumInputs()-effect.Support, 0
				for bit, value := range effect.Pattern {
					if value {
						pattern |= 1 << bit
					}
				}
				ones := int64(len(slices.DeleteFunc(slices.Clone(faulty[o]), func(v bool) bool { return !v })))
				if effect.Gained.Int64()<<scale != truths[i].gained[o] || effect.Lost.Int64()<<scale != truths[i].lost[o] ||
					effect.Faulty.Int64()<<scale != ones || (faulty[o][pattern] != good[o][pattern]) == slices.Equal(faulty[o], good[o]) {
					t.Fatalf("seed %d: %s has the wrong effect %+v", seed, f.Name(n), effect)
				}
			}
		}
	}
}
