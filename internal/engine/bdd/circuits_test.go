package bdd_test

import (
	"math/rand/v2"
	"testing"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

func loadISCAS(t testing.TB, name string) *circuit.Circuit {
	n, err := parser.LoadFile(testenv.Shared(t, "corpus", "iscas85", name+".bench"))
	if err != nil {
		t.Fatal(err)
	}
	return circuit.New(n)
}

// siftedOutputs builds all outputs from the declared order of the inputs, which is often a bad one.
func siftedOutputs(c *circuit.Circuit) (*logic.Diagrams, []bdd.Ref) {
	order := make([]int, c.Netlist.NumInputs())
	for i := range order {
		order[i] = i
	}
	var outputs []logic.Lit
	for o := range c.Netlist.Outputs() {
		outputs = append(outputs, c.Output(o))
	}
	d := logic.NewDiagrams(c.Graph, order, bdd.Options{AutoReorder: true, MaxNodes: 1 << 22})
	refs := d.Only(outputs...)
	d.Manager.Reorder()
	return d, refs
}

func TestISCASOutputsSiftSmall(t *testing.T) {
	for _, tc := range []struct {
		name string
		most int
	}{
		{"c432", 1500}, {"c499", 45000}, {"c880", 12000}, {"c1355", 45000}, {"c1908", 10000},
		{"c2670", 10000}, {"c3540", 45000}, {"c5315", 4000}, {"c7552", 20000},
	} {
		t.Run(tc.name, func(t *testing.T) {
			c := loadISCAS(t, tc.name)
			d, refs := siftedOutputs(c)
			m := d.Manager
			if m.Err() != nil || m.Size(refs...) > tc.most {
				t.Fatalf("%d nodes, want at most %d (%v)", m.Nodes(), tc.most, m.Err())
			}
			t.Logf("%d nodes in %d steps", m.Size(refs...), m.Steps())
			rng := rand.New(rand.NewPCG(1, 0))
			words, values := make([]uint64, m.Vars()), make([]bool, m.Vars())
			for range 50 {
				for v := range words {
					words[v] = rng.Uint64()
					values[v] = words[v]&1 != 0
				}
				for o, word := range naive.Simulate(c.Netlist, words) {
					if m.Eval(refs[o], values) != (word&1 != 0) {
						t.Fatalf("output %d is wrong at %v", o, values)
					}
				}
			}
		})
	}
}

// BenchmarkFlips does what syndrome analysis does: it rebuilds the cone of a flipped stem, and counts.
func BenchmarkFlips(b *testing.B) {
	for _, name := range []string{"c1908", "c3540", "c7552"} {
		b.Run(name, func(b *testing.B) {
			c := loadISCAS(b, name)
			d, good := siftedOutputs(c)
			m := d.Manager
			m.SetAutoReorder(false)
			for o := range good {
				d.Ref(c.Output(o))
			}
			mark, steps := d.Mark(), m.Steps()
			for b.Loop() {
				for net := range netlist.Net(c.Netlist.NumNets()) {
					if c.Root(net) != net || net%8 != 0 {
						continue
					}
					for o, output := range c.Netlist.Outputs() {
						m.Balances(bdd.True, d.Ref(c.Flip(nil, net, output.Net)[0]), good[o])
					}
					d.Rewind(mark)
					c.Reset()
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(m.Steps()-steps), "ns/step")
		})
	}
}
